#version 450

layout(push_constant) uniform Constants {
    mat4 clip_from_world;
    vec3 centre;
    vec3 size;
};

layout(location = 0) in vec3 corner;
layout(location = 0) out vec3 position;

void main() {
    position = centre + size * corner;
    gl_Position = clip_from_world * vec4(position, 1.0);
}
