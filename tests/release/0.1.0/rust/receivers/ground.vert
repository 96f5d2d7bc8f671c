#version 450
#extension GL_GOOGLE_include_directive : require
#define ANTUMBRA_SET 0
#include "antumbra.glsl"

layout(push_constant) uniform Constants {
    mat4 clip_from_world;
    vec3 centre;
    vec3 along;
    vec3 across;
};

layout(location = 0) out vec3 position;
layout(location = 1) out vec3 normal;
layout(location = 2) out float vertex_lit;

void main() {
    position = centre + along * (2 * (gl_VertexIndex & 1) - 1) + across * ((gl_VertexIndex & 2) - 1);
    normal = normalize(cross(along, across));
    vertex_lit = antumbra_visibility(antumbra_receiver(position, normal));
    gl_Position = clip_from_world * vec4(position, 1.0);
}
