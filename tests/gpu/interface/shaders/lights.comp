#version 450
// Replaces each point's x with the visibility there of the light that it names.
#define ANTUMBRA_SET 1
#include "antumbra.glsl"

struct Query {
    vec3 position;
    uint light;
};

layout(local_size_x = 64) in;
layout(binding = 0) buffer Queries { Query queries[]; };
layout(push_constant) uniform Receivers { vec3 normal; };

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index < queries.length()) {
        AntumbraReceiver receiver = antumbra_receiver(queries[index].position, normal);
        queries[index].position.x = antumbra_light_visibility(receiver, queries[index].light);
    }
}
