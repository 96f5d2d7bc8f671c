// Fills the buffer `grid`, which antumbra_grid.glsl describes.

void enter_in_cell(uint entry, uint hash, uint bucket_mask) {
    grid[bucket_mask + entry] = atomicExchange(grid[hash & bucket_mask], entry | (hash & ~antumbra_entry_mask(bucket_mask)));
}

// Enters a rectangle in the cells that it covers. Returns the bit of their level.
uint enter_in_grid(uint index, vec4 rect, vec2 cells_per_unit, uint bucket_mask) {
    // Each level in use costs every pixel a read, so only far smaller rectangles go below the usual one.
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
    for (int i = 0; i < min(span.x * span.y, int(ANTUMBRA_CELLS)); i++) {
        enter_in_cell(1 + index * ANTUMBRA_CELLS + i, antumbra_cell_hash(first + ivec2(i % span.x, i / span.x), level), bucket_mask);
    }
    return 1u << level;
}
