#version 450
// For each slot: ages its page, and tells the page's candidate where it is. Settles the levels in use.
#include "sources/pages/clipmap.glsl"
#include "ordered.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS(1, CHANGES);
READS(2, Demand demand);
WRITES(3, AntumbraPage pages[]);
WRITES(4, uint holders[]);
WRITES(5, Plan plan);
layout(binding = 6, std140) uniform SunBlock { mat3 sun_axes; };

// Clipping a triangle to its page must be right to a fraction of a texel, so no caster may span more.
const float MOST_TEXELS = 4194304.0;

// The first level is that of the near hint, unless a small caster is nearer. The last is the first that
// holds every caster within the pages around the focus.
void settle_levels() {
    vec4 low = -from_ordered_bits(demand.low);
    vec4 high = from_ordered_bits(demand.high);
    vec3 farthest = max(abs(low.xyz - clipmap.focus), abs(high.xyz - clipmap.focus));
    uint first = min(uint(antumbra_page_level(clipmap.scale, min(low.w, clipmap.near_hint))), ANTUMBRA_PAGE_LEVELS - 1);
    while (first + 1 < ANTUMBRA_PAGE_LEVELS && high.w > MOST_TEXELS * texel_of(first)) {
        first++;
    }
    uint last = first;
    while (last + 1 < ANTUMBRA_PAGE_LEVELS
           && (max(farthest.x, farthest.y) > clipmap.around * span_of(last) || farthest.z > 0.25 * LEAST_STOREYS * STOREY * texel_of(last))) {
        last++;
    }
    plan.first = first;
    plan.end = last + 1;
    plan.heights = vec2(low.z, high.z);
    if (clipmap.softness.x != 0.0) {
        plan.peak = from_ordered_bits(uvec4(demand.peak)).x;
        float gap = antumbra_pages_gap(ENDLESS, plan.peak - clipmap.floor, dot(clipmap.up, sun_axes[2]), clipmap.softness.x);
        plan.penumbra = antumbra_penumbra(clipmap.softness, gap);
    }
}

void main() {
    uint slot = gl_GlobalInvocationID.x;
    if (slot == 0 && demand.high.x != 0) {
        settle_levels();
    }
    if (slot >= clipmap.slots) {
        return;
    }
    uint state = pages[slot].state;
    uint level = pages[slot].exponent - clipmap.scale.finest;
    bool valid = (state == ANTUMBRA_SLOT_KEPT || state == ANTUMBRA_SLOT_DRAWN) && level < ANTUMBRA_PAGE_LEVELS && change_count <= MAX_CHANGES;
    pages[slot].state = valid ? ANTUMBRA_SLOT_KEPT : ANTUMBRA_SLOT_FREE;
    if (valid) {
        pages[slot].idle = min(pages[slot].idle + 1, 1u << 30);
        ivec2 cell = pages[slot].place - clipmap.windows[level].corner;
        if (in_window(level, cell)) holders[candidate_of(level, cell)] = slot + 1;
    }
}
