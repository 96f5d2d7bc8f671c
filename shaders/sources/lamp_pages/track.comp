#version 450
// For each caster, and each slot that had one: reports where the lamps' pages no longer show it as it is.
#include "sources/lamp_pages/pool.glsl"

layout(local_size_x = GROUP_SIZE) in;

// Where a caster was when the pages last saw it.
struct LampResident {
    vec3 origin; // in world space
    uint present;
    vec3 low; // from that
    float padding;
    vec3 high;
    float more_padding;
};

READS(1, History histories[]);
READS(2, AntumbraSubject subjects[]);
WRITES(3, LampResident residents[]);
WRITES(4, CHANGES);

layout(push_constant) uniform Known { uint known_slots; };

void report_change(LampResident resident) {
    if (resident.present == 0 || pool.keeps == 0) {
        return;
    }
    uint index = atomicAdd(change_count, 1);
    if (index < MAX_LAMP_CHANGES) {
        precise vec3 origin = resident.origin - pool.origin;
        vec3 radius = 0.5 * (resident.high - resident.low);
        changes[index] = Box(origin + resident.low + radius, radius + 1e-6 * (abs(origin) + radius));
    }
}

void main() {
    uint slot = gl_GlobalInvocationID.x;
    if (slot >= max(pool.caster_slots, known_slots)) {
        return;
    }
    LampResident now = LampResident(vec3(0.0), 0, vec3(0.0), 0.0, vec3(0.0), 0.0);
    bool changed = true;
    if (slot < pool.caster_slots && subjects[slot].method == METHOD_PAGES) {
        now = LampResident(origin_of(histories[slot].rows), 1, subjects[slot].low, 0.0, subjects[slot].high, 0.0);
        changed = (histories[slot].state & HISTORY_CHANGED) != 0;
    }
    bool known = slot < known_slots && pool.keeps != 0;
    if (changed || !known || residents[slot].present == 0) {
        if (known) report_change(residents[slot]);
        report_change(now);
        residents[slot] = now;
    }
}
