#version 460
// A bulb and the glow around it.

#include "bulb.glsl"

layout(location = 0) in vec2 from_bulb;
layout(location = 1) flat in vec3 color;

layout(location = 0) out vec4 out_color;

void main() {
    float radii = length(from_bulb), window = max(1.0 - radii / GLOW_RADII, 0.0);
    float bulb = 6.0 * (1.0 - smoothstep(0.6, 1.2, radii));
    float glow = 0.7 / (1.0 + radii * radii) + 0.035 / (1.0 + 0.2 * radii);
    out_color = vec4(min(color * (bulb + glow * window * window), 1e3), 0.0);
}
