#version 450
// For each candidate: what receivers find of it.
#include "sources/pages/clipmap.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS(1, uint occupied[]);
READS(2, uint holders[]);
READS(3, AntumbraPage pages[]);
WRITES(4, Plan plan);
WRITES(5, AntumbraPageEntry page_table[]);
WRITES(6, AntumbraPageLookup page_lookup);

AntumbraPageEntry entry_of(AntumbraPage page, uint level) {
    uint state = page.state == ANTUMBRA_SLOT_DRAWN ? ANTUMBRA_PAGE_DRAWN : ANTUMBRA_PAGE_KEPT;
    uint spot = (page.corner & 0xffff) | (page.corner >> 16) << 14 | (page.instances == 0 ? ANTUMBRA_PAGE_EMPTY : state) << 28;
    // The viewport's depth ends where casters do.
    float depth_scale = page.depth_scale * (1.0 - 2.0 * ANTUMBRA_DEPTH_STEP);
    float slack = ANTUMBRA_BASE_SLACK * texel_of(level) + ANTUMBRA_ERROR_SLACK * uintBitsToFloat(page.error);
    return AntumbraPageEntry(spot, heights_of(level, page.height, page.storeys).y, depth_scale, slack);
}

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index == 0) {
        page_lookup.coarsening = float(plan.coarsening) / LEVEL_STEPS;
        page_lookup.ceiling = plan.heights.y;
        page_lookup.peak = plan.peak;
        page_lookup.first = plan.first;
        page_lookup.end = plan.end;
    }
    if (index >= clipmap.candidates) {
        return;
    }
    uint slot = holders[index] - 1;
    bool is_occupied = (occupied[index / 32] >> index % 32 & 1) != 0;
    AntumbraPageEntry entry = AntumbraPageEntry((is_occupied ? ANTUMBRA_PAGE_ABSENT : ANTUMBRA_PAGE_EMPTY) << 28, 0.0, 0.0, 0.0);
    if (slot != NONE && pages[slot].state != ANTUMBRA_SLOT_REFUSED) {
        entry = entry_of(pages[slot], candidate_at(index).level);
        atomicAdd(plan.pages, 1);
    }
    page_table[index] = entry;
}
