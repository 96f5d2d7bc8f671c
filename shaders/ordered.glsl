// Floats in a form whose greatest an atomic can find, starting from a buffer of zeros.

// Bits that sort as the float does, and are never 0.
uvec4 ordered_bits(vec4 value) {
    uvec4 bits = floatBitsToUint(value);
    return bits ^ (uvec4(ivec4(bits) >> 31) | 0x80000000);
}

vec4 from_ordered_bits(uvec4 bits) {
    return uintBitsToFloat(bits ^ (uvec4(ivec4(~bits) >> 31) | 0x80000000));
}
