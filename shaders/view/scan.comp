#version 450
// For each kind of request, by one group: where each group of casters' requests start, and their total.
#include "view/types.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS(0, uint shares[]);
WRITES(1, uint totals[KINDS]; uint starts[]);

layout(push_constant) uniform Scan { uint groups; };

#include "scan.glsl"

void main() {
    uint kind = gl_WorkGroupID.x;
    uint total = scan(kind * groups, kind * groups, groups);
    if (gl_LocalInvocationID.x == GROUP_SIZE - 1) totals[kind] = total;
}
