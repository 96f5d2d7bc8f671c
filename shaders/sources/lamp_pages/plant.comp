#version 450
// For each face: its first node.
#include "sources/lamp_pages/grow.glsl"

layout(local_size_x = GROUP_SIZE) in;

void main() {
    uint face = gl_GlobalInvocationID.x;
    if (face < pool.faces) {
        Node node = Node(uvec2(0), face, FACE_RUNG, NONE, NONE, 0, 0, 0, NONE, 0, 0);
        nodes[face] = face / ANTUMBRA_FACES < pool.lamp_slots ? weigh(node) : node;
    }
}
