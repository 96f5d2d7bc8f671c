#version 450
// variants: discard=DISCARD
// Draws a caster into a lamp's tile. The four clip distances make a pyramid, so nothing behind the lamp is drawn.
#define ANTUMBRA_PERSPECTIVE
#include "draw/slot_vertex.glsl"
#include "sources/lamp_tiles/placement.glsl"

READS(5, AntumbraLampPlacement antumbra_placements[]);

void main() {
    AntumbraLampPlacement placement = antumbra_placements[in_instance.x];
    antumbra_place_under_lamp(vec4(model_position(placement.caster), 1.0) * placement.rows, placement.rect, placement.size);
}
