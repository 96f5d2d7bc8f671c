// The lookup of the scene map.
#ifndef ANTUMBRA_MAPS_GLSL
#define ANTUMBRA_MAPS_GLSL

#include "antumbra_types.glsl"

// A scene map or a cascade: the rows of its projection, from light space to texels and depth.
struct AntumbraLayer {
    vec4 u;
    vec4 v;
    vec4 depth;
    vec4 w;
    vec2 fade;  // its weight against the next layer, for antumbra_fade
    float near; // the view depths that read it
    float far;
};

struct AntumbraMapLookup {
    float slack; // texels by which a mesh may stand off the true surface
    float size;
    float depth_step;
    uint layer_count;
    AntumbraLayer layers[4];
    uint drawn; // whether anything is in it
};

// A light-space point in a layer. Under a warp, the gradients differ from place to place.
struct AntumbraMapped {
    vec2 texel;
    float depth;
    float w;
    vec2 u_gradient;
    vec2 v_gradient;
    vec3 depth_gradient;
    float texels_per_unit; // along the finer axis
};

AntumbraMapped antumbra_map(AntumbraLayer layer, vec3 position) {
    vec4 p = vec4(position, 1.0);
    AntumbraMapped mapped;
    mapped.w = dot(layer.w, p);
    float scale = 1.0 / mapped.w;
    mapped.texel = vec2(dot(layer.u, p), dot(layer.v, p)) * scale;
    mapped.depth = dot(layer.depth, p) * scale;
    mapped.u_gradient = (layer.u.xy - mapped.texel.x * layer.w.xy) * scale;
    mapped.v_gradient = (layer.v.xy - mapped.texel.y * layer.w.xy) * scale;
    mapped.depth_gradient = (layer.depth.xyz - mapped.depth * layer.w.xyz) * scale;
    mapped.texels_per_unit = max(length(mapped.u_gradient), length(mapped.v_gradient));
    return mapped;
}

#endif

// The library's own passes, and the receivers' block, need only the part above.
#ifdef ANTUMBRA_LOOKUPS

ANTUMBRA_IMAGE_ARRAY(7, antumbra_scene_map);

float antumbra_map_lit(vec2 texel, float layer, float depth) {
    float size = antumbra_map_lookup.size;
    // Core GLSL names a shadow array's level only by gradients, which are slow. There it always gathers.
#ifdef ANTUMBRA_COMPARE_LAYER
    if (antumbra_view.gathered == 0u) {
        return ANTUMBRA_COMPARE_LAYER(antumbra_scene_map, texel / size, layer, depth);
    }
#endif
    return antumbra_weigh(ANTUMBRA_GATHER_LAYER(antumbra_scene_map, antumbra_corner(texel) / size, layer, depth), texel);
}

ANTUMBRA_DEFINE_FILTER(antumbra_filter_map, antumbra_map_lit)

float antumbra_layer_shadow(uint layer, AntumbraMapped mapped, AntumbraSurface surface) {
    vec2 du = mapped.u_gradient;
    vec2 dv = mapped.v_gradient;
    vec3 dz = mapped.depth_gradient;
    // The depth's gradient along the receiver's plane, first by light-space x and y, then by texel.
    vec2 along = dz.xy - dz.z * surface.slope;
    vec2 gradient = vec2(along.x * dv.y - along.y * dv.x, along.y * du.x - along.x * du.y) / (du.x * dv.y - du.y * dv.x);
    float bias = (antumbra_map_lookup.slack / mapped.texels_per_unit + surface.tolerance) * surface.secant;

    // A warp's texels are oblong: the lift is as many of them along the normal, whichever way that is.
    vec2 across = vec2(dot(du, surface.lift.xy), dot(dv, surface.lift.xy));
    float lift_scale = length(surface.lift.xy) / max(length(across), 1e-20);

    AntumbraProbe probe = antumbra_probe(surface, mapped.texel + across * lift_scale, antumbra_map_lookup.size);
    probe.layer = float(layer);
    probe.depth = mapped.depth + dot(dz, surface.lift) * lift_scale - abs(dz.z) * bias - antumbra_map_lookup.depth_step;
    probe.gradient = gradient;
    return antumbra_filter_map(probe);
}

void antumbra_visit_maps(inout AntumbraDebug result, AntumbraPoint at) {
    if (antumbra_is_spared(result, antumbra_map_lookup.drawn)) {
        return;
    }
    uint layer = 0u;
    while (layer < antumbra_map_lookup.layer_count && at.view_depth > antumbra_map_lookup.layers[layer].far) {
        layer++;
    }
    float size = antumbra_map_lookup.size;
    float shadow = 0.0;
    float texels_per_unit = 0.0;
    for (float rest = 1.0; rest > 0.0 && layer < antumbra_map_lookup.layer_count; layer++) {
        AntumbraMapped mapped = antumbra_map(antumbra_map_lookup.layers[layer], at.surface.position);
        if (mapped.w > 0.0 && antumbra_inside(vec4(0.0, 0.0, size, size), mapped.texel)) {
            float weight = rest * antumbra_fade(antumbra_map_lookup.layers[layer].fade, at.view_depth);
            shadow += weight * antumbra_layer_shadow(layer, mapped, at.surface);
            rest -= weight;
            if (result.cascade < 0) {
                result.cascade = int(layer);
                texels_per_unit = mapped.texels_per_unit;
            }
        }
    }
    if (result.cascade >= 0) {
        antumbra_darken(result, shadow, texels_per_unit, -1);
    }
}

#endif
