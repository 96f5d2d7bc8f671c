#version 450
// For each caster, once for all lamps: bounds it along the world's axes, and gives it tiles or pages.
#include "view/lamps/setting.glsl"

layout(local_size_x = GROUP_SIZE) in;

layout(binding = 0, std140) uniform VolumeBlock { Volume volume; };
READS(1, Caster casters[]);
READS(2, Term terms[]);
READS(3, History histories[]);
READS(4, mat3x4 joints[]);
READS(5, vec4 host_joints[]);
READS(6, float weights[]);
WRITES(7, AntumbraSubject subjects[]);
WRITES(8, LampCounters counters);

#include "scene/bounds.glsl"

// The method and its reason. src/view/lamp_budget.rs counts casters by the same cases.
uvec2 choose_method(Caster caster, Bounds bounds, History history) {
    if (caster.method == METHOD_TILE || caster.method == METHOD_PAGES) {
        return uvec2(caster.method, REASON_STATED);
    }
    // However large these are: a tile draws its caster once, and every page under it would in every frame.
    if ((caster.flags & CASTER_LOOSE) != 0) {
        return uvec2(METHOD_TILE, REASON_HOST_CONTENT);
    }
    if ((caster.flags & CASTER_POSED) != 0) {
        return uvec2(METHOD_TILE, REASON_CHARACTER);
    }
    vec3 sides = bounds.high - bounds.low;
    if (max(bounds.longest_side, max(sides.x, max(sides.y, sides.z)) / sqrt(3.0)) > setting.large_caster) {
        return uvec2(METHOD_PAGES, REASON_LARGE);
    }
    return (history.state & HISTORY_UNREST) != 0 ? uvec2(METHOD_TILE, REASON_MOVING) : uvec2(METHOD_PAGES, REASON_STILL);
}

void main() {
    uint slot = gl_GlobalInvocationID.x;
    if (slot >= setting.caster_slots) {
        return;
    }
    Caster caster = casters[slot];
    History history = histories[slot];
    AntumbraSubject subject = AntumbraSubject(mat3x4(0.0), vec3(0.0), 0.0, vec3(0.0), 0, caster.first_part, caster.part_count,
                                              uvec2(caster.first_joint, caster.first_weight), caster.layers, METHOD_OFF, REASON_STATED, VERDICT_OFF);
    if (caster.part_count == 0 || caster.method == METHOD_OFF || (caster.layers & setting.layers) == 0) {
        subjects[slot] = subject;
        return;
    }
    Bounds bounds;
    if ((history.state & HISTORY_PLACED) == 0 || !measure(caster, setting.host_joints, turned(history.rows, mat3(1.0)), bounds)) {
        subject.verdict = VERDICT_INVALID;
        subjects[slot] = subject;
        atomicAdd(counters.invalid, 1);
        return;
    }
    precise vec3 origin = origin_of(history.rows) - setting.origin;
    for (int row = 0; row < 3; row++) {
        subject.rows[row] = vec4(history.rows[row].xyz, origin[row]);
    }
    uvec2 choice = choose_method(caster, bounds, history);
    subject.low = bounds.low;
    subject.high = bounds.high;
    subject.stretch = bounds.stretch;
    subject.mirrored = uint(bounds.mirrored);
    subject.method = choice.x;
    subject.reason = choice.y;
    subject.verdict = distance(bounds.low, bounds.high) < volume.speck ? VERDICT_OUT_OF_VIEW : VERDICT_DRAWN;
    subjects[slot] = subject;
}
