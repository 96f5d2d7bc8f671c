// What every pass uses. Rust declares the structs and constants that it shares in the same folder under
// src/, and tests hold the two together.
//
// No local or shared array may have the element type and length of an array in a buffer. glslang 12
// gives both one type, with a stride, and Vulkan forbids that outside buffers.
#ifndef COMMON_GLSL
#define COMMON_GLSL

const uint GROUP_SIZE = 64;
const uint NONE = 0xffffffff;

// Each pass lists what it binds in the order in which its Rust does, and by the same names.
#define READS(index, declaration) layout(binding = index, std430) restrict readonly buffer Input##index { declaration; }
#define WRITES(index, declaration) layout(binding = index, std430) restrict buffer Output##index { declaration; }

// Adds to a 64-bit counter that is kept as a uvec2.
#define ADD_WIDE(counter, low, high) \
    { \
        uint carry; \
        uaddCarry(atomicAdd(counter.x, low), low, carry); \
        if (carry + (high) != 0) atomicAdd(counter.y, carry + (high)); \
    }

// The rows of a * b, where both are the top three rows of affine transforms.
mat3x4 compose(mat3x4 a, mat3x4 b) {
    mat3x4 product = b * mat3(a);
    for (int row = 0; row < 3; row++) {
        product[row].w += a[row].w;
    }
    return product;
}

#endif
