// What the pages' passes share. Each binds the clipmap first.
//
// The CPU gives each level a window around all the pages that it could need, which are the candidates.
// The passes find which of them are wanted, give those a slot of the pool, and draw the ones that are new.
#include "antumbra_pages.glsl"
#include "view/types.glsl"
#include "sources/pages/page.glsl"

// When the pool is short, all levels move nearer by some of these steps. That keeps their lattices.
const int LEVEL_STEPS = 16;
const int MOST_STEPS = 512;
// Light-space z is counted in storeys of this many texels, and a page's depth spans at least so many.
const float STOREY = 128.0;
const int LEAST_STOREYS = 128;

const uint MAX_CHANGES = 16384;
const uint MAX_JOBS = 32768;

struct Window {
    ivec2 corner; // on the level's lattice
    ivec2 size;
    vec2 eye;    // in pages from the corner
    uint first;  // among the candidates
    float reach; // the greatest distance that the level may serve
    int eye_height; // the eye's light-space z, in storeys
    float eye_rise; // and the fraction of one more
    vec2 padding;
};

struct Clipmap {
    AntumbraPageScale scale;
    vec3 origin;  // of relative space, in world space
    float border; // of a page, in texels
    vec3 focus;   // where the view begins, in light space
    float around; // how many pages from there the coarse levels are kept in every direction
    uint candidates;
    uint slots;
    uint slots_across;
    int least_coarsening; // in steps: the windows hold nothing finer
    uint caster_slots;
    uint capacity; // of instances
    uint clusters; // of all meshes
    float mesh_error;
    float near_hint;
    float headroom; // the texels of depth above its receivers in which a page tells how far a blocker is
    vec2 softness;
    vec3 up;
    float floor; // the receivers' least height along that
    Window windows[ANTUMBRA_PAGE_LEVELS];
};

layout(binding = 0, std140) uniform ClipmapBlock { Clipmap clipmap; };

// What the casters and the candidates ask for.
struct Demand {
    uvec4 low;       // ordered bits of the greatest -x, -y, -z and -closeness of the casters
    uvec4 high;      // and of their greatest x, y, z and side
    uint peak;       // likewise of their greatest height, if the sun is soft
    uint unsurveyed; // whether the depth buffer lacks a part of the viewport
    int more_pages[MOST_STEPS + 2]; // that each coarsening wants than the one before
};

// What the frame settles.
struct Plan {
    uint pages; // that are wanted and have a slot
    uint pages_drawn;
    uint lost; // pages and instances that not even the last level had room for
    int coarsening;
    uint first; // the levels in use
    uint end;
    vec2 heights; // light-space z below and above all casters
    uint due_levels; // a bit for each level with pages to draw
    float peak;
    float penumbra; // the widest that a receiver can be in
    uint padding;
    uvec4 due[ANTUMBRA_PAGE_LEVELS]; // around those: the window's size less their least cell, and their greatest plus 1
};

// Under which coarsenings a candidate is wanted, and the light-space z that it must then serve.
struct Need {
    ivec2 seen; // for the view: the first step, and the one past the last
    vec2 seen_heights;
    int around_end; // for being near the focus: the step past the last
    uint padding;
};

// A candidate's holder is its slot plus 1, or this while it waits for one, or 0.
const uint WAITING = 0xffffffff;

// The rectangles in which kept pages are out of date follow the dispatch that gives each a group.
#define CHANGES uvec3 change_groups; uint change_count; vec4 changes[]

float texel_of(uint level) {
    return 1.0 / antumbra_page_texels_per_unit(clipmap.scale, level);
}

// The side of a page without its border.
float span_of(uint level) {
    return texel_of(level) * clipmap.scale.inner;
}

// From light space to pages from a window's corner.
vec2 in_window(uint level, vec2 position) {
    return position / span_of(level) + clipmap.windows[level].eye;
}

// The first and last cell of a window whose pages, widened by so many texels, meet a rectangle. The last
// is before the first if there is none.
ivec4 cells_under(uint level, vec4 rect, float texels) {
    vec2 size = vec2(clipmap.windows[level].size);
    float margin = texels / clipmap.scale.inner;
    vec2 first = clamp(in_window(level, rect.xy) - margin, vec2(0.0), size);
    vec2 last = clamp(in_window(level, rect.zw) + margin, vec2(-1.0), size - 1.0);
    return ivec4(floor(first), floor(last));
}

// The cells that a caster in this rectangle may be drawn into.
ivec4 cells_drawn(uint level, vec4 rect) {
    return cells_under(level, rect, clipmap.border + 0.5);
}

bool is_empty(ivec4 cells) {
    return any(lessThan(cells.zw, cells.xy));
}

bool in_window(uint level, ivec2 cell) {
    return all(lessThan(uvec2(cell), uvec2(clipmap.windows[level].size)));
}

uint candidate_of(uint level, ivec2 cell) {
    return clipmap.windows[level].first + cell.y * clipmap.windows[level].size.x + cell.x;
}

struct Candidate {
    uint level;
    ivec2 cell;
};

Candidate candidate_at(uint index) {
    uint level = 0;
    for (uint stride = ANTUMBRA_PAGE_LEVELS / 2; stride != 0; stride /= 2) {
        if (clipmap.windows[level + stride].first <= index) level += stride;
    }
    uint within = index - clipmap.windows[level].first;
    uint width = clipmap.windows[level].size.x;
    return Candidate(level, ivec2(within % width, within / width));
}

// A cell's rectangle in light space, widened by so many texels.
vec4 rect_of(Candidate candidate, float texels) {
    vec2 low = (vec2(candidate.cell) - clipmap.windows[candidate.level].eye) * span_of(candidate.level);
    return vec4(low, low + span_of(candidate.level)) + vec4(-1.0, -1.0, 1.0, 1.0) * texels * texel_of(candidate.level);
}

// The light-space z at a page's depth 1, and at its depth 0.
vec2 heights_of(uint level, int height, int storeys) {
    float top = float(height - clipmap.windows[level].eye_height) - clipmap.windows[level].eye_rise;
    return vec2(top - float(storeys), top) * STOREY * texel_of(level);
}

// How far the normal offset may move a lookup, in texels, and one more for rounding.
float lookup_margin() {
    return clipmap.border + 1.5;
}

// A caster's rectangle in light space.
vec4 rect_of(CasterBox box, vec3 origin) {
    return vec4(box.low.xy, box.high.xy) + origin.xyxy;
}
