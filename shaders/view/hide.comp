#version 450
// For each request in view: hides it if the survey found no pixel, or else says how near it is seen.
#include "view/survey.glsl"

layout(local_size_x = GROUP_SIZE) in;

layout(binding = 0, std140) uniform VolumeBlock { Volume volume; };
READS_REQUESTS(1);
READS(2, uint distances[]);
READS(3, SurveyCounters counters);
WRITES(4, Fit fits[]);

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= request_count || fits[index].verdict != VERDICT_DRAWN || counters.unsurveyed != 0) {
        return;
    }
    if (distances[index] == NONE) {
        fits[index].verdict = VERDICT_HIDDEN;
    } else {
        float depth = volume.near + uintBitsToFloat(distances[index]);
        fits[index].nearest = clamp(depth, fits[index].nearest, fits[index].farthest);
    }
}
