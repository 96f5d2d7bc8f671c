// Finds how far a receiver's blockers are, and so how wide their penumbrae.
//
// The taps spiral in from past the widest penumbra that the source can have, with as many in each octave,
// since a near blocker matters only close by. Blockers are sorted into two layers, so that a post keeps its
// sharp shadow in the penumbra of a tower.
#ifndef ANTUMBRA_SOFT_SEARCH_GLSL
#define ANTUMBRA_SOFT_SEARCH_GLSL

#include "antumbra_soft_taps.glsl"

// Penumbrae that differ by more than this factor are of different layers.
#define ANTUMBRA_LAYER_RATIO 2.0
// About the most that a search takes.
#define ANTUMBRA_SEARCH_TAPS 96.0

struct AntumbraSearch {
    float away; // of the next tap, or negative at the end
    vec2 direction;
    float shrink;    // the share by which each tap is closer in
    float narrowest; // the radius within which they lie evenly
    // Each layer's weighted sum of radii, and its sum of weights.
    vec2 wide;
    vec2 narrow;
    bool is_umbra; // whether every texel so far was a blocker
};

AntumbraSearch antumbra_begin_search(AntumbraKernel kernel) {
    float narrowest = antumbra_penumbra(kernel.softness, kernel.gaps.x);
    float widest = antumbra_penumbra(kernel.softness, kernel.gaps.y);
    bool is_needed = widest - narrowest > max(0.25 * widest, kernel.grain);
    AntumbraSearch search;
    search.away = is_needed ? ANTUMBRA_SEARCH_REACH * widest + kernel.least : -1.0;
    search.direction = vec2(1.0, 0.0);
    // No step is under a grain, which governs the last 30 taps or so.
    search.shrink = (1.0 + log(1.0 + ANTUMBRA_SEARCH_REACH * widest / max(narrowest, 30.0 * kernel.grain))) / ANTUMBRA_SEARCH_TAPS;
    search.narrowest = narrowest;
    // A caster that is far for its depth has a known penumbra, even if no tap finds it.
    search.wide = vec2(0.5 * (narrowest + widest), 1.0) * (!is_needed || narrowest > 0.5 * widest ? 1e-3 : 0.0);
    search.narrow = vec2(0.0, 0.0);
    search.is_umbra = is_needed && kernel.is_map;
    return search;
}

AntumbraTap antumbra_search_tap(AntumbraSearch search) {
    AntumbraTap tap;
    tap.offset = search.direction * search.away;
    tap.radius = 2.0 * search.away;
    tap.dither = 0.5;
    tap.searches = true;
    return tap;
}

void antumbra_search_on(inout AntumbraSearch search, AntumbraKernel kernel, AntumbraBlockers found) {
    float radius = antumbra_penumbra(kernel.softness, found.gap);
    float cone = radius + kernel.grain;
    // A tap stands for an area of the light's disc. Somewhat outside the cone toward the light it still counts
    // for a little, since its caster may go on into that.
    float within = (search.away + kernel.grain) / cone;
    float area = within * within;
    float weight = found.count * area * clamp(2.0 - within, 0.0, 1.0) / (1.0 + area * area * area * area);
    float widest = search.wide.x + search.wide.y * kernel.grain;
    if (weight > 0.0 && cone * search.wide.y > ANTUMBRA_LAYER_RATIO * widest) {
        search.narrow += search.wide;
        search.wide = vec2(0.0, 0.0);
    }
    bool is_narrow = ANTUMBRA_LAYER_RATIO * cone * search.wide.y < widest && search.wide.y > 0.0;
    search.narrow += vec2(radius, 1.0) * (is_narrow ? weight : 0.0);
    search.wide += vec2(radius, 1.0) * (is_narrow ? 0.0 : weight);
    search.is_umbra = search.is_umbra && found.count == 4.0;

    float stride = search.shrink * max(search.away, search.narrowest * search.narrowest / (search.away + kernel.grain));
    search.away = search.away > 0.0 ? max(search.away - max(stride, 1.2 * kernel.grain), 0.0) : -1.0;
    search.direction = antumbra_next_turn(search.direction);
}

#endif
