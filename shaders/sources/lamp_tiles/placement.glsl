// How the vertex shader draws a caster into a lamp's tile.
struct AntumbraLampPlacement {
    mat4 rows; // from model space to the atlas's clip space
    vec4 rect; // of the tile inside its border, in clip space
    uvec2 padding;
    float size; // of the caster
    uint caster;
};
