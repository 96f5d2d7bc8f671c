#version 450
// For each caster, once for all lights: checks its transform and its pose, bounds it, and settles
// which kinds of request it makes. Counts each group's requests of each kind.
#include "view/types.glsl"

layout(local_size_x = GROUP_SIZE) in;

layout(binding = 0, std140) uniform SunBlock { mat3 sun_axes; };
READS(1, Caster casters[]);
READS(2, Term terms[]);
READS(3, mat3x4 transforms[]);
READS(4, vec4 host_transforms[]);
READS(5, mat3x4 joints[]);
READS(6, vec4 host_joints[]);
READS(7, float weights[]);
WRITES(8, mat3x4 placements[]);
WRITES(9, CasterBox boxes[]);
WRITES(10, uint shares[]);
WRITES_OUTCOMES(11);

layout(push_constant) uniform Check {
    HostArray host_transforms;
    HostArray host_joints;
    vec3 origin; // of relative space, in world space
    uint caster_slots;
    uint small_method; // for casters that leave it to the view
    uint large_method;
    float large_caster;
    uint casts; // whether any shadow would show
} check;

#include "scene/bounds.glsl"

shared int requested[KINDS];

bool load_transform(uint slot, Caster caster, out mat3x4 world_from_model) {
    world_from_model = transforms[slot];
    if (caster.transform == NONE) {
        return true;
    }
    if (caster.transform >= check.host_transforms.count) {
        return false;
    }
    uint at = check.host_transforms.first + caster.transform * check.host_transforms.stride;
    world_from_model = HOST_MATRIX(host_transforms, check.host_transforms, at);
    return in_range(world_from_model);
}

// src/scene/sizes.rs bounds these sizes from above.
bool is_large(Caster caster, Bounds bounds) {
    vec3 sides = bounds.high - bounds.low;
    float size = max(sides.x, max(sides.y, sides.z));
    bool posed = caster.first_joint != NONE;
    // One box never looks more than √3 times its longest side, so only a spread of parts passes the last test.
    bool large = posed ? size > 4.0 * check.large_caster : max(bounds.longest_side, size / sqrt(3.0)) > check.large_caster;
    return large && (caster.flags & CASTER_SELF_SHADOW) == 0;
}

CasterBox check_caster(uint slot) {
    CasterBox nothing = CasterBox(vec3(0.0), 0.0, vec3(0.0), 0);
    Caster caster = casters[slot];
    if (caster.part_count == 0) {
        return nothing;
    }
    uint method = check.casts != 0 ? caster.method : METHOD_OFF;
    if (method == METHOD_FROM_VIEW && check.small_method == check.large_method) {
        method = check.small_method;
    }
    bool self_shadow = check.casts != 0 && (caster.flags & CASTER_SELF_SHADOW) != 0;
    mat3x4 rows;
    Bounds bounds;
    bool sound = (method != METHOD_OFF || self_shadow) && load_transform(slot, caster, rows)
        && measure(caster, check.host_joints, turned(rows, sun_axes), bounds);
    if (!sound || method == METHOD_OFF) {
        CONCLUDE(slot, undrawn(method, method == METHOD_OFF ? VERDICT_OFF : VERDICT_INVALID, 0.0));
    }
    if (!sound) {
        return nothing;
    }
    if (method == METHOD_FROM_VIEW) {
        method = is_large(caster, bounds) ? check.large_method : check.small_method;
    }
    // Subtract before rotating, so that only small numbers are rounded.
    precise vec3 origin = origin_of(rows) - check.origin;
    for (int row = 0; row < 3; row++) {
        rows[row].w = origin[row];
    }
    placements[slot] = rows;
    uint kinds = uint(method != METHOD_OFF) << method | uint(self_shadow) << KIND_SELF;
    return CasterBox(bounds.low, bounds.stretch, bounds.high, kinds | (bounds.mirrored ? BOX_MIRRORED : 0));
}

void main() {
    uint slot = gl_GlobalInvocationID.x;
    uint lane = gl_LocalInvocationID.x;
    if (lane < KINDS) requested[lane] = 0;
    barrier();
    if (slot < check.caster_slots) {
        CasterBox box = check_caster(slot);
        boxes[slot] = box;
        for (uint kinds = box.flags & ~BOX_MIRRORED; kinds != 0; kinds &= kinds - 1) {
            atomicAdd(requested[findLSB(kinds)], 1);
        }
    }
    barrier();
    if (lane < KINDS) shares[lane * gl_NumWorkGroups.x + gl_WorkGroupID.x] = requested[lane];
}
