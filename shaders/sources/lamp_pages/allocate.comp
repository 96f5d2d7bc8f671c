#version 450
// For each leaf without a page: takes a free slot, or else an idle one. The coarsening has left enough.
#include "sources/lamp_pages/pool.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS(1, uint spares[]);
READS(2, AntumbraLamp lamps[]);
WRITES(3, Node nodes[]);
WRITES(4, AntumbraLampPage pages[]);
WRITES(5, LampPlan plan);

#include "sources/lamp_pages/new_page.glsl"

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= min(plan.nodes, pool.most_nodes) || nodes[index].slot != NONE
        || plan.coarsening < nodes[index].finest || plan.coarsening >= nodes[index].end) {
        return;
    }
    uint rank = atomicAdd(plan.taken_slots, 1);
    if (rank < plan.free_slots + plan.idle_slots) {
        uint slot = spares[rank < plan.free_slots ? rank : pool.pages - 1 - (rank - plan.free_slots)];
        nodes[index].slot = slot;
        make_due(slot, index, nodes[index].rung);
    }
}
