// The lookup of the lamps' pages.
//
// Each face is a quadtree whose leaves are pages, and has one small page of its own: its root. A page
// repeats a border of its neighbours' texels, past the face's edge too, so a lookup stays within one page.
// The pool holds nearness as a float, whose steps are the same share of every distance.
#ifndef ANTUMBRA_LAMP_PAGES_GLSL
#define ANTUMBRA_LAMP_PAGES_GLSL

#include "antumbra_lamp.glsl"

// What the table says of a node.
#define ANTUMBRA_NODE_LIT 0u   // nothing in it shadows what is in view
#define ANTUMBRA_NODE_ROOT 1u  // ask the face's root
#define ANTUMBRA_NODE_SPLIT 2u // ask one of four children
#define ANTUMBRA_NODE_PAGE 3u

// The table has one for each face's root, and then one for each node. The first nodes are the faces.
struct AntumbraLampEntry {
    uint link;   // its kind << 30, and its first child's entry or its corner in the pool: x | y << 14
    float slack; // how far the meshes that were drawn may stand off the true surfaces, over w
};

struct AntumbraLampPageLookup {
    uint faces; // that the pool has roots for, or 0 while there is no pool
    float pool_size;
    float border;
    float bulb; // the distance from a lamp at depth 1
    float page_inner; // the texels along a page's side, without its border
    float root_inner;
    float depth_step; // of the pool's format, if that is not a float
    float padding;
};

// A page's depth is x + y * nearness. An empty texel is 0.
vec2 antumbra_lamp_depth_line(AntumbraSight sight, float bulb) {
    return sight.half_side != 0.0 ? vec2(0.5, 0.5) : vec2(0.0, bulb);
}

#endif

// The library's own passes, and the receivers' block, need only the part above.
#ifdef ANTUMBRA_LOOKUPS

ANTUMBRA_BUFFER(15, AntumbraLampTable, AntumbraLampEntry, antumbra_lamp_table);
ANTUMBRA_IMAGE(16, antumbra_lamp_pool);

// Negated, so that they grow with distance as the filter expects.
vec4 antumbra_lamp_pool_depths(vec2 corner) {
    return -ANTUMBRA_DEPTHS(antumbra_lamp_pool, corner / antumbra_lamp_page_lookup.pool_size);
}

ANTUMBRA_DEFINE_PLANE_FILTER(antumbra_filter_lamp_pool, antumbra_lamp_pool_depths, -0.999999)

float antumbra_lamp_pages_shadow(AntumbraLampPoint at) {
    if (at.face >= antumbra_lamp_page_lookup.faces) {
        return 0.0;
    }
    AntumbraSurface surface = antumbra_lamp_surface(at, at.sight, antumbra_project(at.sight, at.offset));
    vec2 centre = vec2(0.0, 0.0);
    float radius = 1.0;
    float inner = antumbra_lamp_page_lookup.page_inner;
    AntumbraLampEntry entry = antumbra_lamp_table[antumbra_lamp_page_lookup.faces + at.face];
    while (entry.link >> 30 == ANTUMBRA_NODE_SPLIT) {
        vec2 high = step(centre, surface.position.xy);
        centre += (high - 0.5) * radius;
        radius *= 0.5;
        entry = antumbra_lamp_table[(entry.link & 0x3fffffffu) + uint(high.x + 2.0 * high.y)];
    }
    if (entry.link >> 30 == ANTUMBRA_NODE_ROOT) {
        entry = antumbra_lamp_table[at.face];
        centre = vec2(0.0, 0.0);
        radius = 1.0;
        inner = antumbra_lamp_page_lookup.root_inner;
    }
    if (entry.link >> 30 != ANTUMBRA_NODE_PAGE) {
        return 0.0;
    }
    float texels_per_unit = 0.5 * inner / radius;
    vec2 corner = vec2(float(entry.link & 0x3fffu), float((entry.link >> 14) & 0x3fffu));
    vec2 texel = corner + antumbra_lamp_page_lookup.border + (surface.position.xy - centre + radius) * texels_per_unit;
    vec2 depth_line = antumbra_lamp_depth_line(at.sight, antumbra_lamp_page_lookup.bulb);
    float nearness = surface.position.z + (entry.slack + surface.tolerance) * surface.secant;

    AntumbraProbe probe = antumbra_probe(surface, texel, antumbra_lamp_page_lookup.pool_size);
    // With a few roundings of a float to spare.
    probe.depth = (depth_line.x + depth_line.y * nearness) * -1.0000005 - antumbra_lamp_page_lookup.depth_step;
    probe.gradient = surface.slope * (depth_line.y / texels_per_unit);
    probe.deepest = 0.0;
    return antumbra_filter_lamp_pool(probe);
}

#endif
