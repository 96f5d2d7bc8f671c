#version 450
// Lays the classes' strips out in the atlas, tallest first. Each invocation of the one group tries a
// candidate at a width. The finest candidate that fits wins, at the width that uses the least area.
#include "view/packer/packer.glsl"

layout(local_size_x = GROUP_SIZE) in;

WRITES(0, Packing packing);
WRITES(1, TileCounters counters);

const uint WIDTHS = GROUP_SIZE / CANDIDATES;
const uint GAPS = 8;

shared uint best;

// Free rectangles as x, y, width and height. The first is all that lies below the rows so far.
uvec4 gaps[GAPS];

// The lowest gap that suits a class, so that tall ones stay for tall classes. GAPS if none does.
uint find_gap(uint height, uint widest, uint remaining) {
    uint found = gaps[0].z >= widest && gaps[0].w >= height ? 0 : GAPS;
    uint lowest = NONE;
    for (uint i = 1; i < GAPS; i++) {
        // Each row loses the widest tile's width, which would waste a narrow gap.
        if (gaps[i].z >= clamp(remaining, widest, 2 * widest) && gaps[i].w >= height && gaps[i].w < lowest) {
            found = i;
            lowest = gaps[i].w;
        }
    }
    return found;
}

void keep_gap(uvec4 gap) {
    uint least = 1;
    for (uint i = 2; i < GAPS; i++) {
        if (gaps[i].z * gaps[i].w < gaps[least].z * gaps[least].w) least = i;
    }
    if (gap.z * gap.w > gaps[least].z * gaps[least].w) gaps[least] = gap;
}

// Returns whether everything fits. What does not gets no run, and `place` drops it.
bool lay_out(uint candidate, uint width, bool record, out uvec2 used) {
    gaps[0] = uvec4(0, 0, width, tiling.atlas_size);
    for (uint i = 1; i < GAPS; i++) {
        gaps[i] = uvec4(0);
    }
    used = uvec2(0);
    bool fits = true;
    uint runs = 0;
    for (int class_index = int(CLASSES) - 1; class_index >= 0; class_index--) {
        uint total = packing.lengths[candidate * CLASSES + class_index];
        if (total == 0) continue;
        uint widest = packing.widest[candidate * CLASSES + class_index];
        uint height = height_of(class_index);
        if (record) packing.first_run[class_index] = runs;
        for (uint start = 0; start < total;) {
            uint remaining = total - start;
            uint index = find_gap(height, widest, remaining);
            if (index == GAPS || runs == MAX_RUNS) {
                fits = false;
                break;
            }
            // A tile lies in the row where it starts, so rows leave room for the widest to stick
            // out. The strip's last row need not: its end is known.
            uvec4 gap = gaps[index];
            uint pitch = gap.z - widest + 1;
            uint needed = 1 + (remaining - min(remaining, gap.z) + pitch - 1) / pitch;
            uint rows = min(needed, gap.w / height);
            uint end = rows == needed ? total : start + rows * pitch;
            uint last_row = rows == needed ? remaining - (rows - 1) * pitch : gap.z;
            if (record) packing.runs[runs] = Run(start, end, pack_pair(gap.xy), pitch, rows);
            runs++;
            start = end;

            uint bottom = gap.y + rows * height;
            used = max(used, uvec2(gap.x + (rows > 1 ? gap.z : last_row), bottom));
            gaps[index] = uvec4(gap.x, bottom, gap.z, gap.w - rows * height);
            keep_gap(uvec4(gap.x + last_row, bottom - height, gap.z - last_row, height));
        }
        if (record) packing.end_run[class_index] = runs;
    }
    return fits;
}

// From a little under the side of a square of the tiles' area, up to the whole atlas.
uint trial_width(uint candidate, uint trial) {
    float area = 1.0;
    for (uint class_index = 0; class_index < CLASSES; class_index++) {
        area += float(packing.lengths[candidate * CLASSES + class_index]) * float(height_of(class_index));
    }
    float side = tiling.atlas_size;
    float narrowest = min(0.7 * sqrt(area), side);
    float width = narrowest * pow(min(side / narrowest, 8.0), float(trial) / float(WIDTHS - 2));
    return uint(trial == WIDTHS - 1 ? side : min(width, side));
}

void main() {
    uint lane = gl_LocalInvocationID.x;
    uint candidate = lane / WIDTHS;
    // Should nothing fit, the last invocation places what it can.
    if (lane == 0) best = NONE;
    barrier();
    uint width = trial_width(candidate, lane % WIDTHS);
    uvec2 used;
    if (lay_out(candidate, width, false, used)) {
        atomicMin(best, candidate << 30 | (used.x * used.y >> 5) << 6 | lane);
    }
    barrier();
    if (lane == best % GROUP_SIZE) {
        lay_out(candidate, width, true, used);
        packing.chosen = candidate;
        counters.used_texels = used.x * used.y;
        counters.coarsening = packing.steps[candidate];
    }
}
