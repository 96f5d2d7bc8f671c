#version 450
// variants: columns=COLUMNS
// Enters each tile in the cells of the grid that it covers. With COLUMNS, before there are tiles, it
// enters every shadow that the survey is to look for.
#include "types.glsl"
#include "measure.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS(1, Fit fits[]);
READS(2, AntumbraTile tiles[]);
READS(3, Counters counters);
WRITES(4, uint grid[]);
WRITES(5, AntumbraFound found);

void main() {
    uint item = gl_GlobalInvocationID.x;
    // The usual tile is two cells each way: few cells to enter, and little of them left uncovered.
    vec2 cells_per_unit = 2.0 / geometric_mean(counters.log_sizes, counters.measured);
    if (item == 0) {
        found.cells_per_unit = cells_per_unit;
    }
    if (item >= view.lookup.caster_slots || !is_drawn(fits[item].verdict)) {
        return;
    }
#ifdef COLUMNS
    if (fits[item].method == METHOD_PLANAR) return;
#else
    if (fits[item].method != METHOD_TILE) return;
#endif

    vec4 rect = tiles[item].rect;
    // Each level in use costs every pixel a read, so only far smaller tiles go below the usual one.
    bool tiny = all(lessThan((rect.zw - rect.xy) * cells_per_unit, vec2(0.25)));
    uint level = tiny ? 0 : ANTUMBRA_USUAL_LEVEL;
    ivec2 first;
    ivec2 span;
    for (;; level++) {
        first = ivec2(antumbra_cell(rect.xy, cells_per_unit, level));
        ivec2 last = ivec2(antumbra_cell(rect.zw, cells_per_unit, level));
        span = clamp(last - first + 1, 1, int(ANTUMBRA_CELLS) + 1);
        if (span.x * span.y <= ANTUMBRA_CELLS || level == 31) break;
    }
    atomicOr(found.grid_levels, 1u << level);
    for (int i = 0; i < min(span.x * span.y, int(ANTUMBRA_CELLS)); i++) {
        uint bucket = antumbra_bucket(first + ivec2(i % span.x, i / span.x), level, view.lookup.bucket_mask);
        uint entry = 1 + item * ANTUMBRA_CELLS + i;
        grid[view.lookup.bucket_mask + entry] = atomicExchange(grid[bucket], entry);
    }
}
