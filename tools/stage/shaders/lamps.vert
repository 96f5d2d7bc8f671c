#version 460
// One triangle over the whole image for each group of lamps. Lavapipe ends a shader's loops after
// 65,535 turns in all, which one sample under thousands of lamps would pass.

#include "lamp_constants.glsl"

// As `GROUP` in lamp_passes.rs.
const uint GROUP = 128;

layout(location = 0) flat out uvec2 group;

void main() {
    group.x = first_lamp + gl_InstanceIndex * GROUP;
    group.y = min(group.x + GROUP, end_lamp);
    gl_Position = vec4(vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 4.0 - 1.0, 0.0, 1.0);
}
