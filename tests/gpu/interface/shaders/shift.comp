#version 450
// Stands for a host's skinning pass: rewrites the positions in a vertex buffer.

layout(local_size_x = 64) in;
layout(binding = 0) buffer Points { vec4 points[]; };
layout(push_constant) uniform Pose { vec3 shift; };

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index < points.length()) {
        points[index].xyz += shift;
    }
}
