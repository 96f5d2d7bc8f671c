// How one tile, one layer of the scene map or the projector shadows a surface, with its bias.
#ifndef ANTUMBRA_SOURCES_GLSL
#define ANTUMBRA_SOURCES_GLSL

#include "antumbra_filter.glsl"

// The receiver's plane is followed down to this n·l, about 3.6° of grazing.
#define ANTUMBRA_GRAZING (1.0 / 16.0)

// A receiver as a light sees it.
struct AntumbraSurface {
    vec3 position;
    vec2 slope;   // distance from the light gained per unit of x and y
    float secant; // distance along the light per unit along the normal
    vec3 lift;    // a normal offset in texels, only where the plane is too steep to follow
    float tolerance;
};

AntumbraSurface antumbra_surface(vec3 relative, vec3 normal, float tolerance, vec3 x, vec3 y, vec3 z) {
    vec3 n = vec3(dot(x, normal), dot(y, normal), dot(z, normal));
    AntumbraSurface surface;
    surface.position = vec3(dot(x, relative), dot(y, relative), dot(z, relative));
    surface.secant = 1.0 / max(abs(n.z), ANTUMBRA_GRAZING);
    surface.slope = n.xy * (n.z < 0.0 ? -surface.secant : surface.secant);
    surface.lift = n * clamp(2.0 - 2.0 * abs(n.z) / ANTUMBRA_GRAZING, 0.0, 1.0) * (antumbra_view.filter_reach + 1.0);
    surface.tolerance = tolerance;
    return surface;
}

float antumbra_tile_shadow(uint index, vec4 rect, float top, AntumbraSurface surface) {
    float texels_per_unit = antumbra_tiles[index].texels_per_unit;
    float depth_scale = antumbra_tiles[index].depth_scale;
    uint packed_corner = antumbra_tiles[index].corner;
    vec2 corner = vec2(float(packed_corner & 0xffffu), float(packed_corner >> 16));
    float margin = 1.0 - antumbra_view.filter_reach;

    // Past the caster's own box nothing can shadow itself, so no bias is needed.
    bool beyond = (top - surface.position.z) * depth_scale > 1.0;
    vec3 position = surface.position + surface.lift * (beyond ? 0.0 : 1.0 / texels_per_unit);
    float bias = (antumbra_tiles[index].slack + surface.tolerance) * surface.secant;

    AntumbraProbe probe;
    probe.texel = corner + (position.xy - rect.xy) * texels_per_unit + margin;
    // The border is empty, so a fetch that is held to it reads what it would have read further out.
    vec2 size = floor((rect.zw - rect.xy) * texels_per_unit + 2.0 * margin + 0.5);
    probe.window = vec4(corner + 0.5, corner + size - 0.5);
    probe.image_size = antumbra_view.atlas_size;
    probe.layer = 0.0;
    probe.depth = beyond ? 1.0 : (top - position.z - bias) * depth_scale - ANTUMBRA_DEPTH_STEP;
    probe.gradient = surface.slope * (beyond ? 0.0 : depth_scale / texels_per_unit);
    probe.deepest = 1.0 - ANTUMBRA_DEPTH_STEP;
    return antumbra_filter(ANTUMBRA_ATLAS, probe);
}

// A probe of a whole scene map or of the projector's texture.
AntumbraProbe antumbra_map_probe(vec2 texel) {
    float size = antumbra_view.map_size;
    AntumbraProbe probe;
    probe.texel = texel;
    probe.window = vec4(0.5, 0.5, size - 0.5, size - 0.5);
    probe.image_size = size;
    probe.layer = 0.0;
    probe.depth = 0.0;
    probe.gradient = vec2(0.0, 0.0);
    probe.deepest = 1.0;
    return probe;
}

bool antumbra_in_map(vec2 texel) {
    return antumbra_inside(vec4(0.0, 0.0, antumbra_view.map_size, antumbra_view.map_size), texel);
}

float antumbra_layer_shadow(uint layer, AntumbraMapped mapped, AntumbraSurface surface) {
    vec2 du = mapped.u_gradient;
    vec2 dv = mapped.v_gradient;
    vec3 dz = mapped.depth_gradient;
    // The depth's gradient along the receiver's plane, first by light-space x and y, then by texel.
    vec2 along = dz.xy - dz.z * surface.slope;
    vec2 gradient = vec2(along.x * dv.y - along.y * dv.x, along.y * du.x - along.x * du.y) / (du.x * dv.y - du.y * dv.x);
    float bias = (antumbra_view.map_slack / mapped.texels_per_unit + surface.tolerance) * surface.secant;

    // A warp's texels are oblong: the lift is as many of them along the normal, whichever way that is.
    vec2 across = vec2(dot(du, surface.lift.xy), dot(dv, surface.lift.xy));
    float lift_scale = length(surface.lift.xy) / max(length(across), 1e-20);

    AntumbraProbe probe = antumbra_map_probe(mapped.texel + across * lift_scale);
    probe.layer = float(layer);
    probe.depth = mapped.depth + dot(dz, surface.lift) * lift_scale - abs(dz.z) * bias - antumbra_view.map_step;
    probe.gradient = gradient;
    return antumbra_filter(ANTUMBRA_MAPS, probe);
}

#endif
