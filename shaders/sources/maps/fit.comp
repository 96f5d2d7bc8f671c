#version 450
// For each request: the part of its shadow in view, with the fringe that a map's texels give it.
#include "antumbra_maps.glsl"
#include "view/fit.glsl"

layout(local_size_x = GROUP_SIZE) in;

layout(binding = 6, std140) uniform MapBlock { AntumbraMapLookup map_lookup; };

layout(push_constant) uniform MapFit { float filter_radius; };

// How far the filter spreads a shadow in the scene map around a point. A map's texel can be many
// pixels wide, so the fringe of a shadow may be in view when its caster's box is not.
float spread_at(vec3 position, mat3 light_from_world) {
    float view_depth = dot(volume.depth_plane, vec4(position, 1.0));
    uint layer = 0;
    while (layer + 1 < map_lookup.layer_count && view_depth > map_lookup.layers[layer + 1].near) {
        layer++;
    }
    AntumbraMapped mapped = antumbra_map(map_lookup.layers[layer], light_from_world * position);
    float texels_per_unit = min(length(mapped.u_gradient), length(mapped.v_gradient));
    return mapped.w > 0.0 ? (filter_radius + 0.5) / max(texels_per_unit, 1e-20) : ENDLESS;
}

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= request_count) {
        return;
    }
    uint caster = requests[index].caster;
    LightSpace space = sun_space(caster);
    Fit fit = begin_fit(boxes[caster], space);
    vec3 sides = fit.high - fit.low;
    vec3 centre = 0.5 * (fit.low + fit.high);
    fit.fringe = min(spread_at(space.origin + sun_axes * centre, space.rotation), 2.0 * max(sides.x, max(sides.y, sides.z)));
    clip_shadow(fit, space, within_bounds(fit, space));
    fits[index] = fit;
}
