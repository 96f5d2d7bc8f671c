// Reads the top three rows of a matrix from one of the host's buffers, which is an array of vec4.
// A macro, since a function cannot take a buffer.
#define HOST_MATRIX(values, array, at) \
    (array.columns != 0 \
        ? transpose(mat4x3(values[at].xyz, values[at + 1].xyz, values[at + 2].xyz, values[at + 3].xyz)) \
        : mat3x4(values[at], values[at + 1], values[at + 2]))
