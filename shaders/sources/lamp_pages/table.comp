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
WRITES(7, LampChoice choice);

AntumbraLampEntry plain(uint kind) {
    return AntumbraLampEntry(kind << 30, 0.0);
}

AntumbraLampEntry entry_of(uint slot, uint if_refused) {
    if (slot == NONE) {
        return plain(if_refused);
    }
    uint lamp = pages[slot].face / ANTUMBRA_FACES;
    if (pages[slot].state == ANTUMBRA_LAMP_SLOT_REFUSED) {
        atomicMax(lamps[lamp].verdict, VERDICT_COARSENED);
        return plain(if_refused);
    }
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

void tell_extremes(uint lamp) {
    uint first = extremes_index(lamp);
    uvec4 bits = uvec4(skylines[first], skylines[first + 1], skylines[first + 2], 0);
    vec4 extremes = from_ordered_bits(bits);
    if (bits.x != 0) {
        lamps[lamp].top = extremes.x;
        lamps[lamp].peak = extremes.y;
    }
    // A triangle is clipped to its page only as precisely as its farthest corner is known.
    if (bits.z != 0) lamps[lamp].rounding += 2.4e-7 * extremes.z;
}

// Pages that must be drawn in every frame, as a moving lamp's are, would be refused in every frame. So a
// refusal halves the next frame's pages, and they return in steps while there is room to spare.
void settle_strain() {
    if (plan.refused != 0) {
        choice.strain = min(plan.coarsening + SPLIT_STEPS / 2, MOST_LAMP_STEPS);
    } else if (plan.granted < pool.capacity / 2) {
        choice.strain = max(choice.strain - 2, 0);
    }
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
    if (index < pool.lamp_slots) tell_extremes(index);
    if (index == 0) settle_strain();
    table[pool.faces + index] = entry;
    if (index < pool.faces) {
        table[index] = entry_of(node.seen != 0 ? index : NONE, ANTUMBRA_NODE_LIT);
        if (node.seen != 0 && plan.coarsening != 0) atomicMax(lamps[index / ANTUMBRA_FACES].verdict, VERDICT_COARSENED);
    }
}
