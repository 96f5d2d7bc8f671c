#version 450
// Replaces each texture coordinate with the atlas's depth there.
#define ANTUMBRA_SET 1
#include "antumbra.glsl"

layout(local_size_x = 64) in;
layout(binding = 0) buffer Points { vec4 points[]; };

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index < points.length()) {
        points[index] = vec4(antumbra_atlas_depth(points[index].xy));
    }
}
