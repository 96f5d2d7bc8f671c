#version 450
// For each item: its bounds as its light sees them, its method, and the part of its shadow in view.
#include "types.glsl"
#include "clip.glsl"
#include "host_matrix.glsl"
#include "measure.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS(1, Caster casters[]);
READS(2, Term terms[]);
READS(3, mat3x4 transforms[]);
READS(4, vec4 host_transforms[]);
READS(5, mat3x4 joints[]);
READS(6, vec4 host_joints[]);
READS(7, float weights[]);
WRITES(8, Fit fits[]);
WRITES(9, AntumbraTile tiles[]);
WRITES(10, Placement placements[]);
WRITES(11, Counters counters);

const float ENDLESS = 1e15;

// Compares bits, since a compiler may assume that a float is never NaN.
bool in_range(vec4 value) {
    return all(lessThanEqual(floatBitsToUint(value) & 0x7fffffff, uvec4(floatBitsToUint(1e10))));
}

bool in_range(mat3x4 rows) {
    return in_range(rows[0]) && in_range(rows[1]) && in_range(rows[2]);
}

bool load_transform(uint slot, Caster caster, out mat3x4 world_from_model) {
    world_from_model = transforms[slot];
    if (caster.transform == NONE) {
        return true;
    }
    if (caster.transform >= view.host_transforms.count) {
        return false;
    }
    uint at = view.host_transforms.first + caster.transform * view.host_transforms.stride;
    world_from_model = HOST_MATRIX(host_transforms, view.host_transforms, at);
    return in_range(world_from_model);
}

// The light of a self-shadow comes from near the camera, at a limited angle to the caster's up.
mat3 self_from_world(mat3x4 world_from_model) {
    vec3 up = vec4(view.up, 0.0) * world_from_model;
    up = dot(up, up) > 1e-30 ? normalize(up) : view.up;
    float cosine = dot(view.self_travel, up);
    vec3 level = view.self_travel - up * cosine;
    if (dot(level, level) < 1e-8) {
        level = cross(up, abs(up.x) < 0.7 ? vec3(1.0, 0.0, 0.0) : vec3(0.0, 0.0, 1.0));
    }
    level = normalize(level);
    cosine = clamp(cosine, view.self_angles.y, view.self_angles.x);
    vec3 z = -(up * cosine + level * sqrt(max(1.0 - cosine * cosine, 0.0)));
    vec3 x = cross(up, level);
    return transpose(mat3(x, cross(z, x), z));
}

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
    bounds.low = min(bounds.low, middle - radius);
    bounds.high = max(bounds.high, middle + radius);
    bounds.stretch = max(bounds.stretch, max(scales.x, max(scales.y, scales.z)));
    bounds.longest_side = max(bounds.longest_side, max(sides.x, max(sides.y, sides.z)));
    bounds.mirrored = bounds.mirrored || !(determinant(mat3(rows)) > 0.0);
}

// A skinned vertex is a convex blend of points in its joints' boxes, so their union holds it.
bool measure(Caster caster, mat3x4 tile_from_model, out Bounds bounds) {
    bounds = Bounds(vec3(1e30), vec3(-1e30), 0.0, 0.0, false);
    bool fixed_bounds = (caster.flags & CASTER_FIXED_BOUNDS) != 0;
    bool host_pose = caster.first_joint != NONE && caster.first_joint >= HOST_BIT;
    if (host_pose && caster.first_joint - HOST_BIT + caster.joint_count > view.host_joints.count) {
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
        mat3x4 rows = tile_from_model;
        if (term.source != NONE && host_pose) {
            uint at = view.host_joints.first + (caster.first_joint - HOST_BIT + term.source) * view.host_joints.stride;
            mat3x4 joint = HOST_MATRIX(host_joints, view.host_joints, at);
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
        join_box(bounds, tile_from_model, caster.centre, caster.extent);
    }
    return valid && in_range(vec4(bounds.low, bounds.stretch)) && in_range(vec4(bounds.high, 0.0));
}

uint choose_method(Caster caster, Bounds bounds, float size) {
    bool posed = caster.first_joint != NONE;
    // One box never looks more than √3 times its longest side, so only a spread of parts passes the last test.
    bool large = posed ? size > 4.0 * view.large_caster : max(bounds.longest_side, size / sqrt(3.0)) > view.large_caster;
    return large && (caster.flags & CASTER_SELF_SHADOW) == 0 ? METHOD_MAP : METHOD_TILE;
}

// How far the filter spreads a shadow in the scene map around a point. A map's texel can be many
// pixels wide, so the fringe of a shadow may be in view when its caster's box is not.
float map_spread(vec3 position, mat3 light_from_world) {
    float view_depth = dot(view.lookup.depth_plane, vec4(position, 1.0));
    uint layer = 0;
    while (layer + 1 < view.lookup.layer_count && view_depth > view.lookup.layers[layer + 1].near) {
        layer++;
    }
    AntumbraMapped mapped = antumbra_map(view.lookup.layers[layer], light_from_world * position);
    float texels_per_unit = min(length(mapped.u_gradient), length(mapped.v_gradient));
    return mapped.w > 0.0 ? (view.lookup.filter_reach + 0.5) / max(texels_per_unit, 1e-20) : ENDLESS;
}

// The z range of the column under a box in which anything can receive its shadow.
vec2 receiving_range(vec3 low, vec3 high, mat3 rotation, vec3 origin, uint method, vec4 plane) {
    vec2 z = vec2(-ENDLESS, high.z);
    if (method == METHOD_PLANAR) {
        plane = plane_in(plane, rotation, origin);
        // A sun at or below the plane's horizon casts nothing.
        if (plane.z < 1e-5) {
            return vec2(1.0, -1.0);
        }
        cut_column(z, low.xy, high.xy, plane);
        cut_column(z, low.xy, high.xy, -plane);
    } else if (view.has_bounds != 0) {
        for (int axis = 0; axis < 3; axis++) {
            cut_column(z, low.xy, high.xy, vec4(rotation[axis], origin[axis] - view.bounds_low[axis]));
            cut_column(z, low.xy, high.xy, vec4(-rotation[axis], view.bounds_high[axis] - origin[axis]));
        }
    }
    return z;
}

uint fit_item(uint item, inout Fit fit, inout AntumbraTile tile) {
    bool self = item >= view.lookup.caster_slots;
    uint slot = slot_of(item);
    Caster caster = casters[slot];
    if (caster.part_count == 0 || (self && (caster.flags & CASTER_SELF_SHADOW) == 0)) {
        return VERDICT_ABSENT;
    }
    fit.method = self ? METHOD_TILE : caster.method == METHOD_FROM_VIEW ? view.method : caster.method;
    if (fit.method == METHOD_OFF) {
        return VERDICT_OFF;
    }
    mat3x4 rows;
    if (!load_transform(slot, caster, rows)) {
        return VERDICT_INVALID;
    }
    // Subtract before rotating, so that only small numbers are rounded.
    precise vec3 origin = vec3(rows[0].w, rows[1].w, rows[2].w) - view.origin;
    mat3 rotation = self ? self_from_world(rows) : transpose(mat3(view.lookup.light_x, view.lookup.light_y, view.lookup.light_z));
    mat3 axes = transpose(rotation);
    mat3x4 tile_from_model = mat3x4(mat3(rows) * axes);
    Bounds bounds;
    if (!measure(caster, tile_from_model, bounds)) {
        return VERDICT_INVALID;
    }
    vec3 sides = bounds.high - bounds.low;
    float size = max(sides.x, max(sides.y, sides.z));
    if (fit.method == METHOD_AUTO) {
        fit.method = choose_method(caster, bounds, size);
    }
    fit.low = bounds.low;
    fit.high = bounds.high;
    fit.far_plane = bounds.low.z;
    fit.stretch = bounds.stretch;
    fit.mirrored = uint(bounds.mirrored);
    fit.origin = rotation * origin;
    tile.axis_x = axes[0];
    tile.axis_z = axes[2];
    tile.source = fit.method <= METHOD_PROJECTOR ? 1 << (fit.method - METHOD_TILE) : 0;
    if (max(sides.x, sides.y) < 1e-9 * view.metre) {
        return VERDICT_OUT_OF_VIEW;
    }

    // Only a tile can end a shadow. The others have no room to say where.
    float reach = ENDLESS;
    if (self) {
        reach = sides.z;
    } else if (fit.method == METHOD_TILE && (caster.reach >= 0.0 || view.has_bounds == 0)) {
        reach = max(caster.reach >= 0.0 ? caster.reach : max(100.0 * view.metre, 12.0 * size), sides.z);
    }
    precise vec3 plane_point = caster.plane_point - view.origin;
    vec4 plane = vec4(caster.plane_normal, -dot(caster.plane_normal, plane_point));
    vec3 centre = 0.5 * (bounds.low + bounds.high);
    vec3 margin = vec3(vec2(fit.method == METHOD_MAP ? min(map_spread(origin + axes * centre, rotation), 2.0 * size) : 0.0), 0.0);
    vec3 low = bounds.low - margin;
    vec3 high = bounds.high + margin;
    vec2 z = receiving_range(low, high, rotation, origin, fit.method, plane);
    Seen seen = clip_box(vec3(low.xy, max(z.x, high.z - reach)), vec3(high.xy, z.y), rotation, origin);
    if (seen.low.x > seen.high.x) {
        if (view.inspect != 0) {
            seen = clip_box(vec3(low.xy, z.x), vec3(high.xy, z.y), rotation, origin);
        }
        return seen.low.x > seen.high.x ? VERDICT_OUT_OF_VIEW : VERDICT_BEYOND_REACH;
    }
    // Only the far plane moves. Pulling the near plane in would cut off the part of the caster that is out of view.
    fit.far_plane = seen.low.z;
    fit.seen = clamp(vec4(seen.low.xy, seen.high.xy), bounds.low.xyxy, bounds.high.xyxy);
    fit.nearest = seen.nearest;
    fit.farthest = seen.farthest;

    // Until it is placed, the tile describes the column that the survey looks for pixels in.
    float spread = max(sides.x, sides.y) / 16.0 + margin.x;
    tile.rect = fit.seen + fit.origin.xyxy + vec4(-spread, -spread, spread, spread);
    tile.top = fit.origin.z + high.z + spread;
    tile.end = fit.origin.z + high.z - (self ? ENDLESS : reach);
    // The last tenth of the reach fades, but never on the caster itself.
    tile.fade_scale = reach == ENDLESS || self ? 1.0 : 1.0 / max(min(0.1 * reach, reach - sides.z), 1e-4 * size);

    for (int row = 0; row < 3; row++) {
        rows[row].w = origin[row];
    }
    placements[item] = Placement(fit.method == METHOD_TILE ? tile_from_model : rows, plane);

    if (!self && (fit.method == METHOD_TILE || (view.surveyed != 0 && fit.method != METHOD_PLANAR))) {
        uvec2 logs = encode_log(max(sides.xy, vec2(max(sides.x, sides.y) / 16.0)));
        atomicAdd(counters.log_sizes.x, logs.x);
        atomicAdd(counters.log_sizes.y, logs.y);
        atomicAdd(counters.measured, 1);
    }
    return VERDICT_DRAWN;
}

void main() {
    uint item = gl_GlobalInvocationID.x;
    if (item >= view.lookup.tile_count) {
        return;
    }
    Fit fit = Fit(vec3(0.0), METHOD_OFF, vec3(0.0), 0, vec3(0.0), 0.0, vec4(0.0), 0.0, 0.0, 0.0, NONE, 0, 0, 0.0, 0, uvec3(0), 0);
    AntumbraTile tile = AntumbraTile(vec4(0.0), 0.0, 0.0, 0.0, 0.0, 0, 0, 0.0, 0.0, vec3(0.0), 0, vec3(0.0), 0);
    uint verdict = fit_item(item, fit, tile);
    fit.verdict = verdict;
    fits[item] = fit;
    tiles[item] = tile;
}
