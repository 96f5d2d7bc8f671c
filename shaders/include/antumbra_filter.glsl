// The five filters, for every source of shadow.
#ifndef ANTUMBRA_FILTER_GLSL
#define ANTUMBRA_FILTER_GLSL

// A place in a shadow image, and the receiver's plane through it.
struct AntumbraProbe {
    vec2 texel;
    vec4 window; // the first and last texel centres that may be read
    float image_size;
    float layer;
    float depth;
    vec2 gradient; // of depth, per texel
    float deepest; // the greatest depth that an empty texel leaves lit
};

// The share of a tent's area that lies before x. The tent spans -reach to reach.
float antumbra_tent_before(float x, float reach) {
    float s = clamp(x / reach, -1.0, 1.0);
    return 0.5 + s - 0.5 * s * abs(s);
}

// Along one axis, the position and the weight of one of the fetches for a sample at `texel`.
vec2 antumbra_tap(float texel, uint tap, float reach) {
    if (reach < 1.0) {
        return vec2(reach == 0.0 ? floor(texel) + 0.5 : texel, 1.0);
    }
    // One bilinear fetch weighs a pair of texels as the tent does, if it lies at their centre of mass.
    float first = floor(texel + 0.5) - (reach + 0.5) + 2.0 * float(tap);
    float start = antumbra_tent_before(first - texel, reach);
    float middle = antumbra_tent_before(first + 1.0 - texel, reach);
    float end = antumbra_tent_before(first + 2.0 - texel, reach);
    return vec2(first + 0.5 + (end - middle) / (end - start), end - start);
}

float antumbra_compare(uint source, AntumbraProbe probe, vec2 texel, float depth) {
    if (source == ANTUMBRA_PROJECTOR || antumbra_view.gathered == 0u) {
        return antumbra_fetch(source, texel / probe.image_size, probe.layer, depth);
    }
    vec2 corner = floor(texel + 0.5);
    vec2 blend = texel + 0.5 - corner;
    vec4 lit = antumbra_gather(source, corner / probe.image_size, probe.layer, depth);
    return mix(mix(lit.w, lit.z, blend.x), mix(lit.x, lit.y, blend.x), blend.y);
}

// How much of the filter is in shadow, from 0 to 1.
float antumbra_filter(uint source, AntumbraProbe probe) {
    // One depth serves the four texels of a fetch, and each may be a texel from it along the plane.
    float depth = probe.depth - abs(probe.gradient.x) - abs(probe.gradient.y);
    float shadow = 0.0;
    for (uint row = 0u; row < antumbra_view.taps; row++) {
        vec2 y = antumbra_tap(probe.texel.y, row, antumbra_view.filter_reach);
        for (uint column = 0u; column < antumbra_view.taps; column++) {
            vec2 x = antumbra_tap(probe.texel.x, column, antumbra_view.filter_reach);
            vec2 texel = vec2(x.x, y.x);
            // Casters flattened onto depth 0 must still shadow, however large the bias.
            float plane = clamp(depth + dot(probe.gradient, texel - probe.texel), ANTUMBRA_DEPTH_STEP, probe.deepest);
            texel = clamp(texel, probe.window.xy, probe.window.zw);
            shadow += x.y * y.y * (1.0 - antumbra_compare(source, probe, texel, plane));
        }
    }
    // Rounding must not keep a full shadow from ending the search.
    return shadow > 0.9999 ? 1.0 : shadow;
}

#endif
