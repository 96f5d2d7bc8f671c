// The rectangle around the projector's casters: their greatest -x, -y, x and y, in a form that atomics
// can gather.
#include "ordered.glsl"

// The projector's texture spans its casters, with room at the rim for the widest filter.
vec4 projector_mapping(uvec4 extent, float side) {
    vec4 rect = from_ordered_bits(extent) * vec4(-1.0, -1.0, 1.0, 1.0);
    vec2 size = rect.zw - rect.xy;
    vec2 scale = (side - 10.0) / max(size, vec2(1e-3 * max(size.x, size.y) + 1e-20));
    return vec4(scale, 5.0 - rect.xy * scale);
}
