// What both stages of the surface pass are told.

#include "surface.glsl"

layout(constant_id = 0) const bool SKINNED = true;
layout(constant_id = 1) const bool HAS_EXTRAS = true;
layout(constant_id = 2) const bool CUTOUT = true;

layout(push_constant) uniform Draw {
    mat4 clip_from_world;
    vec3 base_color;
    float cutoff;
    uint first_vertex;
    uint first_extra;
    uint extra_influence_groups;
    uint morph_targets;
} draw;
