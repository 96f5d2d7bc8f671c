#version 450
// For each request: its plane, and the part of its shadow on that plane that is in view.
#include "view/fit.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS(6, Caster casters[]);
WRITES(7, vec4 planes[]);

layout(push_constant) uniform PlanarFit { vec3 origin; }; // of relative space, in world space

// The z range of the column under a box in which it crosses a plane.
vec2 on_plane(Fit fit, vec4 plane) {
    // A sun at or below the plane's horizon casts nothing.
    if (plane.z < 1e-5) {
        return vec2(1.0, -1.0);
    }
    vec2 z = vec2(-ENDLESS, fit.high.z);
    cut_column(z, fit.low.xy, fit.high.xy, plane);
    cut_column(z, fit.low.xy, fit.high.xy, -plane);
    return z;
}

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= request_count) {
        return;
    }
    uint caster = requests[index].caster;
    precise vec3 point = casters[caster].plane_point - origin;
    vec4 plane = vec4(casters[caster].plane_normal, -dot(casters[caster].plane_normal, point));
    planes[caster] = plane;
    LightSpace space = sun_space(caster);
    Fit fit = begin_fit(boxes[caster], space);
    clip_shadow(fit, space, on_plane(fit, plane_in(plane, space.rotation, space.origin)));
    fits[index] = fit;
}
