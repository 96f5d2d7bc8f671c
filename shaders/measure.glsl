// Floats that atomics can gather.

// Bits that sort as the float does, and are never 0.
uvec4 ordered_bits(vec4 value) {
    uvec4 bits = floatBitsToUint(value);
    return bits ^ (uvec4(ivec4(bits) >> 31) | 0x80000000);
}

vec4 from_ordered_bits(uvec4 bits) {
    return uintBitsToFloat(bits ^ (uvec4(ivec4(~bits) >> 31) | 0x80000000));
}

// A logarithm small enough that a million of them add up without overflow.
uvec2 encode_log(vec2 size) {
    return uvec2((clamp(log2(size), -40.0, 40.0) + 40.0) * 16.0);
}

vec2 geometric_mean(uvec2 encoded_logs, uint count) {
    return exp2(vec2(encoded_logs) / (16.0 * float(max(count, 1))) - 40.0);
}

// The projector's texture spans its casters, with room at the rim for the widest filter.
vec4 projector_mapping(uvec4 extremes) {
    vec4 rect = from_ordered_bits(extremes) * vec4(-1.0, -1.0, 1.0, 1.0);
    vec2 size = rect.zw - rect.xy;
    vec2 scale = (view.lookup.map_size - 10.0) / max(size, vec2(1e-3 * max(size.x, size.y) + 1e-20));
    return vec4(scale, 5.0 - rect.xy * scale);
}
