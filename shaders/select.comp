#version 450
// For each item: the targets that it is drawn into and its level of detail in each. Counts the
// instances of each draw, and what became of the casters.
#include "types.glsl"
#include "measure.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS(1, Caster casters[]);
READS(2, Part parts[]);
READS(3, Mesh meshes[]);
WRITES(4, Fit fits[]);
WRITES(5, AntumbraTile tiles[]);
WRITES(6, vec4 tolerances[]);
WRITES(7, uint instance_counts[]);
WRITES(8, Counters counters);
WRITES(9, AntumbraFound found);

#include "level.glsl"

// The size of the finest texel that an item touches in a target. Negative if it is not drawn there.
float texel_in(Fit fit, uint layer) {
    if (fit.method == METHOD_PROJECTOR) {
        vec2 scale = projector_mapping(counters.projector).xy;
        return 1.0 / max(scale.x, scale.y);
    }
    if (fit.method != METHOD_MAP) {
        return fit.texel;
    }
    AntumbraLayer map = view.lookup.layers[layer];
    if (fit.nearest > map.far || fit.farthest < map.near) {
        return -1.0;
    }
    float texel = 1e30;
    for (int corner = 0; corner < 4; corner++) {
        vec2 position = fit.origin.xy + mix(fit.seen.xy, fit.seen.zw, bvec2(corner & 1, corner & 2));
        AntumbraMapped mapped = antumbra_map(map, vec3(position, 0.0));
        texel = min(texel, mapped.w > 0.0 ? 1.0 / mapped.texels_per_unit : 0.0);
    }
    return texel;
}

// Returns whether the item is drawn anywhere.
bool select_levels(uint item, Fit fit) {
    uint slot = slot_of(item);
    vec4 tolerance = vec4(-1.0);
    uint finest_level = NONE;
    float worst_error = 0.0;
    float finest_texel = 1e30;
    for (uint layer = 0; layer < layers_of(fit.method); layer++) {
        float texel = texel_in(fit, layer);
        if (texel < 0.0) continue;
        finest_texel = min(finest_texel, texel);
        tolerance[layer] = texel * view.mesh_error / max(fit.stretch, 1e-30);
        for (uint i = 0; i < casters[slot].part_count; i++) {
            uint mesh = parts[casters[slot].first_part + i].mesh;
            uint level = level_of(mesh, tolerance[layer]);
            atomicAdd(instance_counts[command_of(item, layer, mesh, level)], 1);
            finest_level = min(finest_level, level);
            worst_error = max(worst_error, meshes[mesh].errors[level]);
        }
    }
    if (finest_level == NONE) {
        return false;
    }
    tolerances[item] = tolerance;
    fits[item].texel = finest_texel;
    tiles[item].level = finest_level;
    tiles[item].slack = BASE_SLACK * finest_texel + ERROR_SLACK * worst_error * fit.stretch;
    return true;
}

void main() {
    uint item = gl_GlobalInvocationID.x;
    if (item == 0 && counters.projector.x != 0) {
        found.projector = projector_mapping(counters.projector);
    }
    if (item >= view.lookup.tile_count) {
        return;
    }
    Fit fit = fits[item];
    if (is_drawn(fit.verdict) && !select_levels(item, fit)) {
        // It lies past the last layer of the scene map.
        fits[item].verdict = fit.verdict = VERDICT_BEYOND_REACH;
    }
    bool self = item >= view.lookup.caster_slots;
    if (is_drawn(fit.verdict)) {
        atomicOr(found.sources, tiles[item].source);
        if (self) {
            atomicAdd(counters.self_tiles, 1);
        } else if (fit.method == METHOD_TILE) {
            atomicAdd(counters.tiles, 1);
        }
    }
    if (!self && fit.verdict != VERDICT_ABSENT) {
        atomicAdd(counters.verdicts[fit.verdict], 1);
    }
}
