#version 450
// For each request: the matrix that draws into its tile, and the numbers that read it.
#include "sources/lamp_tiles/tiling.glsl"
#include "sources/lamp_tiles/placement.glsl"
#include "view/packer/packing.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS_REQUESTS(0);
READS(1, AntumbraLamp lamps[]);
READS(2, AntumbraSubject subjects[]);
READS(3, Fit fits[]);
READS(4, Spot spots[]);
WRITES(5, AntumbraLampPlacement placements[]);
WRITES(6, AntumbraLampTile tiles[]);

// 16 bits of nearness are coarse at the far end, so what is nearer than this share of it is flattened.
const float NEAREST_SHARE = 1.0 / 256.0;

// The nearness at depths 0 and 1. The padding keeps the caster off depth 0, where a receiver's bias ends.
vec2 depth_range(Fit fit, AntumbraLamp lamp, float texel) {
    if (lamp.half_side != 0.0) {
        float padding = texel + 1e-3 * (fit.high.z - fit.low.z);
        return vec2(fit.high.z + padding, fit.low.z - padding);
    }
    float far = max(fit.low.z, min(1.0 / lamp.range, fit.high.z));
    float padding = 1.001 + texel;
    return vec2(min(fit.high.z, far / NEAREST_SHARE) * padding, far / padding);
}

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= request_count) {
        return;
    }
    Spot spot = spots[index];
    tiles[index].size = spot.size;
    if (spot.size == 0) {
        return;
    }
    Request request = requests[index];
    AntumbraLamp lamp = lamps[request.light];
    Fit fit = fits[index];
    float texel = texel_of_step(spot.step);
    vec2 first = tile_texels(fit, spot.step).xy;
    vec2 inner = vec2(unpack_pair(spot.size) - 2);
    vec2 range = depth_range(fit, lamp, texel);
    float depth_scale = 1.0 / (range.x - range.y);
    // `select` fills in the slack.
    tiles[index].top = range.x;
    tiles[index].rect = vec4(first - tiling.filter_radius, first + inner + tiling.filter_radius) * texel;
    tiles[index].depth_scale = depth_scale * (1.0 - 2.0 * ANTUMBRA_DEPTH_STEP);
    tiles[index].texels_per_unit = 1.0 / texel;
    tiles[index].corner = spot.corner;

    mat3x4 rows = turned(subjects[request.caster], lamp, sight_of(tiles[index], lamp));
    vec4 one = vec4(0.0, 0.0, 0.0, 1.0);
    vec4 nearness = lamp.half_side != 0.0 ? rows[2] : one;
    vec4 w = lamp.half_side != 0.0 ? one * lamp.half_side : -rows[2];
    float clip_per_texel = 2.0 / tiling.atlas_size;
    vec2 low = vec2(unpack_pair(spot.corner) + 1) * clip_per_texel - 1.0;
    mat4 clip_from_model = mat4((rows[0] / texel - first.x * w) * clip_per_texel + low.x * w,
                                (rows[1] / texel - first.y * w) * clip_per_texel + low.y * w,
                                (range.x * w - nearness) * depth_scale, w);
    float size = 0.5 * distance(subjects[request.caster].low, subjects[request.caster].high);
    placements[index] = AntumbraLampPlacement(clip_from_model, vec4(low, low + inner * clip_per_texel), uvec2(0), size, request.caster);
}
