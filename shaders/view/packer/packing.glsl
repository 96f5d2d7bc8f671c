// What the passes from `size` to `project` share. Needs `tiling.filter_radius`.
//
// Texel sizes come in steps of 2^(1/4). The budget adds the same number of steps to every tile, and
// tries a few such candidates at once. Tiles of about the same height form a class and lie end to
// end on a strip, in the order of their requests. The plan cuts each strip into runs of rows.
#include "view/types.glsl"
#include "view/grid_sizes.glsl"

const uint STEPS = 48;      // the most that the budget can add
const uint RANKS = 64;      // of importance
const uint CANDIDATES = 4;
const uint CLASSES = 96;
const uint MAX_RUNS = 512;

struct Run {
    uint start;  // on its class's strip
    uint end;    // tiles that start before this belong to the run
    uint corner; // x | y << 16
    uint pitch;  // the length of strip that starts in each row
    uint rows;
};

struct Packing {
    uvec2 area[STEPS];         // of the tiles that could still shrink, after that many steps
    uint smallest_area[STEPS]; // of the tiles that stop shrinking after that many
    uint ranked_area[RANKS];   // of the tiles of each rank, at their smallest
    uint steps[CANDIDATES];
    uint lengths[CANDIDATES * CLASSES];
    uint widest[CANDIDATES * CLASSES];
    uint chosen;
    uint first_run[CLASSES];
    uint end_run[CLASSES];
    Run runs[MAX_RUNS];
};

// What a request asks of the atlas.
struct Want {
    int finest;   // the step that it would like
    int coarsest; // and the last that it can bear
    uint rank;    // of importance
};

// What a request gets.
struct Spot {
    uint corner; // x | y << 16
    uint size;   // with the border: width | height << 16, or 0 for no tile
    int step;
    uint verdict;
};

struct TileCounters {
    uint tiles;
    uint self_tiles;
    uint tile_texels;
    uint used_texels;
    uint coarsening; // in steps
    GridSizes sizes;
};

float texel_of_step(int step) {
    return exp2(float(step) * 0.25);
}

// What the filter and the normal offset read around a point in view.
float seen_margin() {
    return 2.0 * tiling.filter_radius + 2.0;
}

// The texels whose centres a tile needs, first and past the last. They count from the caster's
// origin, so that they stay put when the camera or the bounds move.
vec4 tile_texels(Fit fit, int step) {
    float scale = 1.0 / texel_of_step(step);
    // `budget` and `project` must round alike, so neither may fuse these.
    precise vec2 first = floor(max(fit.low.xy * scale, fit.seen.xy * scale - seen_margin()) + 0.5);
    vec2 end = floor(min(fit.high.xy * scale, fit.seen.zw * scale + seen_margin()) + 0.5);
    return vec4(first, max(end, first + 1.0));
}

// With the border.
uvec2 tile_size(Fit fit, int step) {
    vec4 texels = tile_texels(fit, step);
    return min(uvec2(texels.zw - texels.xy) + 2, uvec2(8190));
}

uint pack_pair(uvec2 pair) {
    return pair.x | pair.y << 16;
}

uvec2 unpack_pair(uint bits) {
    return uvec2(bits & 0xffff, bits >> 16);
}

// Heights up to 16 have a class each. Above that there are eight to an octave.
uint class_of(uint height) {
    uint shift = max(findMSB(height - 1) - 3, 0);
    return shift * 8 + ((height - 1) >> shift);
}

uint height_of(uint class_index) {
    uint shift = max(class_index / 8, 1) - 1;
    return (class_index - shift * 8 + 1) << shift;
}

// Where the groups' shares of a class's strip are kept, under one candidate.
uint first_share(uint candidate, uint class_index, uint groups) {
    return (candidate * CLASSES + class_index) * groups;
}
