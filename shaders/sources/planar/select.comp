#version 450
// For each request in view: enlists it, with the detail that a tile would have.
#include "draw/enlist.glsl"
#include "view/select.glsl"

layout(local_size_x = GROUP_SIZE) in;

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= request_count) {
        return;
    }
    Request request = requests[index];
    Fit fit = fits[index];
    Outcome outcome = undrawn(request.kind, fit.verdict, fit.far_plane);
    if (fit.verdict == VERDICT_DRAWN) {
        outcome.texel = min(wanted_texel(fit, casters[request.caster].priority), longest_side_of(fit) / SMALLEST_SHADOW);
        outcome.level = enlist(entry_of(request.caster, tolerance_of(fit, outcome.texel))).finest;
    }
    CONCLUDE(request.caster, outcome);
}
