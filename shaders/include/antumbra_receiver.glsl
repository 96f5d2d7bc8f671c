// The receivers' interface: AntumbraReceiver, antumbra_receiver, antumbra_visibility,
// antumbra_needs_caster, AntumbraDebug, antumbra_debug and antumbra_atlas_depth. Include
// antumbra.glsl or antumbra.hlsl, not this file.
//
// None of these takes a derivative, so they may be called under any condition.
#ifndef ANTUMBRA_RECEIVER_GLSL
#define ANTUMBRA_RECEIVER_GLSL

#include "antumbra_sources.glsl"

#define ANTUMBRA_NO_CASTER 0xffffffffu

// A point to be shadowed. Make it with antumbra_receiver, then set any optional field.
struct AntumbraReceiver {
    vec3 position;
    vec3 normal;
    // Optional: the shader id of the caster that this surface belongs to. With it, a caster reads
    // its self-shadow in place of its own tile, and one in the projector does not darken itself.
    uint caster;
    // Optional: how far `position` may be from the true surface, in world units. Add to it when the
    // position comes from a coarse depth buffer, or from another mesh than the one that casts.
    float tolerance;
};

// What a lookup found and what it cost.
struct AntumbraDebug {
    float visibility;
    uint candidates;        // tiles whose rectangle was tested
    uint lookups;           // tiles, maps and textures that were filtered
    float texels_per_pixel; // of the darkest source, or 0 if none lies over the point
    int level;              // the level of detail in that source if it is a tile, or -1
    int cascade;            // the first layer of the scene map that was read, or -1
};

// `position` is in world space, or relative to the camera's origin if it has one. `normal` has unit
// length, and is best the triangle's own, on the side that is seen.
AntumbraReceiver antumbra_receiver(vec3 position, vec3 normal) {
    AntumbraReceiver receiver;
    receiver.position = position;
    receiver.normal = normal;
    receiver.caster = ANTUMBRA_NO_CASTER;
    // A few roundings of a float as large as the position.
    vec3 size = max(abs(position), abs(position - antumbra_view.eye));
    receiver.tolerance = max(size.x, max(size.y, size.z)) * 3e-7;
    return receiver;
}

// Whether this frame makes any use of AntumbraReceiver.caster, for hosts that would have to fetch it.
bool antumbra_needs_caster() {
    return antumbra_view.tile_count > antumbra_view.caster_slots || (antumbra_found.sources & ANTUMBRA_PROJECTOR) != 0u;
}

// Sources combine by their darkest, so that nothing darkens twice.
void antumbra_darken(inout AntumbraDebug result, float shadow, float texels_per_unit, int level) {
    if (result.lookups == 0u || 1.0 - shadow < result.visibility) {
        result.texels_per_pixel = texels_per_unit;
        result.level = level;
    }
    result.visibility = min(result.visibility, 1.0 - shadow);
    result.lookups++;
}

void antumbra_visit_tile(inout AntumbraDebug result, uint index, AntumbraSurface surface) {
    result.candidates++;
    vec4 rect = antumbra_tiles[index].rect;
    if (antumbra_inside(rect, surface.position.xy)) {
        float top = antumbra_tiles[index].top;
        if (surface.position.z < top) {
            float weight = clamp((surface.position.z - antumbra_tiles[index].end) * antumbra_tiles[index].fade_scale, 0.0, 1.0);
            float shadow = weight * antumbra_tile_shadow(index, rect, top, surface);
            antumbra_darken(result, shadow, antumbra_tiles[index].texels_per_unit, int(antumbra_tiles[index].level));
        }
    }
}

void antumbra_visit_grid(inout AntumbraDebug result, AntumbraSurface surface, uint skipped) {
    for (uint levels = antumbra_found.grid_levels; levels != 0u; levels &= levels - 1u) {
        uint level = uint(findLSB(levels));
        ivec2 cell = ivec2(antumbra_cell(surface.position.xy, antumbra_found.cells_per_unit, level));
        uint entry = antumbra_grid[antumbra_bucket(cell, level, antumbra_view.bucket_mask)];
        while (entry != 0u && result.visibility > 0.0) {
            uint index = (entry - 1u) / ANTUMBRA_CELLS;
            if (index != skipped) {
                antumbra_visit_tile(result, index, surface);
            }
            entry = antumbra_grid[antumbra_view.bucket_mask + entry];
        }
    }
}

void antumbra_visit_maps(inout AntumbraDebug result, AntumbraSurface surface, float view_depth) {
    uint layer = 0u;
    while (layer < antumbra_view.layer_count && view_depth > antumbra_view.layers[layer].far) {
        layer++;
    }
    float shadow = 0.0;
    float texels_per_unit = 0.0;
    for (float rest = 1.0; rest > 0.0 && layer < antumbra_view.layer_count; layer++) {
        AntumbraMapped mapped = antumbra_map(antumbra_view.layers[layer], surface.position);
        if (mapped.w > 0.0 && antumbra_in_map(mapped.texel)) {
            float weight = rest * antumbra_fade(antumbra_view.layers[layer].fade, view_depth);
            shadow += weight * antumbra_layer_shadow(layer, mapped, surface);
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

// As antumbra_visibility, with figures for debug views.
AntumbraDebug antumbra_debug(AntumbraReceiver receiver) {
    AntumbraDebug result;
    result.visibility = 1.0;
    result.candidates = 0u;
    result.lookups = 0u;
    result.texels_per_pixel = 0.0;
    result.level = -1;
    result.cascade = -1;

    vec3 relative = receiver.position - antumbra_view.eye;
    float view_depth = dot(antumbra_view.depth_plane, vec4(relative, 1.0));
    AntumbraSurface surface = antumbra_surface(relative, receiver.normal, receiver.tolerance,
                                               antumbra_view.light_x, antumbra_view.light_y, antumbra_view.light_z);
    bool is_caster = receiver.caster < antumbra_view.caster_slots;

    if ((antumbra_found.sources & ANTUMBRA_MAPS) != 0u) {
        antumbra_visit_maps(result, surface, view_depth);
    }
    if ((antumbra_found.sources & ANTUMBRA_PROJECTOR) != 0u) {
        vec4 projector = antumbra_found.projector;
        vec2 texel = surface.position.xy * projector.xy + projector.zw;
        bool casts_here = antumbra_tiles[is_caster ? receiver.caster : 0u].source == ANTUMBRA_PROJECTOR;
        if (antumbra_in_map(texel) && !(is_caster && casts_here)) {
            float shadow = antumbra_filter(ANTUMBRA_PROJECTOR, antumbra_map_probe(texel));
            antumbra_darken(result, shadow, max(projector.x, projector.y), -1);
        }
    }
    uint skipped = ANTUMBRA_NO_CASTER;
    if (antumbra_view.tile_count > antumbra_view.caster_slots && is_caster) {
        uint own = antumbra_view.caster_slots + receiver.caster;
        if (antumbra_tiles[own].size != 0u) {
            vec3 x = antumbra_tiles[own].axis_x;
            vec3 z = antumbra_tiles[own].axis_z;
            antumbra_visit_tile(result, own, antumbra_surface(relative, receiver.normal, receiver.tolerance, x, cross(z, x), z));
            skipped = receiver.caster;
        }
    }
    antumbra_visit_grid(result, surface, skipped);

    float strength = antumbra_view.strength * antumbra_fade(antumbra_view.fade, view_depth);
    result.visibility = 1.0 - (1.0 - result.visibility) * strength;
    result.texels_per_pixel *= antumbra_view.pixel.x + antumbra_view.pixel.y * view_depth;
    return result;
}

// The share of the light that reaches a receiver: 1 where lit, down to 1 - strength. It holds no n·l.
float antumbra_visibility(AntumbraReceiver receiver) {
    return antumbra_debug(receiver).visibility;
}

// The atlas's depth at `uv`, from 0 to 1, for drawing it in a debug view. Empty texels are 1.
float antumbra_atlas_depth(vec2 uv) {
    if ((antumbra_found.sources & ANTUMBRA_ATLAS) == 0u) {
        return 1.0;
    }
    float size = antumbra_view.atlas_size;
    return antumbra_atlas_texel(ivec2(clamp(uv * size, 0.0, size - 1.0)));
}

#endif
