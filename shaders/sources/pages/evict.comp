#version 450
// Lists the slots that may be given away: the free ones, then those that have been idle longest. Sums
// where each group's waiting candidates start in that list. Neither order is left to chance.
#include "sources/pages/clipmap.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS(1, AntumbraPage pages[]);
READS(2, uint shares[]);
WRITES(3, uint starts[]);
WRITES(4, uint spare_count; uint spares[]);

#include "scan.glsl"

// Free, and then each idle for about a quarter as long as the one before.
const uint AGES = 8;

// For each age and invocation: how many slots it has, and then where the next one goes.
shared uint cursors[AGES][GROUP_SIZE];
shared bool any_waiting;

// AGES for a slot that is in use.
uint age_of(uint slot) {
    if (pages[slot].state == ANTUMBRA_SLOT_FREE) {
        return 0;
    }
    return pages[slot].idle == 0 ? AGES : AGES - 1 - min(findMSB(pages[slot].idle) / 2, AGES - 2);
}

void main() {
    uint waiting = scan(0, 0, (clipmap.candidates + GROUP_SIZE - 1) / GROUP_SIZE);
    uint lane = gl_LocalInvocationID.x;
    uint chunk = (clipmap.slots + GROUP_SIZE - 1) / GROUP_SIZE;
    uint end = min((lane + 1) * chunk, clipmap.slots);
    for (uint age = 0; age < AGES; age++) {
        cursors[age][lane] = 0;
    }
    for (uint slot = lane * chunk; slot < end; slot++) {
        uint age = age_of(slot);
        if (age < AGES) cursors[age][lane]++;
    }
    barrier();
    if (lane == GROUP_SIZE - 1 && waiting != 0) {
        uint start = 0;
        for (uint i = 0; i < AGES * GROUP_SIZE; i++) {
            uint count = cursors[i / GROUP_SIZE][i % GROUP_SIZE];
            cursors[i / GROUP_SIZE][i % GROUP_SIZE] = start;
            start += count;
        }
        spare_count = start;
    }
    if (lane == GROUP_SIZE - 1) any_waiting = waiting != 0;
    barrier();
    for (uint slot = lane * chunk; any_waiting && slot < end; slot++) {
        uint age = age_of(slot);
        if (age < AGES) spares[cursors[age][lane]++] = slot;
    }
}
