#version 450
// For each request in view: enlists it. Tells receivers where the texture lies.
#include "antumbra_projector.glsl"
#include "draw/enlist.glsl"
#include "view/select.glsl"
#include "sources/projector/extent.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS(10, uvec4 extent);
WRITES(11, AntumbraProjectorLookup projector_lookup);

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= request_count) {
        return;
    }
    vec4 mapping = projector_mapping(extent, projector_lookup.size);
    if (index == 0 && extent.x != 0) {
        projector_lookup.mapping = mapping;
        projector_lookup.drawn = 1;
    }
    Request request = requests[index];
    Fit fit = fits[index];
    Outcome outcome = undrawn(request.kind, fit.verdict, fit.far_plane);
    if (fit.verdict == VERDICT_DRAWN) {
        outcome.texel = 1.0 / max(mapping.x, mapping.y);
        outcome.level = enlist(entry_of(request.caster, tolerance_of(fit, outcome.texel))).finest;
    }
    CONCLUDE(request.caster, outcome);
}
