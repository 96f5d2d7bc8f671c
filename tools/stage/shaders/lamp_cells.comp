#version 460
// Finds the lamps that may reach each cell of the screen, by the box around the surfaces in it.

#include "targets.glsl"
#include "lamps.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

layout(set = 0, binding = 4) writeonly buffer Cells { uint cells[]; };

bool may_reach(Lamp lamp, vec3 low, vec3 high) {
    if (lamp.is_sun) return true;
    if (distance(clamp(lamp.position, low, high), lamp.position) >= lamp.range) return false;
    if (lamp.cos_outer <= 0.0) return true;
    // The distance of the box's middle from the cone's side, against the radius of the box.
    vec3 middle = 0.5 * (low + high) - lamp.position;
    float along = dot(middle, lamp.direction), across = length(cross(middle, lamp.direction));
    float sin_outer = sqrt(1.0 - lamp.cos_outer * lamp.cos_outer);
    return across * lamp.cos_outer - along * sin_outer <= 0.5 * distance(low, high) + 1e-3 * abs(along);
}

void main() {
    ivec2 cell = ivec2(gl_GlobalInvocationID.xy), size = textureSize(positions, 0);
    ivec2 first = cell * CELL, end = min(first + CELL, size);
    if (any(greaterThanEqual(first, size))) return;

    vec3 low = vec3(3e38), high = vec3(-3e38);
    for (int y = first.y; y < end.y; y++) {
        for (int x = first.x; x < end.x; x++) {
            uvec4 surface = texelFetch(positions, ivec2(x, y), 0);
            if (surface.w == SKY) continue;
            low = min(low, uintBitsToFloat(surface.xyz));
            high = max(high, uintBitsToFloat(surface.xyz));
        }
    }

    uint count = low.x <= high.x ? lamps[0].count : 0, first_word = first_word_of(cell);
    for (uint word = 0; word < words_of_a_cell(); word++) {
        uint bits = 0;
        for (uint lamp = 32 * word; lamp < min(32 * word + 32, count); lamp++) {
            if (may_reach(lamps[lamp], low, high)) bits |= 1u << (lamp & 31);
        }
        cells[first_word + word] = bits;
    }
}
