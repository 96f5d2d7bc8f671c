#version 450
// Turns each group's length of a class's strip into its start. One group scans each class.
#include "types.glsl"
#include "packing.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS(1, Packing packing);
WRITES(2, uint shares[]);

shared int sums[GROUP_SIZE];

void main() {
    uint lane = gl_LocalInvocationID.x;
    uint class_index = gl_WorkGroupID.x;
    if (packing.lengths[packing.chosen * CLASSES + class_index] == 0) {
        return;
    }
    uint chunk = (group_count() + GROUP_SIZE - 1) / GROUP_SIZE;
    uint first = share_index(packing.chosen, class_index, min(lane * chunk, group_count()));
    uint end = share_index(packing.chosen, class_index, min((lane + 1) * chunk, group_count()));
    uint sum = 0;
    for (uint i = first; i < end; i++) {
        sum += shares[i];
    }
    sums[lane] = int(sum);
    barrier();

    uint start = 0;
    for (uint other = 0; other < lane; other++) {
        start += sums[other];
    }
    for (uint i = first; i < end; i++) {
        uint share = shares[i];
        shares[i] = start;
        start += share;
    }
}
