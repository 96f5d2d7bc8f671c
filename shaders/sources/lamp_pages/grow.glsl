// What the two passes that make nodes share.
#include "sources/lamp_pages/pool.glsl"
#include "ordered.glsl"

layout(binding = 1, std140) uniform VolumeBlock { Volume volume; };
layout(binding = 2, std140) uniform DetailBlock { Detail detail; };
READS(3, AntumbraLamp lamps[]);
READS(4, uint skylines[]);
WRITES(5, Node nodes[]);
WRITES(6, LampPlan plan);

#include "view/lamps/seen.glsl"

// The bits of the nearness of the nearest caster in a node, or 0 if it has none.
uint skyline_of(Node node) {
    uint splits = node.rung - FACE_RUNG;
    uint side = SKYLINE_SIDE >> min(splits, SKYLINE_SPLITS);
    uvec2 first = node.cell << SKYLINE_SPLITS >> splits;
    uint bits = 0;
    for (uint i = 0; i < side * side; i++) {
        bits = max(bits, skylines[skyline_index(node.face, first + uvec2(i % side, i / side))]);
    }
    return bits;
}

// The least coarsening under which a page of a rung serves. Half a split less rounds to the nearest.
int steps_for(uint rung, float wanted_texel) {
    return int(clamp(ceil((log2(texel_of(rung) / wanted_texel) - 0.5) * SPLIT_STEPS), 0.0, MOST_LAMP_STEPS));
}

void count(int step, int pages) {
    if (step > 0) {
        atomicAdd(plan.more_pages[step - 1], pages);
        atomicAdd(plan.more_by_octave[(step - 1) / SPLIT_STEPS], pages);
    }
}

// Settles the coarsenings under which a node is a leaf, and counts it in them. A child's `end` is given.
Node weigh(Node node) {
    AntumbraLamp lamp = lamps[node.face / ANTUMBRA_FACES];
    AntumbraSight sight = antumbra_face_sight(lamp, node.face % ANTUMBRA_FACES);
    uint skyline = skyline_of(node);
    Region seen = NO_REGION;
    float fringe;
    if (skyline != 0) {
        seen = see_behind(lamp, sight, rect_of(node.cell, node.rung, 1.0), from_ordered_bits(uvec4(skyline)).x, fringe);
    }
    if (is_empty(seen)) {
        node.end = 0;
        node.unseen = uint(skyline != 0);
        return node;
    }
    float texel = max(narrowest_pixel(lamp, sight, seen, detail.near_hint) / (detail.texels_per_pixel * lamp.priority), 1e-30);
    // A child is at least a whole split nearer to what is wanted, so each round of splits serves one octave.
    int most = node.rung != FACE_RUNG ? max(node.end - SPLIT_STEPS, 0) : int(lamp.half_side != 0.0 ? SPLITS : LAMP_SPLITS) * SPLIT_STEPS;
    node.seen = 1;
    node.finest = min(steps_for(node.rung, texel), most);
    if (node.rung == FACE_RUNG) node.end = max(steps_for(ROOT_RUNG, texel), node.finest);
    count(node.end, 1);
    count(node.finest, -1);
    return node;
}
