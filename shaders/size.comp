#version 450
// For each item in view: the texel size that it wants. Sums the tiles' area at every coarser step.
#include "types.glsl"
#include "measure.glsl"
#include "packing.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS(1, Caster casters[]);
WRITES(2, Fit fits[]);
WRITES(3, Packing packing);
WRITES(4, Counters counters);

// This group's share of the arrays of Packing.
struct Areas {
    uint shrinking;
    uint smallest;
    uint ranked;
};

shared Areas areas[RANKS];

int step_of(float texel) {
    return int(floor(4.0 * log2(texel)));
}

void size_tile(uint item, Fit fit, float longest_side) {
    vec2 seen = fit.seen.zw - fit.seen.xy;
    float most_texels = max(0.5 * view.lookup.atlas_size - 2.0 * seen_margin() - 3.0, SMALLEST_TILE);
    // Texels count from the caster's origin, and floats must still tell them apart.
    vec4 reach = abs(fit.seen);
    float resolvable = max(max(max(reach.x, reach.y), max(reach.z, reach.w)), longest_side) * exp2(-20.0);
    int limit = step_of(max(max(seen.x, seen.y) / most_texels, resolvable)) + 1;
    // Half a step more rounds to the nearest.
    int wanted = step_of(fit.texel * exp2(0.125));
    int smallest = step_of(longest_side / SMALLEST_TILE);
    int finest = max(wanted, limit);
    int coarsest = clamp(smallest, limit, finest + int(STEPS) - 1);
    // A tile's importance is how much larger than the smallest it wants to be, whatever it may be.
    uint rank = clamp(smallest - wanted + int(RANKS - STEPS), 0, int(RANKS) - 1);
    fits[item].finest = finest;
    fits[item].coarsest = coarsest;
    fits[item].rank = rank;

    for (int step = finest; step < coarsest; step++) {
        uvec2 size = tile_size(fit, step);
        atomicAdd(areas[step - finest].shrinking, size.x * size.y);
    }
    uvec2 size = tile_size(fit, coarsest);
    atomicAdd(areas[max(coarsest - finest, 0)].smallest, size.x * size.y);
    atomicAdd(areas[rank].ranked, size.x * size.y);
}

void size_item(uint item) {
    Fit fit = fits[item];
    uint slot = slot_of(item);
    // A caster lies in its own shadow's column, so what the survey found there bounds its self-shadow too.
    if (view.surveyed != 0 && counters.unsurveyed == 0 && fits[slot].method < METHOD_PLANAR) {
        if (fits[slot].surveyed == NONE) {
            fits[item].verdict = VERDICT_HIDDEN;
            return;
        }
        fit.nearest = clamp(view.near + uintBitsToFloat(fits[slot].surveyed), fit.nearest, fit.farthest);
        fits[item].nearest = fit.nearest;
    }
    vec2 sides = fit.high.xy - fit.low.xy;
    float longest_side = max(sides.x, sides.y);
    // A column may touch the near plane, where a pixel is as small as that plane is close.
    float depth = max(fit.nearest, min(view.near_hint, 0.5 * longest_side));
    float priority = casters[slot].priority;
    fit.texel = max((view.lookup.pixel.x + view.lookup.pixel.y * depth) / (view.texels_per_pixel * priority), 1e-30);
    fits[item].texel = min(fit.texel, longest_side / SMALLEST_TILE);

    if (fit.method == METHOD_TILE) {
        size_tile(item, fit, longest_side);
    } else if (fit.method == METHOD_PROJECTOR) {
        uvec4 extremes = ordered_bits((fit.seen + fit.origin.xyxy) * vec4(-1.0, -1.0, 1.0, 1.0));
        for (int i = 0; i < 4; i++) {
            atomicMax(counters.projector[i], extremes[i]);
        }
    }
}

void main() {
    uint item = gl_GlobalInvocationID.x;
    uint lane = gl_LocalInvocationID.x;
    areas[lane] = Areas(0, 0, 0);
    barrier();
    if (item < view.lookup.tile_count && fits[item].verdict == VERDICT_DRAWN) {
        size_item(item);
    }
    barrier();
    Areas own = areas[lane];
    if (own.shrinking != 0) ADD_WIDE(packing.area[lane], own.shrinking, 0);
    if (own.smallest != 0) atomicAdd(packing.smallest_area[lane], own.smallest);
    if (own.ranked != 0) atomicAdd(packing.ranked_area[lane], own.ranked);
}
