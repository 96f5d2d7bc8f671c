#version 450
// For each request: the orthographic matrix that draws into its tile, and the numbers that read it.
#include "antumbra_tiles.glsl"
#include "sources/tiles/tiling.glsl"
#include "view/packer/packing.glsl"
#include "sources/tiles/placement.glsl"

layout(local_size_x = GROUP_SIZE) in;

layout(binding = 0, std140) uniform SunBlock { mat3 sun_axes; };
READS_REQUESTS(1);
READS(2, mat3x4 placements[]);
READS(3, Fit fits[]);
READS(4, Spot spots[]);
WRITES(5, Placement tile_placements[]);
WRITES(6, AntumbraTile tiles[]);

// The last tenth of the reach fades, but never on the caster itself.
void end_shadow(inout AntumbraTile tile, Fit fit, float reach) {
    vec3 sides = fit.high - fit.low;
    float size = max(sides.x, max(sides.y, sides.z));
    tile.end = fit.origin.z + fit.high.z - reach;
    tile.fade_scale = reach == ENDLESS ? 1.0 : 1.0 / max(min(0.1 * reach, reach - sides.z), 1e-4 * size);
}

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= request_count) {
        return;
    }
    Spot spot = spots[index];
    if (spot.size == 0) {
        tiles[index].size = 0;
        return;
    }
    Request request = requests[index];
    Fit fit = fits[index];
    mat3x4 rows = placements[request.caster];
    mat3 axes = transpose(tile_from_world(request, rows, sun_axes));
    float texel = texel_of_step(spot.step);
    vec2 first = tile_texels(fit, spot.step).xy;
    uvec2 low = unpack_pair(spot.corner) + 1;
    uvec2 inner = unpack_pair(spot.size) - 2;

    // Only the caster is drawn here, so depth spans only the caster. The padding keeps it off depth 0,
    // where a receiver's bias ends.
    float padding = texel + 1e-3 * (fit.high.z - fit.low.z);
    float top = fit.high.z + padding;
    float depth_scale = 1.0 / (top - fit.low.z + padding);
    vec4 rect = fit.origin.xyxy + vec4(first - tiling.filter_radius, first + vec2(inner) + tiling.filter_radius) * texel;
    // `select` fills in the slack and the level.
    AntumbraTile tile = AntumbraTile(rect, fit.origin.z + top, depth_scale * (1.0 - 2.0 * ANTUMBRA_DEPTH_STEP), 0.0, 0.0,
                                     spot.corner, spot.size, 1.0 / texel, 0.0, axes[0], 0, axes[2], fit.fringe);
    end_shadow(tile, fit, request.kind == KIND_SELF ? ENDLESS : fit.reach);
    tiles[index] = tile;

    float clip_per_texel = 2.0 / tiling.atlas_size;
    vec2 clip_low = vec2(low) * clip_per_texel - 1.0;
    vec2 shift = clip_low - first * clip_per_texel;
    mat3x4 clip_from_tile = mat3x4(
        clip_per_texel / texel, 0.0, 0.0, shift.x,
        0.0, clip_per_texel / texel, 0.0, shift.y,
        0.0, 0.0, -depth_scale, top * depth_scale);
    mat3x4 clip_from_model = compose(clip_from_tile, turned(rows, axes));
    tile_placements[index] = Placement(clip_from_model, pack_pair(low), pack_pair(low + inner), request.caster, 0);
}
