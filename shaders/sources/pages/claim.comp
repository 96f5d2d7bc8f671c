#version 450
// For each candidate: keeps its page if that is wanted and still serves, or else waits for a slot.
#include "sources/pages/clipmap.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS(1, Plan plan);
READS(2, Need needs[]);
WRITES(3, uint holders[]);
WRITES(4, AntumbraPage pages[]);
WRITES(5, uint shares[]); // the waiting candidates of each group

#include "sources/pages/depth_range.glsl"

shared uint waiting;

// Whether a kept page's depth spans its receivers, and is not much coarser than they need.
bool serves(uint slot, Need need, uint level) {
    vec2 needed = heights_needed(need, level);
    vec2 held = heights_of(level, pages[slot].height, pages[slot].storeys);
    return held.x <= needed.x && needed.y <= held.y && pages[slot].storeys <= 2 * storeys_for(needed, level);
}

uint claim(uint index) {
    Need need = needs[index];
    uint holder = holders[index];
    if (!is_seen(need) && !is_around(need)) {
        return 0;
    }
    if (holder != 0 && serves(holder - 1, need, candidate_at(index).level)) {
        pages[holder - 1].idle = 0;
        return holder;
    }
    if (holder != 0) pages[holder - 1].state = ANTUMBRA_SLOT_FREE;
    atomicAdd(waiting, 1);
    return WAITING;
}

void main() {
    if (gl_LocalInvocationID.x == 0) waiting = 0;
    barrier();
    uint index = gl_GlobalInvocationID.x;
    if (index < clipmap.candidates) holders[index] = claim(index);
    barrier();
    if (gl_LocalInvocationID.x == 0) shares[gl_WorkGroupID.x] = waiting;
}
