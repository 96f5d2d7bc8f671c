#version 450
// Gives each tile its rectangle, the matrix that draws into it and the numbers that read it.
#include "types.glsl"
#include "packing.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS(1, Packing packing);
READS(2, uvec4 sizes[]);
READS(3, uint shares[]);
WRITES(4, Fit fits[]);
WRITES(5, AntumbraTile tiles[]);
WRITES(6, Placement placements[]);
WRITES(7, Counters counters);

// Each invocation's width and class.
shared uvec2 neighbours[GROUP_SIZE];

bool find_corner(uint class_index, out uvec2 corner) {
    uint start = shares[share_index(packing.chosen, class_index, gl_WorkGroupID.x)];
    for (uint other = 0; other < gl_LocalInvocationID.x; other++) {
        uvec2 neighbour = neighbours[other];
        start += neighbour.y == class_index ? neighbour.x : 0;
    }
    for (uint i = packing.first_run[class_index]; i < packing.end_run[class_index]; i++) {
        Run run = packing.runs[i];
        if (start < run.end) {
            uint row = min((start - run.start) / run.pitch, run.rows - 1);
            corner = unpack_pair(run.corner) + uvec2(start - run.start - row * run.pitch, row * height_of(class_index));
            return true;
        }
    }
    return false;
}

void place(uint item, uvec2 corner, uvec2 size) {
    Fit fit = fits[item];
    int step = min(fit.finest + int(packing.steps[packing.chosen]), fit.coarsest);
    float texel = texel_of_step(step);
    vec2 first = tile_texels(fit, step).xy;
    vec2 inner = vec2(size - 2);
    fits[item].texel = texel;
    fits[item].verdict = step > fit.finest ? VERDICT_COARSENED : VERDICT_DRAWN;

    // Only the caster is drawn here, so depth spans only the caster. The padding keeps it off depth 0,
    // where a receiver's bias ends.
    float padding = texel + 1e-3 * (fit.high.z - fit.low.z);
    float top = fit.high.z + padding;
    float depth_scale = 1.0 / (top - fit.low.z + padding);
    float reach = view.lookup.filter_reach;
    tiles[item].rect = fit.origin.xyxy + vec4(first - reach, first + inner + reach) * texel;
    tiles[item].top = fit.origin.z + top;
    tiles[item].depth_scale = depth_scale * (1.0 - 2.0 * ANTUMBRA_DEPTH_STEP);
    tiles[item].corner = pack_pair(corner);
    tiles[item].size = pack_pair(size);
    tiles[item].texels_per_unit = 1.0 / texel;

    float clip_per_texel = 2.0 / view.lookup.atlas_size;
    vec2 clip_low = vec2(corner + 1) * clip_per_texel - 1.0;
    vec2 shift = clip_low - first * clip_per_texel;
    mat3x4 clip_from_tile = mat3x4(
        clip_per_texel / texel, 0.0, 0.0, shift.x,
        0.0, clip_per_texel / texel, 0.0, shift.y,
        0.0, 0.0, -depth_scale, top * depth_scale);
    placements[item] = Placement(compose(clip_from_tile, placements[item].rows), vec4(clip_low, clip_low + inner * clip_per_texel));
    atomicAdd(counters.tile_texels, size.x * size.y);
}

void main() {
    uint item = gl_GlobalInvocationID.x;
    bool wanted = item < view.lookup.tile_count && wants_tile(fits[item]);
    uvec2 size = wanted ? unpack_pair(sizes[item][packing.chosen]) : uvec2(0);
    uint class_index = class_of(max(size.y, 1));
    neighbours[gl_LocalInvocationID.x] = uvec2(size.x, class_index);
    barrier();

    uvec2 corner;
    if (size.x != 0 && find_corner(class_index, corner)) {
        place(item, corner, size);
    } else if (wanted) {
        fits[item].verdict = VERDICT_DROPPED;
    }
}
