// The penumbra of a light that has a size, for every source that can have one.
//
// A source first searches around the receiver for blockers. Their distance gives the penumbra's radius, and
// a filter of that radius gives the share of the light's disc that they hide. Both take their taps on fixed
// spirals, so there is no grain, and take more as the penumbra grows on the screen, so there are no bands.
#ifndef ANTUMBRA_SOFT_GLSL
#define ANTUMBRA_SOFT_GLSL

// Lengths are across the light. A gap is how much nearer to the light a blocker is than the receiver.
struct AntumbraKernel {
    vec2 softness; // for antumbra_penumbra
    vec2 gaps;     // the least and the greatest that the source's blockers can have
    float texel;
    float pixel;
    float most_taps;
    bool is_one_caster; // or else a map of many, at any distances
};

struct AntumbraTap {
    vec2 offset;
    float radius; // of the search or the filter at this tap, which says how coarse a texel may be
    float dither; // from 0 to 1, and evenly spread over the taps
    bool searches;
};

// What a tap finds in its four texels.
struct AntumbraBlockers {
    float shadow; // as a bilinear fetch would weigh them
    float count;
    float gap; // the greatest
};

// The part of the light's disc that one source hides.
struct AntumbraCover {
    float share;
    vec2 moment; // the share times its centre, in a disc of radius 1
};

AntumbraKernel antumbra_kernel(vec2 softness, vec2 gaps, float texel, float pixel, bool is_one_caster) {
    AntumbraKernel kernel;
    kernel.softness = softness;
    kernel.gaps = gaps;
    kernel.texel = texel;
    kernel.pixel = pixel;
    kernel.most_taps = 128.0;
    kernel.is_one_caster = is_one_caster;
    return kernel;
}

AntumbraTap antumbra_soft_tap(vec2 offset, float radius, float dither, bool searches) {
    AntumbraTap tap;
    tap.offset = offset;
    tap.radius = radius;
    tap.dither = dither;
    tap.searches = searches;
    return tap;
}

// `depths` are those around the probe's texel, and a texel at the depth `own` would have no gap.
AntumbraBlockers antumbra_blockers(AntumbraProbe probe, vec4 depths, float shallowest, float own, float gap_per_depth) {
    vec4 plane = clamp(antumbra_plane_at(probe, antumbra_corner(probe.texel)), shallowest, probe.deepest);
    vec4 blocked = 1.0 - step(plane, depths);
    vec4 gaps = blocked * (own - depths);
    AntumbraBlockers found;
    found.shadow = antumbra_weigh(blocked, probe.texel);
    found.count = blocked.x + blocked.y + blocked.z + blocked.w;
    found.gap = max(max(gaps.x, gaps.y), max(gaps.z, gaps.w)) * gap_per_depth;
    return found;
}

AntumbraBlockers antumbra_no_blockers() {
    AntumbraBlockers found;
    found.shadow = 0.0;
    found.count = 0.0;
    found.gap = 0.0;
    return found;
}

// By the golden angle.
vec2 antumbra_next_turn(vec2 direction) {
    return vec2(dot(direction, vec2(-0.7373689, -0.6754903)), dot(direction, vec2(0.6754903, -0.7373689)));
}

// How much of the light's disc a tap of the search stands for. One that is outside the cone toward the light
// counts for little, but for something: its caster may go on into the cone.
float antumbra_search_weight(float away, float penumbra, float grain) {
    float within = (away + grain) / (penumbra + grain);
    within *= within;
    return within / (1.0 + within * within * within);
}

// Defines `AntumbraCover name(Source, AntumbraKernel)`, given `AntumbraBlockers fetch(Source, AntumbraTap)`.
//
// The search has as many taps in each octave of its radius, since a near blocker matters only close by. In a
// map, the filter may meet a blocker that is too near to be in the cone. That tap cannot tell what lies
// beyond it, and is left out. To count it as lit would let light through a roof.
#define ANTUMBRA_DEFINE_SOFT_FILTER(name, Source, fetch) \
    AntumbraCover name(Source source, AntumbraKernel kernel) { \
        float grain = max(kernel.texel, kernel.pixel); \
        float least = max(antumbra_view.filter_radius - 0.4, 0.0) * kernel.texel; \
        float narrowest = antumbra_penumbra(kernel.softness, kernel.gaps.x); \
        float widest = antumbra_penumbra(kernel.softness, kernel.gaps.y); \
        float octaves = log2(1.0 + ANTUMBRA_SEARCH_REACH * widest / grain); \
        float per_octave = clamp(1.5 * octaves, 2.0, kernel.is_one_caster ? 6.0 : 8.0); \
        bool searches = widest - narrowest > max(0.25 * widest, grain); \
        float count = searches ? ceil(min(per_octave * octaves, 64.0)) : 0.0; \
        float away = ANTUMBRA_SEARCH_REACH * widest + least; \
        float shrink = exp2(-1.0 / per_octave); \
        vec2 direction = vec2(1.0, 0.0); \
        vec2 sum = vec2(0.0, 0.0); \
        float blocked = 0.0; \
        for (float i = 0.0; i < count; i++) { \
            away *= i + 1.0 < count ? shrink : 0.0; \
            AntumbraBlockers found = fetch(source, antumbra_soft_tap(direction * away, 1.5 * away, 0.5, true)); \
            float penumbra = antumbra_penumbra(kernel.softness, found.gap); \
            sum += found.count * antumbra_search_weight(away, penumbra, grain) * vec2(penumbra, 1.0); \
            blocked += found.count; \
            direction = antumbra_next_turn(direction); \
        } \
        bool is_umbra = searches && !kernel.is_one_caster && blocked == 4.0 * count; \
        bool is_lit = searches && blocked == 0.0 && narrowest < 0.5 * widest; \
        float radius = length(vec2(sum.y > 0.0 ? sum.x / sum.y : 0.5 * (narrowest + widest), least)); \
        count = is_umbra || is_lit ? 0.0 : min(4.0 + 2.5 * radius / grain + radius / kernel.texel, kernel.most_taps); \
        direction = vec2(1.0, 0.0); \
        vec3 all_taps = vec3(0.0, 0.0, 0.0); \
        vec3 hidden = vec3(0.0, 0.0, 0.0); \
        for (float j = 0.0; j < count; j++) { \
            float along = sqrt(min((j + 0.5) / count, 1.0)); \
            AntumbraBlockers found = fetch(source, antumbra_soft_tap(direction * (along * radius), radius, fract(0.7548777 * j), false)); \
            float cone = kernel.softness.x * found.gap + least + grain; \
            float known = kernel.is_one_caster ? 1.0 : clamp(3.0 * cone / (along * radius + grain) - 1.0, 0.0, 1.0); \
            vec3 tap = vec3(direction * along, 1.0) * min(count - j, 1.0); \
            all_taps += tap * (1.0 - found.shadow * (1.0 - known)); \
            hidden += tap * (found.shadow * known); \
            direction = antumbra_next_turn(direction); \
        } \
        AntumbraCover cover; \
        cover.share = is_lit ? 0.0 : hidden.z >= 0.9999 * all_taps.z ? 1.0 : hidden.z / all_taps.z; \
        cover.moment = (hidden.xy - cover.share * all_taps.xy) / max(all_taps.z, 1e-3); \
        return cover; \
    }

// A tile as its taps read it.
struct AntumbraSoftTile {
    AntumbraProbe probe;
    vec4 texels; // for a unit of a tap's x, and for one of its y
    float depth; // the receiver's, with no bias
    float gap_per_depth;
};

// The probe of one tap. It follows the receiver's plane only toward the light, as nothing deeper is a blocker.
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
