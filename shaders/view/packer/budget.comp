#version 450
// Picks the candidates, sizes each tile under each of them, and measures the classes' strips.
#include "view/packer/packer.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS_REQUESTS(0);
READS(1, Fit fits[]);
READS(2, Want wants[]);
WRITES(3, Packing packing);
WRITES(4, uvec4 sizes[]);
WRITES(5, uint shares[]);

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
    float room = fill * tiling.atlas_size * tiling.atlas_size;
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
    uint index = gl_GlobalInvocationID.x;
    uint lane = gl_LocalInvocationID.x;
    for (uint i = lane; i < CANDIDATES * CLASSES; i += GROUP_SIZE) {
        strips[i] = Strip(0, 0);
    }
    if (lane < CANDIDATES) {
        candidates[lane] = pick(FILLS[lane]);
        if (index == lane) packing.steps[lane] = candidates[lane].steps;
    }
    barrier();

    if (index < request_count && fits[index].verdict == VERDICT_DRAWN) {
        Fit fit = fits[index];
        Want want = wants[index];
        // Golden-ratio steps spread the casters of a rank evenly between it and the next.
        float rank = float(want.rank) + float((requests[index].caster * 0x9e3779b9) >> 16) / 65536.0;
        uvec4 packed = uvec4(0);
        for (uint candidate = 0; candidate < CANDIDATES; candidate++) {
            if (rank < candidates[candidate].least_rank) continue;
            uvec2 size = tile_size(fit, min(want.finest + int(candidates[candidate].steps), want.coarsest));
            packed[candidate] = pack_pair(size);
            atomicAdd(strips[candidate * CLASSES + class_of(size.y)].total, size.x);
            atomicMax(strips[candidate * CLASSES + class_of(size.y)].widest, size.x);
        }
        // Stored, since another shader's arithmetic might round to another size.
        sizes[index] = packed;
    }
    barrier();

    for (uint i = lane; i < CANDIDATES * CLASSES; i += GROUP_SIZE) {
        shares[first_share(i / CLASSES, i % CLASSES, request_groups.x) + gl_WorkGroupID.x] = strips[i].total;
        if (strips[i].total != 0) {
            atomicAdd(packing.lengths[i], strips[i].total);
            atomicMax(packing.widest[i], strips[i].widest);
        }
    }
}
