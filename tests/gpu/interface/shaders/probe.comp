#version 450
// Replaces each point with what the include finds there.
#define ANTUMBRA_SET 1
#include "antumbra.glsl"

layout(local_size_x = 64) in;
layout(binding = 0) buffer Points { vec4 points[]; };
layout(push_constant) uniform Receivers { vec3 normal; };

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index < points.length()) {
        AntumbraDebug found = antumbra_debug(antumbra_receiver(points[index].xyz, normal));
        points[index] = vec4(found.visibility, found.candidates, found.lookups, 0.0);
    }
}
