#version 450
// Flattens a caster along the light onto its plane, as the host's camera sees it.
#include "caster_vertex.glsl"

out float gl_ClipDistance[1];
layout(location = 2) out float out_view_depth;

void main() {
    vec3 position = placed_position();
    vec4 plane = placements[in_instance.x].limit;
    float height = dot(plane, vec4(position, 1.0));
    // What is below the plane casts nothing.
    gl_ClipDistance[0] = height;
    vec3 to_light = view.lookup.light_z;
    vec4 flattened = vec4(position - to_light * (height / dot(plane.xyz, to_light)) + plane.xyz * view.plane_lift, 1.0);
    out_view_depth = dot(view.lookup.depth_plane, flattened);
    gl_Position = view.clip_from_relative * flattened;

    // Come forward by what the plane's depth changes in half a pixel. The rasteriser's own slope
    // bias will not do: it measures slivers after snapping them, and pulls them through walls.
    vec4 clip_plane = abs(plane * view.relative_from_clip);
    float slope = dot(clip_plane.xy, 1.0 / view.viewport.zw) / max(clip_plane.z, 1e-30);
    gl_Position.z += (1.0 - 2.0 * view.far_depth) * min(slope, 0.01) * gl_Position.w;
}
