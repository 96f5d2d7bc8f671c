#version 450
// For each pixel of the host's depth buffer: tells the shadows that fall on it how near it is.
#extension GL_EXT_samplerless_texture_functions : require
#include "types.glsl"
#include "unproject.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

layout(binding = 1) uniform texture2D depth_buffer;
layout(binding = 2, std140) uniform FoundBlock { AntumbraFound found; };
READS(3, AntumbraTile tiles[]);
READS(4, uint grid[]);
WRITES(5, Fit fits[]);
WRITES(6, Counters counters);

void main() {
    ivec4 range = pixel_range(depth_buffer);
    ivec2 pixel = range.xy + ivec2(gl_GlobalInvocationID.xy);
    if (pixel == range.xy && any(lessThan(textureSize(depth_buffer, 0), viewport_end()))) {
        counters.unsurveyed = 1;
    }
    if (any(greaterThan(pixel, range.zw))) {
        return;
    }
    float nearness = nearness_at(depth_buffer, pixel);
    if (nearness == 0.0) {
        return;
    }
    vec3 relative = unproject(pixel, nearness);
    vec3 position = relative * mat3(view.lookup.light_x, view.lookup.light_y, view.lookup.light_z);
    // Floats that are not negative sort as their bits do.
    uint distance = floatBitsToUint(max(dot(view.lookup.depth_plane, vec4(relative, 1.0)) - view.near, 0.0)) & 0x7fffffff;

    for (uint levels = found.grid_levels; levels != 0; levels &= levels - 1) {
        uint level = findLSB(levels);
        ivec2 cell = ivec2(antumbra_cell(position.xy, found.cells_per_unit, level));
        uint entry = grid[antumbra_bucket(cell, level, view.lookup.bucket_mask)];
        for (; entry != 0; entry = grid[view.lookup.bucket_mask + entry]) {
            uint item = (entry - 1) / ANTUMBRA_CELLS;
            // Reading first spares most pixels the rest. A stale value is only ever too large.
            if (distance < fits[item].surveyed && antumbra_inside(tiles[item].rect, position.xy)
                && position.z < tiles[item].top && position.z > tiles[item].end) {
                atomicMin(fits[item].surveyed, distance);
            }
        }
    }
}
