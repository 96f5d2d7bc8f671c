#version 450
#extension GL_GOOGLE_include_directive : require

#define ANTUMBRA_SET 0
#include "antumbra.glsl"

struct Lamp {
    vec3 position;
    float range;
    vec3 color;
    uint shader_id;
};
layout(set = 1, binding = 0) readonly buffer Lamps { Lamp lamps[]; };

layout(location = 0) in vec3 position;
layout(location = 0) out vec4 color;

void main() {
    vec3 normal = normalize(cross(dFdy(position), dFdx(position)));
    vec3 light = vec3(0.0);
    AntumbraReceiver receiver = antumbra_receiver(position, normal);
    // A larger renderer would walk the list of this pixel's cluster.
    for (int i = 0; i < lamps.length(); i++) {
        vec3 to_lamp = lamps[i].position - position;
        float falloff = max(1.0 - length(to_lamp) / lamps[i].range, 0.0);
        float share = falloff * falloff * dot(normal, normalize(to_lamp));
        if (share > 0.0) {
            light += lamps[i].color * share * antumbra_light_visibility(receiver, lamps[i].shader_id);
        }
    }
    color = vec4(light, 1.0);
}
