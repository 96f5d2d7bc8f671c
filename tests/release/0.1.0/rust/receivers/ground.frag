#version 450
#extension GL_GOOGLE_include_directive : require
#define ANTUMBRA_SET 0
#include "antumbra.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in float vertex_lit;
layout(location = 0) out vec4 color;

void main() {
    color = vec4(antumbra_visibility(antumbra_receiver(position, normal)), vertex_lit, 0.0, 1.0);
}
