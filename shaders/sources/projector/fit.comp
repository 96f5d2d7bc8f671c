#version 450
// For each request: the part of its shadow in view.
#include "view/fit.glsl"

layout(local_size_x = GROUP_SIZE) in;

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index < request_count) {
        uint caster = requests[index].caster;
        LightSpace space = sun_space(caster);
        Fit fit = begin_fit(boxes[caster], space);
        clip_shadow(fit, space, within_bounds(fit, space));
        fits[index] = fit;
    }
}
