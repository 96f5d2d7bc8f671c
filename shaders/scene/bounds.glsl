// A caster's box as a light sees it. Needs the buffers `terms`, `joints`, `host_joints` and `weights`.
//
// A pass may define PROJECT_BOX(low, high), to join each box as it looks in perspective.
#include "scene/host_matrix.glsl"
#include "scene/range.glsl"

struct Bounds {
    vec3 low;
    vec3 high;
    float stretch;
    float longest_side; // of any one box, which does not change as the caster turns
    bool mirrored;
};

void join_box(inout Bounds bounds, mat3x4 rows, vec3 centre, vec3 extent) {
    vec3 middle = vec4(centre, 1.0) * rows;
    vec3 radius = extent * mat3(abs(rows[0].xyz), abs(rows[1].xyz), abs(rows[2].xyz));
    vec3 scales = sqrt(rows[0].xyz * rows[0].xyz + rows[1].xyz * rows[1].xyz + rows[2].xyz * rows[2].xyz);
    vec3 sides = 2.0 * extent * scales;
    vec3 low = middle - radius;
    vec3 high = middle + radius;
#ifdef PROJECT_BOX
    PROJECT_BOX(low, high);
#endif
    bounds.low = min(bounds.low, low);
    bounds.high = max(bounds.high, high);
    bounds.stretch = max(bounds.stretch, max(scales.x, max(scales.y, scales.z)));
    bounds.longest_side = max(bounds.longest_side, max(sides.x, max(sides.y, sides.z)));
    bounds.mirrored = bounds.mirrored || !(determinant(mat3(rows)) > 0.0);
}

// A skinned vertex is a convex blend of points in its joints' boxes, so their union holds it.
// Returns whether the pose is sound.
bool measure(Caster caster, HostArray joint_array, mat3x4 light_from_model, out Bounds bounds) {
    bounds = Bounds(vec3(1e30), vec3(-1e30), 0.0, 0.0, false);
    bool fixed_bounds = (caster.flags & CASTER_FIXED_BOUNDS) != 0;
    bool host_pose = caster.first_joint != NONE && caster.first_joint >= HOST_BIT;
    if (host_pose && caster.first_joint - HOST_BIT + caster.joint_count > joint_array.count) {
        return false;
    }
    bool valid = true;
    vec3 shift = vec3(0.0);
    vec3 growth = vec3(0.0);
    // Under fixed bounds one joint gives the scale, but the host's joints must all be checked.
    uint skipped = fixed_bounds && !host_pose ? caster.term_count - 1 : 0;
    for (uint i = skipped; i < caster.term_count; i++) {
        Term term = terms[caster.first_term + i];
        if ((term.flags & TERM_MORPH) != 0) {
            float weight = weights[caster.first_weight + term.source];
            shift += term.centre * weight;
            growth += term.extent * abs(weight);
            continue;
        }
        mat3x4 rows = light_from_model;
        if (term.source != NONE && host_pose) {
            uint at = joint_array.first + (caster.first_joint - HOST_BIT + term.source) * joint_array.stride;
            mat3x4 joint = HOST_MATRIX(host_joints, joint_array, at);
            valid = valid && in_range(joint);
            rows = compose(rows, joint);
        } else if (term.source != NONE) {
            rows = compose(rows, joints[caster.first_joint + term.source]);
        }
        join_box(bounds, rows, term.centre + shift, term.extent + growth);
        if ((term.flags & TERM_LAST) != 0) {
            shift = growth = vec3(0.0);
        }
    }
    if (fixed_bounds) {
        // Any joint that was skipped may mirror.
        bool mirrored = bounds.mirrored || (skipped != 0 && caster.first_joint != NONE);
        bounds = Bounds(vec3(1e30), vec3(-1e30), bounds.stretch, 0.0, mirrored);
        join_box(bounds, light_from_model, caster.centre, caster.extent);
    }
    return valid && in_range(vec4(bounds.low, bounds.stretch)) && in_range(vec4(bounds.high, 0.0));
}
