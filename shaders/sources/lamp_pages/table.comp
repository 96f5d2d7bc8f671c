#version 450
// For each node: what receivers find of it. Counts the pages.
#include "sources/lamp_pages/pool.glsl"
#include "ordered.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS(1, Node nodes[]);
READS(2, AntumbraLampPage pages[]);
WRITES(3, AntumbraLamp lamps[]);
WRITES(4, LampPlan plan);
WRITES(5, AntumbraLampEntry table[]);
READS(6, uint skylines[]);

AntumbraLampEntry plain(uint kind) {
    return AntumbraLampEntry(kind << 30, 0.0);
}

AntumbraLampEntry entry_of(uint slot, uint if_refused) {
    if (slot == NONE || pages[slot].state == ANTUMBRA_LAMP_SLOT_REFUSED) {
        return plain(if_refused);
    }
    uint lamp = pages[slot].face / ANTUMBRA_FACES;
    atomicAdd(plan.pages, 1);
    atomicAdd(lamps[lamp].pages, 1);
    if (pages[slot].state == ANTUMBRA_LAMP_SLOT_DRAWN) {
        atomicAdd(plan.pages_drawn, 1);
        atomicAdd(lamps[lamp].pages_drawn, 1);
    }
    // A slot that nothing is drawn into is not wiped either.
    if (pages[slot].instances == 0) {
        return plain(ANTUMBRA_NODE_LIT);
    }
    uvec2 corner = corner_of(slot);
    float slack = ANTUMBRA_BASE_SLACK * texel_of(pages[slot].rung) + ANTUMBRA_ERROR_SLACK * uintBitsToFloat(pages[slot].error);
    return AntumbraLampEntry(ANTUMBRA_NODE_PAGE << 30 | corner.x | corner.y << 14, slack);
}

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= min(plan.nodes, pool.most_nodes)) {
        return;
    }
    Node node = nodes[index];
    AntumbraLampEntry entry = plain(ANTUMBRA_NODE_LIT);
    if (plan.coarsening < node.finest) {
        entry.link = ANTUMBRA_NODE_SPLIT << 30 | pool.faces + node.children;
    } else if (node.seen != 0) {
        entry = entry_of(node.slot, ANTUMBRA_NODE_ROOT);
    } else if (node.unseen != 0) {
        // A soft filter may reach it, and must not find light behind a wall.
        entry = plain(ANTUMBRA_NODE_ROOT);
    }
    if (index < pool.lamp_slots && skylines[extremes_index(index)] != 0) {
        vec4 extremes = from_ordered_bits(uvec2(skylines[extremes_index(index)], skylines[extremes_index(index) + 1]).xyxy);
        lamps[index].top = extremes.x;
        lamps[index].peak = extremes.y;
    }
    table[pool.faces + index] = entry;
    if (index < pool.faces) {
        table[index] = entry_of(node.seen != 0 ? index : NONE, ANTUMBRA_NODE_LIT);
        if (node.seen != 0 && plan.coarsening != 0) atomicMax(lamps[index / ANTUMBRA_FACES].verdict, VERDICT_COARSENED);
    }
}
