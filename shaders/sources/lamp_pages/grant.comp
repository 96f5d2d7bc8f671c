#version 450
// For each due slot in a range: grants its page the frame's instances, while they last. The roots go first.
// A page that is refused leaves its receivers to its root, and is due again in the next frame.
#include "sources/lamp_pages/pool.glsl"
#include "sources/lamp_pages/job_head.glsl"

layout(local_size_x = GROUP_SIZE) in;

WRITES(1, AntumbraLampPage pages[]);
WRITES(2, LampPlan plan);
WRITES(3, LampJobHead work);

layout(push_constant) uniform Grant { uvec2 slots; };

bool take(uint instances) {
    if (instances == 0 || instances > pool.capacity) {
        return instances == 0;
    }
    bool fits = atomicAdd(plan.granted, instances) <= pool.capacity - instances;
    if (!fits) atomicAdd(plan.granted, -instances);
    return fits;
}

void main() {
    uint slot = slots.x + gl_GlobalInvocationID.x;
    if (slot >= slots.y || pages[slot].state != ANTUMBRA_LAMP_SLOT_DUE) {
        return;
    }
    bool granted = take(pages[slot].instances);
    pages[slot].state = granted ? ANTUMBRA_LAMP_SLOT_DRAWN : ANTUMBRA_LAMP_SLOT_REFUSED;
    if (!granted) {
        plan.refused = 1;
        atomicMax(work.refused_groups.x, work.groups.x);
        if (slot < pool.faces) atomicAdd(plan.lost, 1);
    }
}
