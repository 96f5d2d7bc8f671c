#version 450
// For each request: enlists it if it has a tile, and gives that the bias that its levels of detail need.
#include "draw/enlist.glsl"
#include "sources/lamp_tiles/tiling.glsl"
#include "view/packer/packing.glsl"
#include "view/select.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS(10, AntumbraSubject subjects[]);
READS(11, Spot spots[]);
WRITES(12, AntumbraLampTile tiles[]);

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= request_count) {
        return;
    }
    uint caster = requests[index].caster;
    Fit fit = fits[index];
    Spot spot = spots[index];
    Outcome outcome = undrawn(METHOD_TILE, spot.verdict, 0.0);
    uint part_count = casters[caster].part_count;
    if (spot.size != 0 && atomicAdd(head.parts, part_count) + part_count > shape.capacity) {
        outcome.verdict = VERDICT_DROPPED;
        tiles[index].size = 0;
    } else if (spot.size != 0) {
        float texel = texel_of_step(spot.step);
        // Lamps often crowd their atlas. Their meshes then follow the texels only half of the way.
        float wanted = clamp(wanted_texel(fit, casters[caster].priority), 0.25 * texel, texel);
        Entry entry = entry_of(caster, tolerance_of(fit, sqrt(texel * wanted)));
        entry.placement = index;
        entry.may_cull = 1 - (subjects[caster].mirrored | tiles[index].holds_lamp);
        Levels levels = enlist(entry);
        tiles[index].slack = ANTUMBRA_BASE_SLACK * texel + ANTUMBRA_ERROR_SLACK * levels.worst_error * fit.stretch;
        outcome = Outcome(METHOD_TILE, spot.verdict, 0.0, texel * fit.far_plane, levels.finest, spot.corner, spot.size);
    }
    CONCLUDE(index, outcome);
}
