#version 460
// Shows the atlas's depth, and frames each tile in the colour of its level of detail.

#define ANTUMBRA_SET 1
#include "antumbra.glsl"
#include "palette.glsl"

layout(location = 0) in vec2 uv;
layout(location = 1) in vec2 in_tile;
layout(location = 2) flat in int level;

layout(location = 0) out vec4 out_color;

void main() {
    vec2 pixels_from_corner = in_tile / fwidth(in_tile);
    vec3 tint = level_color(level);
    float depth = antumbra_atlas_depth(min(uv, 1.0));
    vec3 color = depth < 1.0 ? mix(vec3(1.0), tint * 0.7, depth) : tint * (level < 0 ? 0.1 : 0.22);
    if (level >= 0 && any(lessThan(pixels_from_corner, vec2(1.0)))) color = tint * 0.6;
    out_color = vec4(any(greaterThan(uv, vec2(1.0))) ? vec3(0.0) : color, 1.0);
}
