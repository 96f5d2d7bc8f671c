#version 450
// For each caster, and each slot that had one: reports where the pages no longer show it as it is.
// Marks the candidates that it lies over, and widens the box around all casters.
#extension GL_KHR_memory_scope_semantics : require
#include "sources/pages/clipmap.glsl"
#include "ordered.glsl"

layout(local_size_x = GROUP_SIZE) in;

// Where a caster was when the pages last saw it.
struct Resident {
    vec4 rect;   // in light space, from its origin
    vec3 origin; // in world space
    uint present;
};

layout(binding = 1, std140) uniform SunBlock { mat3 sun_axes; };
READS(2, History histories[]);
READS(3, CasterBox boxes[]);
WRITES(4, Resident residents[]);
WRITES(5, CHANGES);
WRITES(6, coherent uint occupied[]); // a bit for each candidate
WRITES(7, Demand demand);
READS(8, Caster casters[]);
READS(9, Term terms[]);
READS(10, mat3x4 joints[]);
READS(11, vec4 host_joints[]);
READS(12, float weights[]);

layout(push_constant) uniform Track {
    HostArray host_joints;
    uint kind;
    uint known_slots; // those that have a resident
    uint keeps;       // whether any page is kept
} track;

#include "scene/bounds.glsl"

shared uint extremes[9]; // as in Demand

vec3 light_origin(Resident resident) {
    precise vec3 relative = resident.origin - clipmap.origin;
    return relative * sun_axes;
}

void report_change(Resident resident) {
    if (resident.present == 0 || track.keeps == 0) {
        return;
    }
    uint index = atomicAdd(change_count, 1);
    if (index < MAX_CHANGES) {
        changes[index] = resident.rect + light_origin(resident).xyxy;
        atomicAdd(change_groups.x, 1);
    }
}

void occupy(uint first, uint last) {
    for (uint word = first / 32; word <= last / 32; word++) {
        uint bits = (NONE << (max(first, word * 32) % 32)) & (NONE >> (31 - min(last, word * 32 + 31) % 32));
        // Nearly every caster finds the coarse levels' bits set.
        uint known = atomicLoad(occupied[word], gl_ScopeDevice, gl_StorageSemanticsNone, gl_SemanticsRelaxed);
        if ((known & bits) != bits) atomicOr(occupied[word], bits);
    }
}

void settle(CasterBox box, vec3 origin) {
    for (uint level = 0; level < ANTUMBRA_PAGE_LEVELS; level++) {
        ivec4 cells = cells_drawn(level, rect_of(box, origin));
        for (int y = cells.y; y <= cells.w && cells.x <= cells.z; y++) {
            occupy(candidate_of(level, ivec2(cells.x, y)), candidate_of(level, ivec2(cells.z, y)));
        }
    }
    vec3 sides = box.high - box.low;
    // As a tile's, its texels follow the distance to its shadow, down to half its size.
    vec3 to_shadow = clamp(vec3(0.0), vec3(box.low.xy + origin.xy, -ENDLESS), box.high + origin);
    float closeness = max(length(to_shadow), 0.5 * max(sides.x, sides.y));
    uvec4 low = ordered_bits(-vec4(box.low + origin, closeness));
    uvec4 high = ordered_bits(vec4(box.high + origin, max(sides.x, max(sides.y, sides.z))));
    for (int i = 0; i < 4; i++) {
        atomicMax(extremes[i], low[i]);
        atomicMax(extremes[4 + i], high[i]);
    }
}

// Its box in light space is far taller than it is.
void raise_peak(uint slot) {
    mat3x4 rows = histories[slot].rows;
    Bounds bounds;
    measure(casters[slot], track.host_joints, turned(rows, mat3(clipmap.up, clipmap.up, clipmap.up)), bounds);
    precise vec3 relative = origin_of(rows) - clipmap.origin;
    atomicMax(extremes[8], ordered_bits(vec4(dot(relative, clipmap.up) + bounds.high.x)).x);
}

void follow(uint slot) {
    Resident now = Resident(vec4(0.0), vec3(0.0), 0);
    bool changed = true;
    if (slot < clipmap.caster_slots && asks_for(boxes[slot], track.kind)) {
        CasterBox box = boxes[slot];
        now = Resident(rect_of(box, vec3(0.0)), origin_of(histories[slot].rows), 1);
        changed = (histories[slot].state & HISTORY_CHANGED) != 0;
        settle(box, light_origin(now));
        if (clipmap.softness.x != 0.0) raise_peak(slot);
    }
    bool known = slot < track.known_slots && track.keeps != 0;
    if (changed || !known || residents[slot].present == 0) {
        if (known) report_change(residents[slot]);
        report_change(now);
        residents[slot] = now;
    }
}

void main() {
    uint lane = gl_LocalInvocationID.x;
    if (lane < 9) extremes[lane] = 0;
    barrier();
    if (gl_GlobalInvocationID.x < max(clipmap.caster_slots, track.known_slots)) {
        follow(gl_GlobalInvocationID.x);
    }
    barrier();
    if (lane < 4 && extremes[lane] != 0) {
        atomicMax(demand.low[lane], extremes[lane]);
        atomicMax(demand.high[lane], extremes[4 + lane]);
    }
    if (lane == 0 && extremes[8] != 0) atomicMax(demand.peak, extremes[8]);
}
