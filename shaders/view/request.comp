#version 450
// For each caster and each kind that one source serves: its request, if it makes one. Requests lie in
// the order of their kinds and then of their casters, so that a frame never depends on chance.
#include "view/types.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS(0, CasterBox boxes[]);
READS(1, uint totals[KINDS]; uint starts[]);
WRITES(2, uvec3 request_groups; uint request_count; Request requests[]);
WRITES(3, uvec4 directory[]);
WRITES_OUTCOMES(4);

layout(push_constant) uniform Intake {
    uvec4 kinds; // one for each row of groups
    uint caster_slots;
    uint budget;
} intake;

// A bit for each caster of the group that makes a request.
shared uint asking[2];

void main() {
    uint slot = gl_GlobalInvocationID.x;
    uint lane = gl_LocalInvocationID.x;
    uint row = gl_WorkGroupID.y;
    uint kind = intake.kinds[row];
    if (lane < 2) asking[lane] = 0;
    barrier();
    bool asks = slot < intake.caster_slots && asks_for(boxes[slot], kind);
    if (asks) atomicOr(asking[lane / 32], 1u << lane % 32);
    barrier();

    uint earlier_kinds = 0;
    for (uint other = 0; other < row; other++) {
        earlier_kinds += totals[intake.kinds[other]];
    }
    uint first = earlier_kinds + starts[kind * gl_NumWorkGroups.x + gl_WorkGroupID.x];
    if (lane == 0) {
        // As antumbra_request_of reads it.
        directory[gl_WorkGroupID.x * gl_NumWorkGroups.y + row] = uvec4(asking[0], asking[1], first, intake.budget);
    }
    if (slot == 0 && row == gl_NumWorkGroups.y - 1) {
        uint count = min(earlier_kinds + totals[kind], intake.budget);
        request_count = count;
        request_groups = uvec3((count + GROUP_SIZE - 1) / GROUP_SIZE, 1, 1);
    }
    if (!asks) {
        return;
    }
    uint index = first + bitCount(asking[lane / 32] & ((1u << lane % 32) - 1)) + (lane < 32 ? 0 : bitCount(asking[0]));
    if (index < intake.budget) {
        requests[index] = Request(slot, FRAME_SUN, kind);
    } else if (kind != KIND_SELF) {
        CONCLUDE(slot, undrawn(kind, VERDICT_DROPPED, boxes[slot].low.z));
    }
}
