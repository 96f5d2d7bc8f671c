// Intersects a box with the camera's frustum. Needs the uniform `volume`.
//
// Every corner of the intersection ends a piece of one of the two solids' 24 edges. So clipping each
// edge to the other solid finds the extremes, with no lists of polygons.

// The bounds of what is left, in the box's space. low.x > high.x if nothing is.
struct Seen {
    vec3 low;
    vec3 high;
    float nearest;
    float farthest;
};

// Narrows a range of t to where value + rate * t is not negative.
void keep_positive(inout vec2 range, float value, float rate) {
    if (rate > 1e-20) {
        range.x = max(range.x, -value / rate);
    } else if (rate < -1e-20) {
        range.y = min(range.y, -value / rate);
    } else if (value < 0.0) {
        range = vec2(1e30, -1e30);
    }
}

// A plane of relative space, in a space that is turned by `rotation` and has its zero at `origin`.
vec4 plane_in(vec4 plane, mat3 rotation, vec3 origin) {
    return vec4(rotation * plane.xyz, dot(plane, vec4(origin, 1.0)));
}

void include_piece(inout Seen seen, vec3 start, vec3 direction, vec2 range, vec4 depth_plane) {
    if (range.x <= range.y) {
        vec3 a = start + direction * range.x;
        vec3 b = start + direction * range.y;
        vec2 depths = vec2(dot(depth_plane, vec4(a, 1.0)), dot(depth_plane, vec4(b, 1.0)));
        seen.low = min(seen.low, min(a, b));
        seen.high = max(seen.high, max(a, b));
        seen.nearest = min(seen.nearest, min(depths.x, depths.y));
        seen.farthest = max(seen.farthest, max(depths.x, depths.y));
    }
}

Seen clip_box(vec3 low, vec3 high, mat3 rotation, vec3 origin) {
    Seen seen = Seen(vec3(1e30), vec3(-1e30), 1e30, -1e30);
    if (low.z > high.z) {
        return seen;
    }
    vec4 depth_plane = plane_in(volume.depth_plane, rotation, origin);
    mat3x4 planes[2];
    for (int i = 0; i < 6; i++) {
        planes[i / 3][i % 3] = plane_in(volume.planes[i], rotation, origin);
    }
    for (int edge = 0; edge < 12; edge++) {
        vec3 start = rotation * (volume.edge_starts[edge].xyz - origin);
        vec3 direction = rotation * volume.edge_steps[edge].xyz;
        vec2 range = vec2(0.0, volume.edge_steps[edge].w);
        for (int axis = 0; axis < 3; axis++) {
            keep_positive(range, start[axis] - low[axis], direction[axis]);
            keep_positive(range, high[axis] - start[axis], -direction[axis]);
        }
        include_piece(seen, start, direction, range, depth_plane);

        // The box's edges start at its high end, by the caster, since a shadow's far end may be too
        // far away to be precise.
        bvec3 along = equal(ivec3(edge >> 2), ivec3(0, 1, 2));
        ivec3 bits = along.x ? ivec3(0, 1, 2) : along.y ? ivec3(1, 0, 2) : ivec3(1, 2, 0);
        start = mix(high, low, notEqual(ivec3(edge) & bits, ivec3(0)));
        direction = -vec3(along);
        range = vec2(0.0, dot(low - high, direction));
        for (int i = 0; i < 6; i++) {
            vec4 plane = planes[i / 3][i % 3];
            keep_positive(range, dot(plane, vec4(start, 1.0)), dot(plane.xyz, direction));
        }
        include_piece(seen, start, direction, range, depth_plane);
    }
    return seen;
}

// Narrows the z range of the column over a rectangle to where some of it is on a plane's front.
void cut_column(inout vec2 z, vec2 low, vec2 high, vec4 plane) {
    vec2 best = max(plane.xy * low, plane.xy * high);
    keep_positive(z, best.x + best.y + plane.w, plane.z);
}

// Likewise to where some of it is within the receivers' bounds. The space is as for plane_in.
void cut_to_bounds(inout vec2 z, vec2 low, vec2 high, mat3 rotation, vec3 origin) {
    for (int axis = 0; volume.has_bounds != 0 && axis < 3; axis++) {
        cut_column(z, low, high, vec4(rotation[axis], origin[axis] - volume.bounds_low[axis]));
        cut_column(z, low, high, vec4(-rotation[axis], volume.bounds_high[axis] - origin[axis]));
    }
}
