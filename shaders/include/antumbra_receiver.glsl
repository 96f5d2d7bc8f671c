// The receivers' interface: ANTUMBRA_SOFT, AntumbraReceiver, antumbra_receiver, antumbra_visibility,
// antumbra_light_visibility, antumbra_needs_caster, AntumbraDebug, antumbra_debug, antumbra_atlas_depth,
// AntumbraPageDebug and antumbra_page_debug. Include antumbra.glsl or antumbra.hlsl, not this file.
//
// None of these takes a derivative, so they may be called under any condition.
#ifndef ANTUMBRA_RECEIVER_GLSL
#define ANTUMBRA_RECEIVER_GLSL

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
    uint lookups;           // tiles, pages, maps and textures that were filtered
    float texels_per_pixel; // of the darkest source, or 0 if none lies over the point
    int level;              // the level of detail in that source if it is a tile, or -1
    int cascade;            // the first layer of the scene map that was read, or -1
};

// The page that a receiver reads.
struct AntumbraPageDebug {
    float texel_size; // in world units: a power of two, or 0 if it reads none
    bool drawn;       // in this frame, rather than kept from an earlier one
    vec2 within;      // the receiver's place in it, from 0 to 1
};

#include "antumbra_sources.glsl"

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
    return antumbra_sources_need_caster();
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

    AntumbraPoint at = antumbra_point(receiver);
    antumbra_visit_sources(result, at);

    float strength = antumbra_view.strength * antumbra_fade(antumbra_view.fade, at.view_depth);
    result.visibility = 1.0 - (1.0 - result.visibility) * strength;
    result.texels_per_pixel *= at.pixel;
    return result;
}

// The share of the frame's sun that reaches a receiver: 1 where lit, down to 1 - strength. It holds no n·l.
float antumbra_visibility(AntumbraReceiver receiver) {
    return antumbra_debug(receiver).visibility;
}

// Likewise of a lamp or a further sun, given its shader id. It holds no falloff, and is 1 outside the
// light's range or cone. So is any number that is not the id of a light in this frame.
float antumbra_light_visibility(AntumbraReceiver receiver, uint light) {
    uint index = light & ((1u << ANTUMBRA_LAMP_BITS) - 1u);
    if (light == 0u || index >= antumbra_view.lamp_slots) {
        return 1.0;
    }
    AntumbraLamp lamp = antumbra_lamps[index];
    vec3 relative = receiver.position - antumbra_view.eye;
    float fade = antumbra_fade(antumbra_view.fade, dot(antumbra_view.depth_plane, vec4(relative, 1.0)));
    if (lamp.id != light || !antumbra_lamp_reaches(lamp, relative)) {
        return 1.0;
    }
    // No taps where shadows have faded out, for the reason that antumbra_surface gives.
    AntumbraLampPoint at = antumbra_lamp_point(lamp, index, relative, receiver, fade > 0.0 ? antumbra_view.taps : 0u);
    return 1.0 - antumbra_lamp_shadow(at) * lamp.strength * fade;
}

// The atlas's depth at `uv`, from 0 to 1, for drawing it in a debug view. Empty texels are 1.
float antumbra_atlas_depth(vec2 uv) {
    return antumbra_tiles_depth(uv);
}

// For drawing the pages in a debug view.
AntumbraPageDebug antumbra_page_debug(AntumbraReceiver receiver) {
    return antumbra_pages_debug(antumbra_point(receiver));
}

#endif
