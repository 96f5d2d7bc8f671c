// The grid across the light, through which a point finds the rectangles over it.
#ifndef ANTUMBRA_GRID_GLSL
#define ANTUMBRA_GRID_GLSL

#include "antumbra_types.glsl"

// It has 32 levels, each four times as coarse as the last. Cells are hashed into buckets, so it has no
// bounds. Its buffer holds a link to each bucket's first entry, then to each entry's next; 0 ends a list.
// Rectangle r owns the entries from 1 + r * ANTUMBRA_CELLS on, so none can run out.
#define ANTUMBRA_CELLS 16u
#define ANTUMBRA_USUAL_LEVEL 8u

// A point's cell. The only rounding is one multiplication, so a point inside a rectangle never
// falls outside the rectangle's cells.
vec2 antumbra_cell(vec2 position, vec2 cells_per_unit, uint level) {
    vec2 scale = cells_per_unit * uintBitsToFloat((127u + 2u * ANTUMBRA_USUAL_LEVEL - 2u * level) << 23);
    return floor(clamp(position * scale, -1e9, 1e9));
}

// Its low bits are the cell's bucket.
uint antumbra_cell_hash(ivec2 cell, uint level) {
    uint hash = uint(cell.x) * 0x9e3779b1u + uint(cell.y) * 0x85ebca77u + level * 0xc2b2ae3du;
    return hash ^ (hash >> 15);
}

// The bits of a link that hold its entry. The others are those of its cell's hash, so that a cell can tell its
// own entries from others in its bucket. Soft shadows would be too dark if they met a rectangle twice.
uint antumbra_entry_mask(uint bucket_mask) {
    // There are as many buckets as entries, unless the device's buffers are too small for millions of both.
    return bucket_mask < (1u << 21) ? 2u * bucket_mask + 1u : (1u << 26) - 1u;
}

#endif
