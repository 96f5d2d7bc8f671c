#version 450
// For each tile of the frame's sun: copies it to where hosts find it, by its caster.
#include "antumbra_tiles.glsl"
#include "sources/tiles/tiling.glsl"
#include "sources/tiles/placement.glsl"
#include "sources/tiles/published.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS_REQUESTS(0);
READS(1, AntumbraTile tiles[]);
READS(2, Placement tile_placements[]);
WRITES(3, PublishedTile published_tiles[]);
WRITES(4, PublishedMatrix published_matrices[]);

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= request_count || tiles[index].size == 0 || requests[index].light != FRAME_SUN) {
        return;
    }
    uint id = shadow_id_of(requests[index]);
    published_tiles[id].corner = tiles[index].corner;
    published_tiles[id].size = tiles[index].size;
    published_tiles[id].texels_per_unit = tiles[index].texels_per_unit;
    Placement placement = tile_placements[index];
    published_matrices[id] = PublishedMatrix(placement.rows, antumbra_clip_rect(placement.low, placement.high, tiling.atlas_size));
}
