// Whether values that the host wrote, or that follow from them, are within the library's limit.

// Compares bits, since a compiler may assume that a float is never NaN.
bool in_range(vec4 value) {
    return all(lessThanEqual(floatBitsToUint(value) & 0x7fffffff, uvec4(floatBitsToUint(1e10))));
}

bool in_range(mat3x4 rows) {
    return in_range(rows[0]) && in_range(rows[1]) && in_range(rows[2]);
}
