// How the vertex shader draws a caster into its tile.
struct Placement {
    mat3x4 rows; // from model space to the atlas's clip space
    uint low;    // the tile's first texel inside its border: x | y << 16
    uint high;   // and the one past its last
    uint caster;
    uint padding;
};

// The least x and y of the tile in clip space, then the greatest.
vec4 antumbra_clip_rect(uint low, uint high, float atlas_size) {
    return vec4(low & 0xffff, low >> 16, high & 0xffff, high >> 16) * (2.0 / atlas_size) - 1.0;
}
