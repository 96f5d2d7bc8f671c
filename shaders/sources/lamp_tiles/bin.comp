#version 450
// For each tile: enters it in the cells of its lamp's faces that it covers.
#include "sources/lamp_tiles/tiling.glsl"
#include "view/lamps/region.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS_REQUESTS(0);
READS(1, AntumbraLampTile tiles[]);
WRITES(2, AntumbraLamp lamps[]);
WRITES(3, uint grid[]);

#include "view/grid.glsl"

// A tile's rectangle on a face. Its low end is past its high end if it is not on it.
vec4 rect_on(AntumbraSight face, AntumbraSight own, vec4 rect) {
    if (own.half_side != 0.0) {
        return rect;
    }
    // Every ray is at least 1 long, and one through the face has a w of over half its length.
    const float LEAST_W = 0.25;
    vec4 found = vec4(1e30, 1e30, -1e30, -1e30);
    vec4 last = antumbra_project(face, ray_of(own, rect.xw));
    for (int i = 0; i < 4; i++) {
        vec4 next = antumbra_project(face, ray_of(own, mix(rect.xy, rect.zw, bvec2(i == 1 || i == 2, i >= 2))));
        if (next.w >= LEAST_W) {
            found = vec4(min(found.xy, next.xy / next.w), max(found.zw, next.xy / next.w));
        }
        if (next.w >= LEAST_W != last.w >= LEAST_W) {
            vec2 crossing = mix(last.xy, next.xy, (LEAST_W - last.w) / (next.w - last.w)) / LEAST_W;
            found = vec4(min(found.xy, crossing), max(found.zw, crossing));
        }
        last = next;
    }
    return found + 1e-6 * WHOLE_FACE;
}

// The first of the cells that a rectangle covers, and how many there are each way.
ivec4 cells_of(vec4 rect, uint level) {
    ivec2 first = antumbra_lamp_cell(rect.xy, level);
    bool is_on_face = all(lessThanEqual(max(rect.xy, -1.0), min(rect.zw, 1.0)));
    return ivec4(first, is_on_face ? antumbra_lamp_cell(rect.zw, level) - first + 1 : ivec2(0));
}

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= request_count || tiles[index].size == 0) {
        return;
    }
    AntumbraLampTile tile = tiles[index];
    // Other invocations write its levels.
    AntumbraLamp lamp;
    lamp.direction = lamps[tile.lamp].direction;
    lamp.axis_x = lamps[tile.lamp].axis_x;
    lamp.half_side = lamps[tile.lamp].half_side;
    vec4 rect = tile.rect + WHOLE_FACE * tile.fringe;
    mat3x4 rects[2];
    uint faces = faces_of(lamp);
    for (uint face = 0; face < faces; face++) {
        rects[face / 3][face % 3] = rect_on(antumbra_face_sight(lamp, face), sight_of(tile, lamp), rect);
    }

    // The finest level at which its entries suffice.
    uint level = 0;
    for (; level + 1 < ANTUMBRA_LAMP_GRID_LEVELS; level++) {
        int count = 0;
        for (uint face = 0; face < faces; face++) {
            ivec4 cells = cells_of(rects[face / 3][face % 3], level + 1);
            count += cells.z * cells.w;
        }
        if (count > ANTUMBRA_CELLS) break;
    }
    uint entry = 1 + index * ANTUMBRA_CELLS;
    uint end = entry + ANTUMBRA_CELLS;
    for (uint face = 0; face < faces; face++) {
        ivec4 cells = cells_of(rects[face / 3][face % 3], level);
        for (int i = 0; i < cells.z * cells.w && entry < end; i++, entry++) {
            ivec2 cell = cells.xy + ivec2(i % cells.z, i / cells.z);
            enter_in_cell(entry, antumbra_lamp_cell_hash(tile.lamp * ANTUMBRA_FACES + face, cell, level), tiling.bucket_mask);
        }
    }
    atomicOr(lamps[tile.lamp].grid_levels, 1u << level);
}
