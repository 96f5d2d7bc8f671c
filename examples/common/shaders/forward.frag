#version 450
#extension GL_GOOGLE_include_directive : require

// Antumbra {
#define ANTUMBRA_SET 0
#include "antumbra.glsl"
// }

layout(push_constant) uniform Constants { layout(offset = 96) vec3 sun; };

layout(location = 0) in vec3 position;
layout(location = 0) out vec4 color;

void main() {
    vec3 normal = normalize(cross(dFdy(position), dFdx(position)));
    // Antumbra {
    float lit = antumbra_visibility(antumbra_receiver(position, normal));
    // }
    float sunlight = max(dot(normal, -normalize(sun)), 0.0);
    color = vec4(vec3(0.2 + sunlight * lit), 1.0);
}
