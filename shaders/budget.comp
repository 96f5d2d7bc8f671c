#version 450
// Picks the candidates, sizes each tile under each of them, and measures the classes' strips.
#include "types.glsl"
#include "packing.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS(1, Fit fits[]);
WRITES(2, Packing packing);
WRITES(3, uvec4 sizes[]);
WRITES(4, uint shares[]);

// The share of the atlas that each candidate's tiles may cover. Many small tiles pack into the
// first, and the most awkward few into the last.
const float FILLS[CANDIDATES] = {0.92, 0.8, 0.62, 0.35};

struct Candidate {
    uint steps;
    float least_rank;
};

// This group's share of a class.
struct Strip {
    uint total;
    uint widest;
};

shared Candidate candidates[CANDIDATES];
shared Strip strips[CANDIDATES * CLASSES];

Candidate pick(float fill) {
    float room = fill * view.lookup.atlas_size * view.lookup.atlas_size;
    float smallest = 0.0;
    for (uint steps = 0; steps < STEPS; steps++) {
        smallest += float(packing.smallest_area[steps]);
        uvec2 area = packing.area[steps];
        if (area.y == 0 && float(area.x) + smallest <= room) return Candidate(steps, 0.0);
    }
    // Even the smallest tiles do not fit. Keep the highest ranks, and a share of the next.
    for (int rank = int(RANKS) - 1; rank >= 0; rank--) {
        float area = float(packing.ranked_area[rank]);
        if (area > room) return Candidate(STEPS - 1, float(rank + 1) - room / area);
        room -= area;
    }
    return Candidate(STEPS - 1, 0.0);
}

void main() {
    uint item = gl_GlobalInvocationID.x;
    uint lane = gl_LocalInvocationID.x;
    for (uint i = lane; i < CANDIDATES * CLASSES; i += GROUP_SIZE) {
        strips[i] = Strip(0, 0);
    }
    if (lane < CANDIDATES) {
        candidates[lane] = pick(FILLS[lane]);
        if (item == lane) packing.steps[lane] = candidates[lane].steps;
    }
    barrier();

    if (item < view.lookup.tile_count && wants_tile(fits[item])) {
        Fit fit = fits[item];
        // Golden-ratio steps spread the items of a rank evenly between it and the next.
        float rank = float(fit.rank) + float((item * 0x9e3779b9) >> 16) / 65536.0;
        uvec4 packed = uvec4(0);
        for (uint candidate = 0; candidate < CANDIDATES; candidate++) {
            if (rank < candidates[candidate].least_rank) continue;
            uvec2 size = tile_size(fit, min(fit.finest + int(candidates[candidate].steps), fit.coarsest));
            packed[candidate] = pack_pair(size);
            atomicAdd(strips[candidate * CLASSES + class_of(size.y)].total, size.x);
            atomicMax(strips[candidate * CLASSES + class_of(size.y)].widest, size.x);
        }
        // Stored, since another shader's arithmetic might round to another size.
        sizes[item] = packed;
    }
    barrier();

    for (uint i = lane; i < CANDIDATES * CLASSES; i += GROUP_SIZE) {
        shares[share_index(i / CLASSES, i % CLASSES, gl_WorkGroupID.x)] = strips[i].total;
        if (strips[i].total != 0) {
            atomicAdd(packing.lengths[i], strips[i].total);
            atomicMax(packing.widest[i], strips[i].widest);
        }
    }
}
