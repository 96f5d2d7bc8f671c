// What the library's passes leave for receivers, and the arithmetic that both sides must agree on.
//
// Relative space has the world's axes and its zero at the eye. Light space turns it so that +z
// points toward the light.
#ifndef ANTUMBRA_TYPES_GLSL
#define ANTUMBRA_TYPES_GLSL

// Sources of shadow, as bits.
#define ANTUMBRA_ATLAS 1u
#define ANTUMBRA_MAPS 2u
#define ANTUMBRA_PROJECTOR 4u

// The step of 16-bit depth. Casters end two steps before an empty texel, and receivers one.
#define ANTUMBRA_DEPTH_STEP (1.0 / 65535.0)

// A scene map or a cascade: the rows of its projection, from light space to texels and depth.
struct AntumbraLayer {
    vec4 u;
    vec4 v;
    vec4 depth;
    vec4 w;
    vec2 fade;  // its weight against the next layer, for antumbra_fade
    float near; // the view depths that read it
    float far;
};

// It starts with what seldom changes: lavapipe 22 compiles a shader anew for each value of the first word.
struct AntumbraView {
    uint taps;          // fetches along each axis
    float filter_reach; // texels that the filter sees past its sample: 0, ½, or half a tent
    uint gathered;      // whether the shader, not the sampler, must weigh the comparisons
    float map_slack;    // texels by which a mesh in a map may stand off the true surface
    vec3 light_x; // the axes of light space
    float strength;
    vec3 light_y;
    float atlas_size;
    vec3 light_z;
    float map_size;
    vec3 eye;         // in the space of the receivers' positions
    float map_step;   // the resolution of a map's depth
    vec4 depth_plane; // view depth, from relative space
    vec2 pixel;       // a pixel is pixel.x + pixel.y * view depth wide
    vec2 fade;        // of every shadow, for antumbra_fade
    uint layer_count;
    uint caster_slots;
    uint tile_count; // caster_slots, or twice that when self-shadow tiles follow the others
    uint bucket_mask;
    AntumbraLayer layers[4];
};

// What only the GPU knows about a frame.
struct AntumbraFound {
    vec4 projector; // texel = light-space xy * projector.xy + projector.zw
    vec2 cells_per_unit;
    uint grid_levels; // a bit for each level that has tiles
    uint sources;     // those that anything was drawn into
};

// A caster's place in the atlas. Tile space is light space, except for a self-shadow.
struct AntumbraTile {
    vec4 rect;         // tile-space x and y, low then high, of all that the filter can darken
    float top;         // tile-space z at depth 0
    float depth_scale; // depth = (top - z) * depth_scale
    float end;         // the shadow's weight is (z - end) * fade_scale, held to 0..1
    float fade_scale;
    uint corner; // in the atlas: x | y << 16
    uint size;   // with an empty border of one texel: width | height << 16, or 0 for no tile
    float texels_per_unit;
    float slack; // how far the mesh that was drawn may stand off the true surface
    vec3 axis_x; // of tile space, in relative space
    uint level;  // of detail: the finest among the caster's parts
    vec3 axis_z;
    uint source; // where the caster's shadow is, or 0
};

// A weight that falls from 1 to 0 with view depth.
float antumbra_fade(vec2 fade, float view_depth) {
    return clamp((fade.x - view_depth) * fade.y, 0.0, 1.0);
}

// A light-space point in a layer. Under a warp, the gradients differ from place to place.
struct AntumbraMapped {
    vec2 texel;
    float depth;
    float w;
    vec2 u_gradient;
    vec2 v_gradient;
    vec3 depth_gradient;
    float texels_per_unit; // along the finer axis
};

AntumbraMapped antumbra_map(AntumbraLayer layer, vec3 position) {
    vec4 p = vec4(position, 1.0);
    AntumbraMapped mapped;
    mapped.w = dot(layer.w, p);
    float scale = 1.0 / mapped.w;
    mapped.texel = vec2(dot(layer.u, p), dot(layer.v, p)) * scale;
    mapped.depth = dot(layer.depth, p) * scale;
    mapped.u_gradient = (layer.u.xy - mapped.texel.x * layer.w.xy) * scale;
    mapped.v_gradient = (layer.v.xy - mapped.texel.y * layer.w.xy) * scale;
    mapped.depth_gradient = (layer.depth.xyz - mapped.depth * layer.w.xyz) * scale;
    mapped.texels_per_unit = max(length(mapped.u_gradient), length(mapped.v_gradient));
    return mapped;
}

// The grid across the light has 32 levels, each four times as coarse as the last. Cells are hashed
// into buckets, so it has no bounds. Its buffer holds each bucket's first entry, then each entry's
// next; 0 ends a list. Tile t owns the entries from 1 + t * ANTUMBRA_CELLS on, so none can run out.
#define ANTUMBRA_CELLS 16u
#define ANTUMBRA_USUAL_LEVEL 8u

// A point's cell. The only rounding is one multiplication, so a point inside a rectangle never
// falls outside the rectangle's cells.
vec2 antumbra_cell(vec2 position, vec2 cells_per_unit, uint level) {
    vec2 scale = cells_per_unit * uintBitsToFloat((127u + 2u * ANTUMBRA_USUAL_LEVEL - 2u * level) << 23);
    return floor(clamp(position * scale, -1e9, 1e9));
}

uint antumbra_bucket(ivec2 cell, uint level, uint bucket_mask) {
    uint hash = uint(cell.x) * 0x9e3779b1u + uint(cell.y) * 0x85ebca77u + level * 0xc2b2ae3du;
    return (hash ^ (hash >> 15)) & bucket_mask;
}

bool antumbra_inside(vec4 rect, vec2 position) {
    vec2 room = min(position - rect.xy, rect.zw - position);
    return min(room.x, room.y) >= 0.0;
}

#endif
