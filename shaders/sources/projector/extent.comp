#version 450
// For each request in view: widens the projector's rectangle to hold it.
#include "view/types.glsl"
#include "sources/projector/extent.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS_REQUESTS(0);
READS(1, Fit fits[]);
WRITES(2, uvec4 extent);

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index < request_count && fits[index].verdict == VERDICT_DRAWN) {
        uvec4 own = ordered_bits((fits[index].seen + fits[index].origin.xyxy) * vec4(-1.0, -1.0, 1.0, 1.0));
        for (int i = 0; i < 4; i++) {
            atomicMax(extent[i], own[i]);
        }
    }
}
