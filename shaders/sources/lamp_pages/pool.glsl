// What the passes of the lamps' pages share. Each binds the pool's shape first.
//
// Every frame grows each face's quadtree anew, as finely as the camera needs it and the pool can hold. Kept
// pages then find their leaves, and the other leaves get a slot and are drawn.
#include "antumbra_lamp_pages.glsl"
#include "view/lamps/region.glsl"
#include "sources/lamp_pages/page.glsl"

// A page's rung is 0 for a face's root, 1 for the whole face, and one more for each split.
const uint ROOT_RUNG = 0;
const uint FACE_RUNG = 1;
const uint SPLITS = 15;      // that a sun's face can have
const uint LAMP_SPLITS = 12; // and a lamp's, whose far sides floats resolve less finely

// When the pool is short, all lamps' texels grow by some of these steps.
const int SPLIT_STEPS = 16;
const int OCTAVES = 22;
const int MOST_LAMP_STEPS = 352;

// A face's skyline has 2^SKYLINE_SPLITS cells each way.
const uint SKYLINE_SPLITS = 3;
const uint SKYLINE_SIDE = 8;

const uint MAX_LAMP_CHANGES = 4096;
const uint MAX_LAMP_JOBS = 32768;

// The first slots are the roots, one for each face. They lie below the other pages.
struct LampPool {
    float side;
    float border;
    uint page_side;
    uint root_side;
    uint pages_across;
    uint roots_across;
    uint roots_top;
    uint faces;
    uint pages; // that are not roots
    uint most_nodes;
    uint lamp_slots;
    uint caster_slots;
    uint capacity; // of instances
    uint clusters; // of all meshes
    float mesh_error;
    float bulb;
    vec3 origin; // of relative space, in world space
    uint keeps;  // whether any page is kept
    vec3 bounds_padding;
    uint padding;
    vec3 up;
    uint more_padding;
};

layout(binding = 0, std140) uniform PoolBlock { LampPool pool; };

// The first nodes are the faces. Four siblings start at a multiple of four.
struct Node {
    uvec2 cell;
    uint face;
    uint rung;
    uint parent;
    uint children; // the first, or NONE
    // It is a leaf under the coarsenings from `finest` to before `end`, and split under finer ones.
    int finest;
    int end;
    uint seen; // whether something in it may shadow what is in view
    uint slot; // of its page, or NONE
    uint due;  // a bit for each rung that has a page to draw, in it or below it
    uint unseen; // whether it has casters, whose shadows are all out of view
};

struct LampPlan {
    // For each round of splits: the arguments of its dispatch, and the nodes that it looks at.
    uvec4 rounds[SPLITS + 1];
    uint pages; // that are wanted and have a slot
    uint pages_drawn;
    uint lost; // roots that had no room for their instances
    int coarsening;
    int least_coarsening; // the trees hold nothing finer
    uint nodes;
    uint lacks_pairs; // whether the budget left some out
    uint granted;     // instances
    uint free_slots;
    uint idle_slots;
    uint taken_slots;
    uint refused; // whether any page was
    // The pages that each coarsening wants more than the next, and the sum of that for each octave.
    int more_pages[MOST_LAMP_STEPS];
    int more_by_octave[OCTAVES];
};

// What one frame's coarsening leaves to the next.
struct LampChoice {
    int last;   // the coarsening plus 1, or 0 before the first frame
    int strain; // the least whose pages the frame's instances are likely to serve
};

// Boxes in relative space in which kept pages are out of date.
#define CHANGES uint change_count; Box changes[]

uint slot_side(uint rung) {
    return rung == ROOT_RUNG ? pool.root_side : pool.page_side;
}

// A page's side without its border.
float span_of(uint rung) {
    return 2.0 / float(1u << max(rung, FACE_RUNG) - FACE_RUNG);
}

float texel_of(uint rung) {
    return span_of(rung) / (float(slot_side(rung)) - 2.0 * pool.border);
}

// A page's rectangle on its face, widened by so many texels.
vec4 rect_of(uvec2 cell, uint rung, float texels) {
    return vec4(cell, cell + 1) * span_of(rung) - 1.0 + WHOLE_FACE * texels * texel_of(rung);
}

uvec2 corner_of(uint slot) {
    if (slot < pool.faces) {
        return uvec2(slot % pool.roots_across, slot / pool.roots_across) * pool.root_side + uvec2(0, pool.roots_top);
    }
    return uvec2((slot - pool.faces) % pool.pages_across, (slot - pool.faces) / pool.pages_across) * pool.page_side;
}

// After the cells of all faces, each lamp has the bits of its `top`, its `peak` and its farthest caster's distance.
uint extremes_index(uint lamp) {
    return pool.lamp_slots * ANTUMBRA_FACES * SKYLINE_SIDE * SKYLINE_SIDE + 3 * lamp;
}

uint skyline_index(uint face, uvec2 cell) {
    return (face * SKYLINE_SIDE + cell.y) * SKYLINE_SIDE + cell.x;
}
