// The filter of a light that has a size, for every source that can be soft.
//
// For each layer that the search finds, a disc of its penumbra's radius gives the share of the light that it
// hides. The taps lie on a fixed spiral, so there is no grain, and their number follows the penumbra's width
// on the screen, so there are no bands. That number has a fraction, so no seam shows where it changes.
#ifndef ANTUMBRA_SOFT_GLSL
#define ANTUMBRA_SOFT_GLSL

#include "antumbra_soft_search.glsl"

struct AntumbraSpiral {
    float radius;
    bool is_narrow; // the layer that it is for
    float count;
    float index;
    vec2 direction;
    // Sums of the taps' places in a disc of radius 1, and of their weights.
    vec3 known;
    vec3 hidden;
};

AntumbraSpiral antumbra_begin_spiral(vec2 layer, bool is_narrow, AntumbraKernel kernel) {
    AntumbraSpiral spiral;
    spiral.radius = length(vec2(layer.x / layer.y, kernel.least));
    spiral.is_narrow = is_narrow;
    spiral.count = min(4.0 + 3.0 * spiral.radius / kernel.grain + spiral.radius / kernel.texel, kernel.most_taps);
    spiral.index = 0.0;
    spiral.direction = vec2(1.0, 0.0);
    spiral.known = vec3(0.0, 0.0, 0.0);
    spiral.hidden = vec3(0.0, 0.0, 0.0);
    return spiral;
}

vec2 antumbra_spiral_place(AntumbraSpiral spiral) {
    return spiral.direction * sqrt(min((spiral.index + 0.5) / spiral.count, 1.0));
}

AntumbraTap antumbra_spiral_tap(AntumbraSpiral spiral) {
    AntumbraTap tap;
    tap.offset = antumbra_spiral_place(spiral) * spiral.radius;
    tap.radius = spiral.radius;
    tap.dither = fract(0.7548777 * spiral.index);
    tap.searches = false;
    return tap;
}

// A tap that meets another layer cannot tell what of its own lies behind that, and is left out. To count it as
// lit would let light through a roof.
void antumbra_spiral_on(inout AntumbraSpiral spiral, AntumbraKernel kernel, AntumbraBlockers found) {
    float ratio = (antumbra_penumbra(kernel.softness, found.gap) + kernel.least + kernel.grain) / (spiral.radius + kernel.grain);
    float likeness = spiral.is_narrow ? 1.0 / ratio : ratio;
    float is_own = clamp(2.0 * ANTUMBRA_LAYER_RATIO * likeness - 1.5, 0.0, 1.0);
    vec3 tap = vec3(antumbra_spiral_place(spiral), 1.0) * min(spiral.count - spiral.index, 1.0);
    spiral.known += tap * (1.0 - found.shadow * (1.0 - is_own));
    spiral.hidden += tap * (found.shadow * is_own);
    spiral.index++;
    spiral.direction = antumbra_next_turn(spiral.direction);
}

// Returns the share that it hides. Rounding must not keep a full shadow from ending the lookup.
float antumbra_end_spiral(inout AntumbraEclipse eclipse, AntumbraSpiral spiral, AntumbraKernel kernel) {
    float share = spiral.hidden.z >= 0.9999 * spiral.known.z - 1e-4 ? 1.0 : spiral.hidden.z / spiral.known.z;
    vec2 moment = (spiral.hidden.xy - share * spiral.known.xy) / max(spiral.known.z, 1e-3);
    antumbra_add_to_eclipse(eclipse, kernel.weight * share, kernel.weight * moment);
    return kernel.weight * share;
}

// Defines `float name(inout AntumbraEclipse, Source, AntumbraKernel)`, which adds a source's layers to an eclipse
// and returns the greater of their shares. The source gives `AntumbraBlockers fetch(Source, AntumbraTap)`.
#define ANTUMBRA_DEFINE_SOFT_FILTER(name, Source, fetch) \
    float name(inout AntumbraEclipse eclipse, Source source, AntumbraKernel kernel) { \
        AntumbraSearch search = antumbra_begin_search(kernel); \
        while (search.away >= 0.0) { \
            antumbra_search_on(search, kernel, fetch(source, antumbra_search_tap(search))); \
        } \
        float shadow = search.is_umbra ? kernel.weight : 0.0; \
        uint layers = search.narrow.y > 0.0 ? 2u : search.wide.y > 0.0 ? 1u : 0u; \
        for (; layers != 0u && shadow < kernel.weight; layers--) { \
            AntumbraSpiral spiral = antumbra_begin_spiral(layers == 2u ? search.narrow : search.wide, layers == 2u, kernel); \
            while (spiral.index < spiral.count) { \
                antumbra_spiral_on(spiral, kernel, fetch(source, antumbra_spiral_tap(spiral))); \
            } \
            shadow = max(shadow, antumbra_end_spiral(eclipse, spiral, kernel)); \
        } \
        return shadow; \
    }

#endif
