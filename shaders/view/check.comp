#version 450
// For each caster, once for all sources of the sun's shadow: checks its pose, bounds it, and settles
// which kinds of request it makes. Counts each group's requests of each kind.
#include "view/types.glsl"

layout(local_size_x = GROUP_SIZE) in;

layout(binding = 0, std140) uniform SunBlock { mat3 sun_axes; };
READS(1, Caster casters[]);
READS(2, Term terms[]);
READS(3, History histories[]);
READS(4, mat3x4 joints[]);
READS(5, vec4 host_joints[]);
READS(6, float weights[]);
WRITES(7, mat3x4 placements[]);
WRITES(8, CasterBox boxes[]);
WRITES(9, uint shares[]);
WRITES_OUTCOMES(10);

layout(push_constant) uniform Check {
    HostArray host_joints;
    vec3 origin; // of relative space, in world space
    uint caster_slots;
    // For casters that leave their method to the view. They differ only under the automatic technique.
    uint small_method;
    uint still_method;
    uint large_character_method;
    uint large_loose_method;
    float large_caster;
    uint view_layers; // none if no shadow would show
    uint sun_layers;
} check;

#include "scene/bounds.glsl"

shared int requested[KINDS];

// src/scene/sizes.rs bounds these sizes from above.
bool is_large(Caster caster, Bounds bounds) {
    vec3 sides = bounds.high - bounds.low;
    float size = max(sides.x, max(sides.y, sides.z));
    bool posed = caster.first_joint != NONE;
    // One box never looks more than √3 times its longest side, so only a spread of parts passes the last test.
    bool large = posed ? size > 4.0 * check.large_caster : max(bounds.longest_side, size / sqrt(3.0)) > check.large_caster;
    return large && (caster.flags & CASTER_SELF_SHADOW) == 0;
}

// The automatic choice, and its reason. src/scene/census.rs counts casters by the same cases.
uvec2 choose_method(Caster caster, Bounds bounds, History history) {
    bool large = is_large(caster, bounds);
    bool character = (caster.flags & (CASTER_POSED | CASTER_SELF_SHADOW)) != 0;
    if ((caster.flags & CASTER_LOOSE) != 0) {
        return uvec2(large ? check.large_loose_method : check.small_method, REASON_HOST_CONTENT);
    }
    // Only a tile's shadow can end at a reach.
    if (character || caster.reach >= 0.0) {
        return large ? uvec2(check.large_character_method, REASON_LARGE) : uvec2(check.small_method, character ? REASON_CHARACTER : REASON_STATED);
    }
    if (large) {
        return uvec2(check.still_method, REASON_LARGE);
    }
    return (history.state & HISTORY_UNREST) != 0 ? uvec2(check.small_method, REASON_MOVING) : uvec2(check.still_method, REASON_STILL);
}

CasterBox check_caster(uint slot) {
    CasterBox nothing = CasterBox(vec3(0.0), 0.0, vec3(0.0), 0);
    Caster caster = casters[slot];
    if (caster.part_count == 0) {
        return nothing;
    }
    bool casts = (caster.layers & check.view_layers) != 0 && (caster.layers & check.sun_layers) != 0;
    uint method = casts ? caster.method : METHOD_OFF;
    if (method == METHOD_FROM_VIEW && check.small_method == check.still_method) {
        method = check.small_method;
    }
    bool self_shadow = casts && (caster.flags & CASTER_SELF_SHADOW) != 0;
    History history = histories[slot];
    mat3x4 rows = history.rows;
    Bounds bounds;
    bool sound = (method != METHOD_OFF || self_shadow) && (history.state & HISTORY_PLACED) != 0
        && measure(caster, check.host_joints, turned(rows, sun_axes), bounds);
    if (!sound || method == METHOD_OFF) {
        CONCLUDE(slot, undrawn(method, method == METHOD_OFF ? VERDICT_OFF : VERDICT_INVALID, 0.0));
    }
    if (!sound) {
        return nothing;
    }
    uvec2 choice = method == METHOD_FROM_VIEW ? choose_method(caster, bounds, history) : uvec2(method, REASON_STATED);
    // Subtract before rotating, so that only small numbers are rounded.
    precise vec3 origin = origin_of(rows) - check.origin;
    for (int row = 0; row < 3; row++) {
        rows[row].w = origin[row];
    }
    placements[slot] = rows;
    uint kinds = uint(choice.x != METHOD_OFF) << choice.x | uint(self_shadow) << KIND_SELF;
    return CasterBox(bounds.low, bounds.stretch, bounds.high, kinds | choice.y << KINDS | (bounds.mirrored ? BOX_MIRRORED : 0));
}

void main() {
    uint slot = gl_GlobalInvocationID.x;
    uint lane = gl_LocalInvocationID.x;
    if (lane < KINDS) requested[lane] = 0;
    barrier();
    if (slot < check.caster_slots) {
        CasterBox box = check_caster(slot);
        boxes[slot] = box;
        for (uint kinds = bitfieldExtract(box.flags, 0, int(KINDS)); kinds != 0; kinds &= kinds - 1) {
            atomicAdd(requested[findLSB(kinds)], 1);
        }
    }
    barrier();
    if (lane < KINDS) shares[lane * gl_NumWorkGroups.x + gl_WorkGroupID.x] = requested[lane];
}
