#version 450
// For each node: splits it if this round's octave of coarsenings wants that. The rounds go from coarse to
// fine and stop once the pool is full, so the work is bounded by the pool and not by the lamps.
#include "sources/lamp_pages/grow.glsl"

layout(local_size_x = GROUP_SIZE) in;

layout(push_constant) uniform Round { uint round; };

// Of the least coarsening that the earlier rounds have served. This one writes only the counts below it.
bool is_full(uint octave) {
    int pages = 0;
    for (uint i = octave; i < OCTAVES; i++) {
        pages += plan.more_by_octave[i];
    }
    return pages > int(pool.pages);
}

void pass_on(uint count) {
    atomicMax(plan.rounds[round + 1].x, (count + GROUP_SIZE - 1) / GROUP_SIZE);
    atomicMax(plan.rounds[round + 1].w, count);
}

void main() {
    uint index = gl_GlobalInvocationID.x;
    uint octave = SPLITS - round;
    int served = int(octave) * SPLIT_STEPS;
    int finest = index < plan.rounds[round].w ? nodes[index].finest : 0;
    bool splits = served - SPLIT_STEPS < finest && finest <= served;
    if (!splits && index != 0) {
        return;
    }
    if (is_full(octave)) {
        atomicMax(plan.least_coarsening, served);
        return;
    }
    if (index == 0) pass_on(plan.rounds[round].w);
    if (!splits) {
        return;
    }
    uint first = atomicAdd(plan.nodes, 4);
    if (first + 4 > pool.most_nodes) {
        atomicMax(plan.least_coarsening, finest);
        return;
    }
    Node parent = nodes[index];
    nodes[index].children = first;
    for (uint i = 0; i < 4; i++) {
        nodes[first + i] = weigh(Node(2 * parent.cell + uvec2(i & 1, i >> 1), parent.face, parent.rung + 1, index, NONE, 0, finest, 0, NONE, 0, 0));
    }
    pass_on(first + 4);
}
