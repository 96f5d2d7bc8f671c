#version 450
// For each waiting candidate: takes a slot, and sets its page up to be drawn. The coarsening has left
// enough of them, unless the casters span more than the last level does.
#include "sources/pages/clipmap.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS(1, Need needs[]);
READS(2, uint starts[]);
READS(3, uint spare_count; uint spares[]);
WRITES(4, uint holders[]);
WRITES(5, AntumbraPage pages[]);
WRITES(6, Plan plan);

#include "sources/pages/depth_range.glsl"

// A bit for each candidate of the group that waits.
shared uint waiting[2];

AntumbraPage new_page(uint slot, Candidate candidate, Need need) {
    uint level = candidate.level;
    Window window = clipmap.windows[level];
    vec2 needed = heights_needed(need, level);
    int storeys = storeys_for(needed, level);
    float middle = 0.5 * (needed.x + needed.y) / (STOREY * texel_of(level)) + window.eye_rise;
    int height = window.eye_height + int(round(clamp(middle, -1e9, 1e9))) + storeys / 2;
    vec2 heights = heights_of(level, height, storeys);
    uvec2 corner = uvec2(slot % clipmap.slots_across, slot / clipmap.slots_across) * uint(clipmap.scale.inner + 2.0 * clipmap.border);
    return AntumbraPage(rect_of(candidate, clipmap.border).xy, 1.0 / texel_of(level), heights.y, 1.0 / (storeys * STOREY * texel_of(level)),
                        corner.x | corner.y << 16, candidate.cell + window.corner, clipmap.scale.finest + int(level), height, storeys,
                        ANTUMBRA_SLOT_DUE, 0, 0, 0, 0);
}

void main() {
    uint index = gl_GlobalInvocationID.x;
    uint lane = gl_LocalInvocationID.x;
    if (lane < 2) waiting[lane] = 0;
    barrier();
    bool waits = index < clipmap.candidates && holders[index] == WAITING;
    if (waits) atomicOr(waiting[lane / 32], 1u << lane % 32);
    barrier();
    if (!waits) {
        return;
    }
    uint rank = bitCount(waiting[lane / 32] & ((1u << lane % 32) - 1)) + (lane < 32 ? 0 : bitCount(waiting[0]));
    rank += starts[gl_WorkGroupID.x];
    if (rank >= spare_count) {
        holders[index] = 0;
        atomicAdd(plan.lost, 1);
        return;
    }
    uint slot = spares[rank];
    Candidate candidate = candidate_at(index);
    holders[index] = slot + 1;
    pages[slot] = new_page(slot, candidate, needs[index]);

    uvec4 due = uvec4(clipmap.windows[candidate.level].size - candidate.cell, candidate.cell + 1);
    for (int i = 0; i < 4; i++) {
        atomicMax(plan.due[candidate.level][i], due[i]);
    }
    atomicOr(plan.due_levels, 1u << candidate.level);
}
