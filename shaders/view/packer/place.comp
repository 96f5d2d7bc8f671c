#version 450
// For each request: its rectangle of the atlas, if it is in view and there is room.
#include "view/packer/packer.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS_REQUESTS(0);
READS(1, Fit fits[]);
READS(2, Want wants[]);
READS(3, Packing packing);
READS(4, uvec4 sizes[]);
READS(5, uint starts[]);
WRITES(6, Spot spots[]);
WRITES(7, TileCounters counters);

// Each invocation's width and class.
shared uvec2 neighbours[GROUP_SIZE];

bool find_corner(uint class_index, out uvec2 corner) {
    uint start = starts[class_index * request_groups.x + gl_WorkGroupID.x];
    for (uint other = 0; other < gl_LocalInvocationID.x; other++) {
        uvec2 neighbour = neighbours[other];
        start += neighbour.y == class_index ? neighbour.x : 0;
    }
    for (uint i = packing.first_run[class_index]; i < packing.end_run[class_index]; i++) {
        Run run = packing.runs[i];
        if (start < run.end) {
            uint row = min((start - run.start) / run.pitch, run.rows - 1);
            corner = unpack_pair(run.corner) + uvec2(start - run.start - row * run.pitch, row * height_of(class_index));
            return true;
        }
    }
    return false;
}

void count(uint index, uvec2 size) {
    atomicAdd(counters.tile_texels, size.x * size.y);
    if (requests[index].kind == KIND_SELF) {
        atomicAdd(counters.self_tiles, 1);
    } else {
        atomicAdd(counters.tiles, 1);
        MEASURE_FOR_GRID(counters.sizes, fits[index].high.xy - fits[index].low.xy + 2.0 * fits[index].fringe);
    }
}

void main() {
    uint index = gl_GlobalInvocationID.x;
    uint verdict = index < request_count ? fits[index].verdict : NONE;
    uvec2 size = verdict == VERDICT_DRAWN ? unpack_pair(sizes[index][packing.chosen]) : uvec2(0);
    uint class_index = class_of(max(size.y, 1));
    neighbours[gl_LocalInvocationID.x] = uvec2(size.x, class_index);
    barrier();

    uvec2 corner;
    if (size.x != 0 && find_corner(class_index, corner)) {
        Want want = wants[index];
        int step = min(want.finest + int(packing.steps[packing.chosen]), want.coarsest);
        spots[index] = Spot(pack_pair(corner), pack_pair(size), step, step > want.finest ? VERDICT_COARSENED : VERDICT_DRAWN);
        count(index, size);
    } else if (index < request_count) {
        spots[index] = Spot(0, 0, 0, verdict == VERDICT_DRAWN ? VERDICT_DROPPED : verdict);
    }
}
