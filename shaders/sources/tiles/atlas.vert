#version 450
// variants: discard=DISCARD
// Draws a caster into its tile. A tile is a matrix and four clip distances, so one draw fills many.
#define ANTUMBRA_SOURCE_CONSTANTS float atlas_size;
#include "draw/caster_vertex.glsl"
#include "sources/tiles/placement.glsl"

READS(5, Placement antumbra_tile_placements[]);

#ifndef DISCARD
out float gl_ClipDistance[4];
#endif

void main() {
    Placement placement = antumbra_tile_placements[in_instance.x];
    vec3 position = vec4(model_position(placement.caster), 1.0) * placement.rows;
    vec4 rect = antumbra_clip_rect(placement.low, placement.high, batch.atlas_size);
    gl_Position = vec4(position, 1.0);
    ANTUMBRA_CLIP(0, position.x - rect.x);
    ANTUMBRA_CLIP(1, position.y - rect.y);
    ANTUMBRA_CLIP(2, rect.z - position.x);
    ANTUMBRA_CLIP(3, rect.w - position.y);
}
