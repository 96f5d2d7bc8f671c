// What the four passes of a survey share.
#include "antumbra_grid.glsl"
#include "view/types.glsl"
#include "view/grid_sizes.glsl"

// The space under a caster in which its shadow can fall, in the sun's space.
struct Column {
    vec4 rect;
    vec2 padding;
    float top;
    float end;
};

struct SurveyCounters {
    GridSizes sizes;
    uint levels;     // a bit for each level of the grid that has columns
    uint unsurveyed; // whether the depth buffer lacks a part of the viewport
};

layout(push_constant) uniform Survey {
    Screen screen;
    uint bucket_mask;
};
