#version 450
// Grants the frame's instances to whole pages, the coarse ones first. A page that is refused stays
// absent, so that its receivers read a coarser one, and it is due again in the next frame.
#include "sources/pages/clipmap.glsl"

layout(local_size_x = GROUP_SIZE) in;

WRITES(1, Plan plan);
WRITES(2, coherent AntumbraPage pages[]);

#include "sources/pages/job_head.glsl"

WRITES(3, JobHead work);

shared uint level_instances[ANTUMBRA_PAGE_LEVELS];
// The coarsest level whose pages do not all fit, and the instances that are left for it.
shared int short_level;
shared uint room;

int level_of(uint slot) {
    return pages[slot].exponent - clipmap.scale.finest;
}

void decide(uint slot, bool granted) {
    pages[slot].state = granted ? ANTUMBRA_SLOT_DRAWN : ANTUMBRA_SLOT_REFUSED;
    if (granted) {
        atomicAdd(plan.pages_drawn, 1);
        return;
    }
    atomicMax(work.refused_groups.x, work.groups.x);
    if (level_of(slot) + 1 == plan.end) atomicAdd(plan.lost, pages[slot].instances);
}

void main() {
    uint lane = gl_LocalInvocationID.x;
    if (plan.due_levels == 0) {
        return;
    }
    if (lane < ANTUMBRA_PAGE_LEVELS) level_instances[lane] = 0;
    barrier();
    for (uint slot = lane; slot < clipmap.slots; slot += GROUP_SIZE) {
        if (pages[slot].state != ANTUMBRA_SLOT_DUE) continue;
        if (pages[slot].instances > clipmap.capacity) {
            // It could never be drawn, and must not hold up the finer ones.
            decide(slot, false);
        } else if (atomicAdd(level_instances[level_of(slot)], 0) <= clipmap.capacity) {
            atomicAdd(level_instances[level_of(slot)], pages[slot].instances);
        }
    }
    barrier();
    if (lane == 0) {
        room = clipmap.capacity;
        for (short_level = ANTUMBRA_PAGE_LEVELS - 1; short_level >= 0 && level_instances[short_level] <= room; short_level--) {
            room -= level_instances[short_level];
        }
    }
    memoryBarrierBuffer();
    barrier();
    for (uint slot = 0; lane == 0 && short_level >= 0 && slot < clipmap.slots; slot++) {
        if (pages[slot].state != ANTUMBRA_SLOT_DUE || level_of(slot) != short_level) continue;
        bool granted = pages[slot].instances <= room;
        room -= granted ? pages[slot].instances : 0;
        decide(slot, granted);
    }
    memoryBarrierBuffer();
    barrier();
    for (uint slot = lane; slot < clipmap.slots; slot += GROUP_SIZE) {
        if (pages[slot].state == ANTUMBRA_SLOT_DUE) decide(slot, level_of(slot) > short_level);
    }
}
