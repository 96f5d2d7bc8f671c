#version 450
// variants: discard=DISCARD
// Draws a cluster into one page. What is outside the page's range is flattened onto its ends.
#include "sources/pages/page.glsl"
#define ANTUMBRA_SOURCE_CONSTANTS AntumbraPoolSides sides;
#include "draw/slot_vertex.glsl"

layout(binding = 5, std140) uniform AntumbraSunBlock { mat3 antumbra_sun_axes; };
READS(6, mat3x4 placements[]);
READS(7, AntumbraPage antumbra_pages[]);

void main() {
    uint caster = in_instance.x >> ANTUMBRA_SLOT_BITS;
    uint slot = in_instance.x & ((1u << ANTUMBRA_SLOT_BITS) - 1);
    vec3 position = (vec4(model_position(caster), 1.0) * placements[caster]) * antumbra_sun_axes;
    vec2 texel = (position.xy - antumbra_pages[slot].low) * antumbra_pages[slot].texels_per_unit;
    float depth = (antumbra_pages[slot].top - position.z) * antumbra_pages[slot].depth_scale;
    vec2 place = antumbra_clip_of(antumbra_pages[slot].corner, texel, batch.sides);
    antumbra_place_in_slot(vec4(place, depth, 1.0), vec4(texel, batch.sides.slot - texel), batch.sides.slot);
}
