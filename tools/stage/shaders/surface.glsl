// The surface that a sample sees, as the surface pass leaves it in three images:
//   0: its position, relative to the frame's origin, and its geometric normal
//   1: its caster, and its shading normal
//   2: its colour

const uint NONE = 0xffffffffu;
// In place of the geometric normal. packSnorm2x16 never makes it.
const uint SKY = 0x80008000u;

// Folds the sphere's lower half over the corners of a square. The six axes come back exactly.
vec2 fold(vec2 at) {
    return (1.0 - abs(at.yx)) * mix(vec2(1.0), vec2(-1.0), lessThan(at, vec2(0.0)));
}

uint pack_normal(vec3 normal) {
    normal /= abs(normal.x) + abs(normal.y) + abs(normal.z);
    return packSnorm2x16(normal.y < 0.0 ? fold(normal.xz) : normal.xz);
}

vec3 unpack_normal(uint bits) {
    vec2 at = unpackSnorm2x16(bits);
    float up = 1.0 - abs(at.x) - abs(at.y);
    at = up < 0.0 ? fold(at) : at;
    return normalize(vec3(at.x, up, at.y));
}
