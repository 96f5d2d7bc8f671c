// The lookup of the pages.
//
// The map has levels whose texels double. Each level is cut into square pages on a lattice that is fixed
// in the world, and the page table has a window of each. A page repeats a border of its neighbours'
// texels, as wide as the filter, so that a lookup stays within one page.
#ifndef ANTUMBRA_PAGES_GLSL
#define ANTUMBRA_PAGES_GLSL

#include "antumbra_types.glsl"

#define ANTUMBRA_PAGE_LEVELS 32
// The last share of a level's distances, in which it fades into the next.
#define ANTUMBRA_PAGE_BLEND 0.125

// What the table says of a page.
#define ANTUMBRA_PAGE_ABSENT 0u // ask the next level
#define ANTUMBRA_PAGE_EMPTY 1u  // nothing casts on it
#define ANTUMBRA_PAGE_KEPT 2u
#define ANTUMBRA_PAGE_DRAWN 3u // in this frame

struct AntumbraPageEntry {
    uint spot;         // its corner in the pool and its state: x | y << 14 | state << 28
    float top;         // light-space z at depth 0
    float depth_scale; // depth = (top - z) * depth_scale
    float slack;       // how far the meshes that were drawn may stand off the true surfaces
};

struct AntumbraPageWindow {
    vec2 eye;   // in pages from the window's corner
    uint size;  // width | height << 16
    uint first; // in the table
};

struct AntumbraPageScale {
    vec4 growth;  // a texel should be x + y * distance wide, or (distance - z) * w if that is more
    float least;  // and never less than this; all in texels of level 0
    float radial; // 1 if the distance is from the eye, 0 if it is the view depth
    int finest;   // a texel of level 0 is 2^finest wide
    float inner;  // the texels along a page's side, without its border
};

struct AntumbraPageLookup {
    AntumbraPageScale scale;
    float border;
    float pool_size;
    float coarsening; // in levels
    float ceiling;    // light-space z above all casters
    uint first;       // the levels in use
    uint end;
    vec2 padding;
    AntumbraPageWindow windows[ANTUMBRA_PAGE_LEVELS];
};

// The level that suits the screen at a distance, with its fraction.
float antumbra_page_level(AntumbraPageScale scale, float away) {
    float texel = max(scale.growth.x + scale.growth.y * away, (away - scale.growth.z) * scale.growth.w);
    return log2(max(texel, scale.least));
}

// Distance, unlike view depth, stays the same as the camera turns.
float antumbra_page_distance(AntumbraPageScale scale, vec3 position, float view_depth) {
    return scale.radial != 0.0 ? length(position) : view_depth;
}

float antumbra_page_texels_per_unit(AntumbraPageScale scale, uint level) {
    return uintBitsToFloat(uint(127 - scale.finest - int(level)) << 23);
}

#endif

// The library's own passes, and the receivers' block, need only the part above.
#ifdef ANTUMBRA_LOOKUPS

ANTUMBRA_BUFFER(10, AntumbraPageTable, AntumbraPageEntry, antumbra_page_table);
ANTUMBRA_IMAGE(11, antumbra_pool);

vec4 antumbra_pool_depths(vec2 corner) {
    return ANTUMBRA_DEPTHS(antumbra_pool, corner / antumbra_page_lookup.pool_size);
}

ANTUMBRA_DEFINE_PLANE_FILTER(antumbra_filter_pool, antumbra_pool_depths, ANTUMBRA_DEPTH_STEP)

// A receiver in one level.
struct AntumbraPageSpot {
    uint state;
    vec2 within; // its page, from 0 to 1
    AntumbraProbe probe;
};

AntumbraPageSpot antumbra_page_spot(uint level, AntumbraSurface surface) {
    float inner = antumbra_page_lookup.scale.inner;
    float texels_per_unit = antumbra_page_texels_per_unit(antumbra_page_lookup.scale, level);
    vec3 position = surface.position + surface.lift / texels_per_unit;
    AntumbraPageWindow window = antumbra_page_lookup.windows[level];
    vec2 place = position.xy * (texels_per_unit / inner) + window.eye;
    vec2 page = floor(place);
    vec2 size = vec2(float(window.size & 0xffffu), float(window.size >> 16));

    AntumbraPageSpot spot;
    spot.state = ANTUMBRA_PAGE_ABSENT;
    spot.within = place - page;
    spot.probe = antumbra_probe(surface, vec2(0.0, 0.0), antumbra_page_lookup.pool_size);
    // Stated so that a NaN is outside.
    if (page.x >= 0.0 && page.y >= 0.0 && page.x < size.x && page.y < size.y) {
        AntumbraPageEntry entry = antumbra_page_table[window.first + uint(page.y * size.x + page.x)];
        float depth = (entry.top - position.z) * entry.depth_scale;
        // A page's depth spans its receivers. The last level's spans all casters, and so serves any.
        if ((depth >= 0.0 && depth <= 1.0) || level + 1u == antumbra_page_lookup.end) {
            spot.state = entry.spot >> 28;
        }
        vec2 corner = vec2(float(entry.spot & 0x3fffu), float((entry.spot >> 14) & 0x3fffu));
        float bias = (entry.slack + surface.tolerance) * surface.secant;
        spot.probe.texel = corner + antumbra_page_lookup.border + spot.within * inner;
        spot.probe.depth = depth - bias * entry.depth_scale - ANTUMBRA_DEPTH_STEP;
        spot.probe.gradient = surface.slope * (entry.depth_scale / texels_per_unit);
        spot.probe.deepest = 1.0 - ANTUMBRA_DEPTH_STEP;
    }
    return spot;
}

// The first level to ask, with the fraction that blends it into the next. Past the last if none can shadow.
float antumbra_pages_start(AntumbraPoint at) {
    if (at.surface.position.z > antumbra_page_lookup.ceiling || antumbra_page_lookup.end == 0u) {
        return float(ANTUMBRA_PAGE_LEVELS);
    }
    float away = antumbra_page_distance(antumbra_page_lookup.scale, at.relative, at.view_depth);
    float level = antumbra_page_level(antumbra_page_lookup.scale, away) + antumbra_page_lookup.coarsening;
    return clamp(level, float(antumbra_page_lookup.first), float(antumbra_page_lookup.end - 1u));
}

void antumbra_visit_pages(inout AntumbraDebug result, AntumbraPoint at) {
    float start = antumbra_pages_start(at);
    float weight = min((floor(start) + 1.0 - start) / ANTUMBRA_PAGE_BLEND, 1.0);
    float shadow = 0.0;
    float texels_per_unit = 0.0;
    float rest = 1.0;
    for (uint level = uint(start); rest > 0.0 && level < antumbra_page_lookup.end; level++) {
        AntumbraPageSpot spot = antumbra_page_spot(level, at.surface);
        if (spot.state >= ANTUMBRA_PAGE_KEPT) {
            shadow += rest * weight * antumbra_filter_pool(spot.probe);
            texels_per_unit = max(texels_per_unit, antumbra_page_texels_per_unit(antumbra_page_lookup.scale, level));
        }
        rest -= spot.state == ANTUMBRA_PAGE_ABSENT ? 0.0 : rest * weight;
        weight = 1.0;
    }
    if (texels_per_unit != 0.0) {
        antumbra_darken(result, shadow > 0.9999 ? 1.0 : shadow, texels_per_unit, -1);
    }
}

AntumbraPageDebug antumbra_pages_debug(AntumbraPoint at) {
    AntumbraPageDebug result;
    result.texel_size = 0.0;
    result.drawn = false;
    result.within = vec2(0.0, 0.0);
    uint state = ANTUMBRA_PAGE_ABSENT;
    for (uint level = uint(antumbra_pages_start(at)); state == ANTUMBRA_PAGE_ABSENT && level < antumbra_page_lookup.end; level++) {
        AntumbraPageSpot spot = antumbra_page_spot(level, at.surface);
        state = spot.state;
        if (state >= ANTUMBRA_PAGE_KEPT) {
            result.texel_size = 1.0 / antumbra_page_texels_per_unit(antumbra_page_lookup.scale, level);
            result.drawn = state == ANTUMBRA_PAGE_DRAWN;
            result.within = spot.within;
        }
    }
    return result;
}

#endif
