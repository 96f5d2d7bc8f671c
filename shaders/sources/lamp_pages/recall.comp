#version 450
// For each slot: hands its page to its leaf if it is still right, or else lists the slot as spare.
#include "sources/lamp_pages/pool.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS(1, CHANGES);
READS(2, AntumbraLamp lamps[]);
WRITES(3, Node nodes[]);
WRITES(4, AntumbraLampPage pages[]);
WRITES(5, uint spares[]); // free slots from the start, and those of idle pages from the end
WRITES(6, LampPlan plan);

#include "sources/lamp_pages/new_page.glsl"

bool is_right(AntumbraLampPage page) {
    uint index = page.face / ANTUMBRA_FACES;
    bool was_drawn = page.state == ANTUMBRA_LAMP_SLOT_KEPT || page.state == ANTUMBRA_LAMP_SLOT_DRAWN;
    if (!was_drawn || index >= pool.lamp_slots || change_count > MAX_LAMP_CHANGES) {
        return false;
    }
    AntumbraLamp lamp = lamps[index];
    AntumbraSight sight = antumbra_face_sight(lamp, page.face % ANTUMBRA_FACES);
    vec4 rect = rect_of(page.cell, page.rung, pool.border + 1.0);
    bool right = page.revision != 0 && page.revision == lamp.revision;
    for (uint i = 0; right && i < change_count; i++) {
        Box box = Box(changes[i].centre - lamp.position, changes[i].radius);
        right = distance_to(box) > lamp.range || is_empty(within(project_box(sight, box), rect));
    }
    return right;
}

// The leaf that wants a page, or NONE.
uint leaf_of(AntumbraLampPage page) {
    uint index = page.face;
    for (uint rung = FACE_RUNG; rung < page.rung; rung++) {
        if (plan.coarsening >= nodes[index].finest) return NONE;
        uvec2 high = page.cell >> page.rung - rung - 1 & 1;
        index = nodes[index].children + high.x + 2 * high.y;
    }
    return nodes[index].finest <= plan.coarsening && plan.coarsening < nodes[index].end ? index : NONE;
}

void main() {
    uint slot = gl_GlobalInvocationID.x;
    if (slot >= pool.faces + pool.pages) {
        return;
    }
    AntumbraLampPage page = pages[slot];
    bool right = is_right(page);
    pages[slot].state = right ? ANTUMBRA_LAMP_SLOT_KEPT : ANTUMBRA_LAMP_SLOT_FREE;
    if (slot < pool.faces) {
        // Also under finer pages, since those may be refused.
        if (!right && nodes[slot].seen != 0) make_due(slot, slot, ROOT_RUNG);
        return;
    }
    uint leaf = right ? leaf_of(page) : NONE;
    if (leaf != NONE) {
        nodes[leaf].slot = slot;
    } else if (right) {
        spares[pool.pages - 1 - atomicAdd(plan.idle_slots, 1)] = slot;
    } else {
        spares[atomicAdd(plan.free_slots, 1)] = slot;
    }
}
