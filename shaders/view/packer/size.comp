#version 450
// For each request in view: the step that it wants. Sums the tiles' area at every coarser one.
#include "view/packer/packer.glsl"

layout(local_size_x = GROUP_SIZE) in;

layout(binding = 0, std140) uniform DetailBlock { Detail detail; };
READS_REQUESTS(1);
READS(2, Caster casters[]);
READS(3, Fit fits[]);
WRITES(4, Want wants[]);
WRITES(5, Packing packing);

#include "view/detail.glsl"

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

void size_tile(uint index, Fit fit) {
    float longest_side = longest_side_of(fit);
    vec2 seen = fit.seen.zw - fit.seen.xy;
    float most_texels = max(0.5 * tiling.atlas_size - 2.0 * seen_margin() - 3.0, tiling.smallest);
    // Texels count from the caster's origin, and floats must still tell them apart.
    vec4 span = abs(fit.seen);
    float resolvable = max(max(max(span.x, span.y), max(span.z, span.w)), longest_side) * exp2(-20.0);
    int limit = step_of(max(max(seen.x, seen.y) / most_texels, resolvable)) + 1;
    // Half a step more rounds to the nearest.
    int wanted = step_of(wanted_texel(fit, casters[requests[index].caster].priority) * exp2(0.125));
    int smallest = step_of(longest_side / tiling.smallest);
    int finest = max(wanted, limit);
    int coarsest = clamp(smallest, limit, finest + int(STEPS) - 1);
    // A tile's importance is how much larger than the smallest it wants to be, whatever it may be.
    uint rank = clamp(smallest - wanted + int(RANKS - STEPS), 0, int(RANKS) - 1);
    wants[index] = Want(finest, coarsest, rank);

    for (int step = finest; step < coarsest; step++) {
        uvec2 size = tile_size(fit, step);
        atomicAdd(areas[step - finest].shrinking, size.x * size.y);
    }
    uvec2 size = tile_size(fit, coarsest);
    atomicAdd(areas[max(coarsest - finest, 0)].smallest, size.x * size.y);
    atomicAdd(areas[rank].ranked, size.x * size.y);
}

void main() {
    uint index = gl_GlobalInvocationID.x;
    uint lane = gl_LocalInvocationID.x;
    areas[lane] = Areas(0, 0, 0);
    barrier();
    if (index < request_count && fits[index].verdict == VERDICT_DRAWN) {
        size_tile(index, fits[index]);
    }
    barrier();
    Areas own = areas[lane];
    if (own.shrinking != 0) ADD_WIDE(packing.area[lane], own.shrinking, 0);
    if (own.smallest != 0) atomicAdd(packing.smallest_area[lane], own.smallest);
    if (own.ranked != 0) atomicAdd(packing.ranked_area[lane], own.ranked);
}
