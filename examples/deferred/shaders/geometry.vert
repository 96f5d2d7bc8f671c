#version 450

layout(push_constant) uniform Constants { mat4 clip_from_world; };

layout(location = 0) in vec3 in_normal;
layout(location = 1) in vec3 in_position;
layout(location = 2) in mat4 world_from_model;
layout(location = 0) out vec3 normal;

void main() {
    // Boxes are stretched along their own axes only, which does not turn their normals.
    normal = mat3(world_from_model) * in_normal;
    gl_Position = clip_from_world * world_from_model * vec4(in_position, 1.0);
}
