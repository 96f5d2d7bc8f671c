// What a source that can be soft tells its filter, and what it finds at each tap.
#ifndef ANTUMBRA_SOFT_TAPS_GLSL
#define ANTUMBRA_SOFT_TAPS_GLSL

// Lengths are across the light. A gap is how much nearer to the light a blocker is than the receiver.
struct AntumbraKernel {
    vec2 softness; // for antumbra_penumbra
    vec2 gaps;     // the least and the greatest that the source's blockers can have
    float texel;
    float grain; // below which no detail shows: a texel or a pixel
    float least; // the radius that blurs as the view's filter does
    float most_taps;
    float weight; // of the source's shadow
    bool is_map;  // whether taps that all find a blocker show an umbra, as those held inside a tile do not
};

AntumbraKernel antumbra_kernel(vec2 softness, vec2 gaps, float texel, float pixel, bool is_map) {
    AntumbraKernel kernel;
    kernel.softness = softness;
    kernel.gaps = gaps;
    kernel.texel = texel;
    kernel.grain = max(texel, pixel);
    kernel.least = max(antumbra_view.filter_radius - 0.4, 0.0) * texel;
    kernel.most_taps = 512.0;
    kernel.weight = 1.0;
    kernel.is_map = is_map;
    return kernel;
}

struct AntumbraTap {
    vec2 offset;
    float radius; // of the search or the filter at this tap, which says how coarse a texel may be
    float dither; // from 0 to 1, and evenly spread over the taps
    bool searches;
};

// By the golden angle.
vec2 antumbra_next_turn(vec2 direction) {
    return vec2(dot(direction, vec2(-0.7373689, -0.6754903)), dot(direction, vec2(0.6754903, -0.7373689)));
}

// What a tap finds in its four texels.
struct AntumbraBlockers {
    float shadow; // as a bilinear fetch would weigh them
    float count;
    float gap; // the greatest
};

AntumbraBlockers antumbra_no_blockers() {
    AntumbraBlockers found;
    found.shadow = 0.0;
    found.count = 0.0;
    found.gap = 0.0;
    return found;
}

// `depths` are those around the probe's texel, and a texel at the depth `own` would have no gap.
AntumbraBlockers antumbra_blockers(AntumbraProbe probe, vec4 depths, float shallowest, float own, float gap_per_depth) {
    vec4 plane = clamp(antumbra_plane_at(probe, antumbra_corner(probe.texel)), shallowest, probe.deepest);
    vec4 blocked = 1.0 - step(plane, depths);
    vec4 gaps = blocked * (own - depths);
    AntumbraBlockers found;
    found.shadow = antumbra_weigh(blocked, probe.texel);
    found.count = blocked.x + blocked.y + blocked.z + blocked.w;
    found.gap = max(max(max(gaps.x, gaps.y), max(gaps.z, gaps.w)), 0.0) * gap_per_depth;
    return found;
}

// A tile of the sun or of a lamp, as its taps read it.
struct AntumbraSoftTile {
    AntumbraProbe probe;
    vec4 texels; // for a unit of a tap's x, and for one of its y
    float depth; // the receiver's, with no bias
    float gap_per_depth;
};

// It follows the receiver's plane only toward the light, as nothing deeper is a blocker.
AntumbraProbe antumbra_tile_tap_probe(AntumbraSoftTile tile, AntumbraTap tap) {
    AntumbraProbe probe = tile.probe;
    vec2 texel = probe.texel + tile.texels.xy * tap.offset.x + tile.texels.zw * tap.offset.y;
    // The search stays inside the empty border, so that it cannot miss a thin caster.
    float inset = tap.searches ? 1.0 : 0.0;
    probe.texel = clamp(texel, probe.window.xy + inset, probe.window.zw - inset);
    probe.depth += min(dot(probe.gradient, probe.texel - tile.probe.texel), 0.0);
    return probe;
}

#endif
