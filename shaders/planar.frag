#version 450
#include "caster_fragment.glsl"

layout(location = 2) in float in_view_depth;
layout(location = 0) out vec4 out_color;

void main() {
    cut_holes();
    float strength = view.lookup.strength * antumbra_fade(view.lookup.fade, in_view_depth);
    out_color = vec4(batch.color.rgb, batch.color.a * strength);
}
