// The structs and constants that the passes share with src/layout.rs. A test holds the two together.
//
// An item is a caster's shadow. Item i belongs to the caster in slot i. When any caster has a
// self-shadow, item caster_slots + i is that.
//
// No local or shared array may have the element type and length of an array in a buffer. glslang 12
// gives both one type, with a stride, and Vulkan forbids that outside buffers.
#ifndef TYPES_GLSL
#define TYPES_GLSL

#include "antumbra_types.glsl"

const uint GROUP_SIZE = 64;
const uint MAX_LEVELS = 12;
const uint NONE = 0xffffffff;
const uint HOST_BIT = 0x80000000; // marks an index into one of the host's buffers

// Bias along the normal is BASE_SLACK texels, and ERROR_SLACK times the error of the level of detail,
// since single points stand further off than most of the surface.
const float BASE_SLACK = 0.25;
const float ERROR_SLACK = 2.0;

const uint METHOD_AUTO = 0;
const uint METHOD_TILE = 1;
const uint METHOD_MAP = 2;
const uint METHOD_PROJECTOR = 3;
const uint METHOD_PLANAR = 4;
const uint METHOD_OFF = 5;
const uint METHOD_FROM_VIEW = 6;

const uint VERDICT_DRAWN = 0;
const uint VERDICT_COARSENED = 1;
const uint VERDICT_OUT_OF_VIEW = 2;
const uint VERDICT_BEYOND_REACH = 3;
const uint VERDICT_HIDDEN = 4;
const uint VERDICT_DROPPED = 5;
const uint VERDICT_INVALID = 6;
const uint VERDICT_OFF = 7;
const uint VERDICT_ABSENT = 8;

const uint CASTER_SELF_SHADOW = 1;
const uint CASTER_FIXED_BOUNDS = 2;

const uint TERM_MORPH = 1; // its box holds a morph target's offsets
const uint TERM_LAST = 2;  // of its part

// Where a host's buffer keeps its matrices, in vec4s.
struct HostArray {
    uint first;
    uint stride;
    uint count;
    uint columns; // 1 for four columns, 0 for three rows
};

struct View {
    AntumbraView lookup;
    vec4 planes[6];       // of the frustum, in relative space, facing in
    vec4 edge_starts[12]; // of its edges
    vec4 edge_steps[12];  // unit direction, and length
    mat4 clip_from_relative;
    mat4 relative_from_clip;
    mat4 relative_from_pixel; // from (x, y, distance of the stored depth from the far end, 1)
    vec4 viewport;            // left, top, width, height
    HostArray host_transforms;
    HostArray host_joints;
    uvec4 first_target; // for each of tile, map, projector and planar
    vec3 origin;        // of relative space, in world space
    uint method;        // of casters that leave it to the view
    vec3 up;
    uint commands; // for each target
    vec3 bounds_low; // of the receivers, in relative space
    uint has_bounds;
    vec3 bounds_high;
    uint inspect;
    vec3 self_travel; // of the light of self-shadows, before it is held to each caster's angles
    float metre;
    vec2 self_angles;
    float far_depth; // 0 or 1
    float texels_per_pixel;
    float mesh_error;
    float near_hint;
    float large_caster;
    float padding;
    uint targets;
    uint surveyed; // whether there is a depth buffer
    float near;
    float plane_lift; // covers the rounding of the host's own positions
};

struct Caster {
    uint first_part;
    uint part_count; // 0 in an empty slot
    uint first_term;
    uint term_count;
    uint first_joint; // of its pose, or NONE
    uint first_weight;
    uint transform; // an index into the host's buffer, or NONE for the library's own
    uint flags;
    vec3 plane_point;
    uint method;
    vec3 plane_normal;
    uint joint_count;
    vec3 centre; // of its fixed bounds
    float priority;
    vec3 extent;
    float reach; // negative for the default
};

struct Part {
    uint mesh;
    uint first_joint; // within the pose, or NONE
    uint first_weight;
};

// A box that dynamic bounds join. A part's morph targets come before its joints.
struct Term {
    vec3 centre;
    uint source; // a joint or a weight within the pose, or NONE
    vec3 extent;
    uint flags;
};

struct Mesh {
    uint first_command;
    uint level_count;
    uint last_joint;
    uint first_vertex;
    uint first_extra; // each vertex has its further influences, then its morph offsets
    uint extra_influences;
    uint morph_targets;
    uint solid; // whether it is closed and wound outward, so that its far side need not be drawn
    float errors[MAX_LEVELS];
};

// What the passes have learnt of an item. Positions are in tile space, from the caster's origin.
struct Fit {
    vec3 low; // the caster's own box
    uint method;
    vec3 high;
    uint verdict;
    vec3 origin;   // the caster's, in tile space
    float stretch; // the most that a bind-space length grows
    vec4 seen;     // the rectangle of the box whose shadow is in view
    float far_plane;
    float nearest; // view depths between which the shadow is seen
    float farthest;
    uint surveyed; // the bits of the nearest pixel's distance past the near plane, or NONE
    int finest;    // the steps of texel size that the tile wants, and that it can bear
    int coarsest;
    float texel;
    uint rank; // of importance
    uvec3 padding;
    uint mirrored; // whether any of it may be inside out
};

// How the vertex shader places an item.
struct Placement {
    mat3x4 rows; // from model space to the atlas's clip space for a tile, else to relative space
    vec4 limit;  // a tile's clip-space rectangle, or a planar shadow's plane in relative space
};

struct Command {
    uint index_count;
    uint instance_count;
    uint first_index;
    int vertex_offset;
    uint first_instance;
};

struct Counters {
    uint verdicts[8];
    uvec2 triangles;
    uint tiles;
    uint self_tiles;
    uint tile_texels;
    uint used_texels;
    uint coarsening; // in steps
    uint instances;
    uvec4 projector;  // the greatest -x, -y, x and y of its casters, as ordered bits
    uvec2 log_sizes;  // the sum of the encoded logarithms of the binned boxes' sides
    uint measured;    // and their number
    uint unsurveyed;  // whether the depth buffer lacks a part of the viewport
};

bool is_drawn(uint verdict) {
    return verdict <= VERDICT_COARSENED;
}

// The rows of a * b, where both are the top three rows of affine transforms.
mat3x4 compose(mat3x4 a, mat3x4 b) {
    mat3x4 product = b * mat3(a);
    for (int row = 0; row < 3; row++) {
        product[row].w += a[row].w;
    }
    return product;
}

// Adds to a 64-bit counter that is kept as a uvec2.
#define ADD_WIDE(counter, low, high) \
    { \
        uint carry; \
        uaddCarry(atomicAdd(counter.x, low), low, carry); \
        if (carry + (high) != 0) atomicAdd(counter.y, carry + (high)); \
    }

// Each pass lists what it binds, in the order in which src/passes does.
#define READS(index, declaration) layout(binding = index, std430) restrict readonly buffer Input##index { declaration; }
#define WRITES(index, declaration) layout(binding = index, std430) restrict buffer Output##index { declaration; }

layout(binding = 0, std140) uniform ViewBlock { View view; };

uint slot_of(uint item) {
    return item < view.lookup.caster_slots ? item : item - view.lookup.caster_slots;
}

#endif
