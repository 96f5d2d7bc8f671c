#version 450
#extension GL_GOOGLE_include_directive : require
// Calls all of the receivers' interface at each probe.
#define ANTUMBRA_SET 1
#include "antumbra.glsl"
// A second time, as two of a host's own includes would.
#include "antumbra.glsl"

struct Probe {
    vec3 position;
    uint caster;
    vec2 uv;
    float more_tolerance;
    float atlas_depth;
    float visibility;
    float debug_visibility;
    uint candidates;
    uint lookups;
    float texels_per_pixel;
    int level;
    int cascade;
    uint needs_caster;
    uint made_well;
    uint padding0;
    uint padding1;
    uint padding2;
};

layout(local_size_x = 1) in;
layout(set = 0, binding = 0, std430) buffer Probes { Probe probes[]; };

void main() {
    uint index = gl_GlobalInvocationID.x;
    Probe probe = probes[index];
    vec3 up = vec3(0.0, 1.0, 0.0);
    AntumbraReceiver receiver = antumbra_receiver(probe.position, up);
    bool keeps = distance(receiver.position, probe.position) == 0.0 && distance(receiver.normal, up) == 0.0;
    bool is_nobodys = receiver.caster == ANTUMBRA_NO_CASTER && ANTUMBRA_NO_CASTER == 0xffffffffu;
    probe.made_well = keeps && is_nobodys && receiver.tolerance >= 0.0 && receiver.tolerance < 0.01 ? 1u : 0u;
    receiver.caster = probe.caster;
    receiver.tolerance += probe.more_tolerance;

    probe.visibility = antumbra_visibility(receiver);
    AntumbraDebug debug = antumbra_debug(receiver);
    probe.debug_visibility = debug.visibility;
    probe.candidates = debug.candidates;
    probe.lookups = debug.lookups;
    probe.texels_per_pixel = debug.texels_per_pixel;
    probe.level = debug.level;
    probe.cascade = debug.cascade;
    bool needs_caster = antumbra_needs_caster();
    probe.needs_caster = needs_caster ? 1u : 0u;
    probe.atlas_depth = antumbra_atlas_depth(probe.uv);
    probes[index] = probe;
}
