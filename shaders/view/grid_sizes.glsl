// The usual size of the rectangles that a grid is to hold, which sets the size of its cells.

struct GridSizes {
    uint log_widths; // sums of logarithms, small enough that two million add up without overflow
    uint log_heights;
    uint count;
};

// Counts a caster whose box has these sides.
#define MEASURE_FOR_GRID(sizes, sides) \
    { \
        uvec2 logs = uvec2((clamp(log2(max(sides, max((sides).x, (sides).y) / 16.0)), -40.0, 40.0) + 40.0) * 16.0); \
        atomicAdd(sizes.log_widths, logs.x); \
        atomicAdd(sizes.log_heights, logs.y); \
        atomicAdd(sizes.count, 1); \
    }

// The usual rectangle is two cells each way: few cells to enter, and little of them left uncovered.
vec2 cells_per_unit_of(GridSizes sizes) {
    return 2.0 / exp2(vec2(sizes.log_widths, sizes.log_heights) / (16.0 * float(max(sizes.count, 1))) - 40.0);
}
