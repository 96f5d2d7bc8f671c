#version 450
// For each request in view: enters its column in the survey's grid.
#include "view/survey.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS_REQUESTS(0);
READS(1, Fit fits[]);
READS(2, Column columns[]);
WRITES(3, uint grid[]);
WRITES(4, SurveyCounters counters);

#include "view/grid.glsl"

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index < request_count && fits[index].verdict == VERDICT_DRAWN) {
        vec2 cells_per_unit = cells_per_unit_of(counters.sizes);
        atomicOr(counters.levels, enter_in_grid(index, columns[index].rect, cells_per_unit, bucket_mask));
    }
}
