#version 450
// variants: discard=DISCARD
// Draws a cluster into one page. Depth clamp flattens what is outside the page's range.
#include "sources/pages/page.glsl"
#define ANTUMBRA_SOURCE_CONSTANTS AntumbraPoolSides sides;
#include "draw/caster_vertex.glsl"

layout(binding = 5, std140) uniform AntumbraSunBlock { mat3 antumbra_sun_axes; };
READS(6, mat3x4 placements[]);
READS(7, AntumbraPage antumbra_pages[]);

#ifndef DISCARD
out float gl_ClipDistance[4];
#endif

void main() {
    uint caster = in_instance.x >> ANTUMBRA_SLOT_BITS;
    uint slot = in_instance.x & ((1u << ANTUMBRA_SLOT_BITS) - 1);
    vec3 position = (vec4(model_position(caster), 1.0) * placements[caster]) * antumbra_sun_axes;
    vec2 texel = (position.xy - antumbra_pages[slot].low) * antumbra_pages[slot].texels_per_unit;
    float depth = (antumbra_pages[slot].top - position.z) * antumbra_pages[slot].depth_scale;
    gl_Position = vec4(antumbra_clip_of(antumbra_pages[slot].corner, texel, batch.sides), depth, 1.0);
    ANTUMBRA_CLIP(0, texel.x);
    ANTUMBRA_CLIP(1, texel.y);
    ANTUMBRA_CLIP(2, batch.sides.slot - texel.x);
    ANTUMBRA_CLIP(3, batch.sides.slot - texel.y);
}
