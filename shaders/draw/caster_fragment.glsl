// The holes in a cut-out caster, for every source.
#include "scene/types.glsl"
#include "draw/batch.glsl"

layout(set = 1, binding = 0) uniform sampler2D cutout;

layout(location = 0) in vec2 in_uv;
layout(location = 1) flat in uint in_caster;
#ifdef DISCARD
layout(location = 2) in vec4 antumbra_distances;
#endif

struct AntumbraFragment {
    vec2 uv;
    uint caster;
};

#ifdef HOOK
#include "hook.glsl"
#else
bool antumbra_casts(AntumbraFragment fragment) {
    return true;
}
#endif

void cut_holes() {
    if (!antumbra_casts(AntumbraFragment(in_uv, in_caster))) discard;
#ifdef DISCARD
    // After the hook, whose derivatives need the neighbouring fragments.
    if (any(lessThan(antumbra_distances, vec4(0.0)))) discard;
#endif
    // No caster is NONE. The test keeps the input from being optimised away, since validation layers
    // warn of a vertex output that nothing reads.
    if (CUTOUT && in_caster == NONE) discard;
    // A mip level's mean alpha would cross the cutoff and fill or erase fine patterns. Single
    // samples keep their coverage.
    if (CUTOUT && textureLod(cutout, in_uv, 0.0)[batch.channel] < batch.cutoff) discard;
}
