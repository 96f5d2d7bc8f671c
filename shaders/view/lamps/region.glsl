// Boxes in the coordinates of a sight, which antumbra_lamp.glsl explains. Under a lamp each is a piece of a pyramid.
#ifndef VIEW_LAMPS_REGION_GLSL
#define VIEW_LAMPS_REGION_GLSL

#include "view/lamps/types.glsl"

struct Region {
    vec3 low;
    vec3 high;
};

const Region NO_REGION = Region(vec3(1e30), vec3(-1e30));
const vec4 WHOLE_FACE = vec4(-1.0, -1.0, 1.0, 1.0);

bool is_empty(Region region) {
    return any(greaterThan(region.low, region.high));
}

vec4 rect_of(Region region) {
    return vec4(region.low.xy, region.high.xy);
}

Region within(Region region, vec4 rect) {
    return Region(vec3(max(region.low.xy, rect.xy), region.low.z), vec3(min(region.high.xy, rect.zw), region.high.z));
}

mat3 axes_of(AntumbraSight sight) {
    return mat3(sight.x, sight.y, sight.z);
}

// The region around a box that lies along a sight's axes.
Region project_box(float half_side, vec3 low, vec3 high) {
    if (half_side != 0.0) {
        return Region(low / half_side, high / half_side);
    }
    if (low.z > -1e-15) {
        return NO_REGION;
    }
    // A box may reach behind the lamp.
    vec2 nearness = -1.0 / vec2(low.z, min(high.z, 1e-6 * low.z));
    return Region(vec3(min(low.xy * nearness.x, low.xy * nearness.y), nearness.x),
                  vec3(max(high.xy * nearness.x, high.xy * nearness.y), nearness.y));
}

Region project_box(AntumbraSight sight, Box box) {
    vec3 centre = antumbra_turn(sight, box.centre);
    vec3 radius = box.radius * mat3(abs(sight.x), abs(sight.y), abs(sight.z));
    return project_box(sight.half_side, centre - radius, centre + radius);
}

// Shrinks a region to where some of it is on a plane's front.
void cut(inout Region region, vec4 plane) {
    if (is_empty(region)) {
        return;
    }
    vec3 best = max(plane.xyz * region.low, plane.xyz * region.high);
    vec3 others = best.yzx + best.zxy + plane.w;
    bvec3 rises = greaterThan(plane.xyz, vec3(1e-15));
    bvec3 falls = lessThan(plane.xyz, vec3(-1e-15));
    vec3 limit = -others / mix(mix(vec3(1.0), plane.xyz, rises), plane.xyz, falls);
    region.low = mix(region.low, max(region.low, limit), rises);
    region.high = mix(region.high, min(region.high, limit), falls);
    if (others.x + best.x < 0.0) region = NO_REGION;
}

// The direction in which a lamp sees a place of a sight.
vec3 ray_of(AntumbraSight sight, vec2 place) {
    return axes_of(sight) * vec3(place, -1.0);
}

#endif
