#version 450
// variants: discard=DISCARD
// Draws a caster into its tile. A tile is a matrix and four clip distances, so one draw fills many.
#define ANTUMBRA_SOURCE_CONSTANTS float atlas_size;
#include "draw/slot_vertex.glsl"
#include "sources/tiles/placement.glsl"

READS(5, Placement antumbra_tile_placements[]);

void main() {
    Placement placement = antumbra_tile_placements[in_instance.x];
    vec3 position = vec4(model_position(placement.caster), 1.0) * placement.rows;
    antumbra_place_in_rect(vec4(position, 1.0), antumbra_clip_rect(placement.low, placement.high, batch.atlas_size));
}
