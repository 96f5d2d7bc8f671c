#version 450
// For each pair whose lamp has pages to draw: the work of culling its caster against them.
#include "sources/lamp_pages/pool.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS(1, PAIRS);
READS(2, AntumbraLamp lamps[]);
READS(3, AntumbraSubject subjects[]);
READS(4, Part parts[]);
READS(5, Mesh meshes[]);
READS(6, Node nodes[]);

#include "sources/lamp_pages/jobs.glsl"

WRITES(7, JOBS);

// The most that one invocation takes on: its clusters, times the finest due pages across its caster.
const float MOST_WORK = 128.0;

// Returns whether there was room.
bool add_jobs(Pair pair, uint clusters) {
    uint count = (clusters + LAMP_JOB_CLUSTERS - 1) / LAMP_JOB_CLUSTERS;
    // The last of the list is left for casters that would take one invocation far too long.
    uint known = atomicAdd(job_head.jobs, 0);
    if (known + count > (count == 1 ? MAX_LAMP_JOBS / 2 : MAX_LAMP_JOBS)) {
        return false;
    }
    uint first = atomicAdd(job_head.jobs, count);
    bool fits = first + count <= MAX_LAMP_JOBS;
    uint end = min(first + count, MAX_LAMP_JOBS);
    for (uint i = first; i < end; i++) {
        jobs[i] = LampJob(pair, fits ? clusters : 0, i - first);
    }
    if (first < end) atomicAdd(job_head.groups.x, end - first);
    return fits;
}

void main() {
    if (gl_GlobalInvocationID.x >= min(pair_count, pair_budget)) {
        return;
    }
    Pair pair = pairs[gl_GlobalInvocationID.x];
    uint due = due_rungs(pair.lamp);
    if (due == 0) {
        return;
    }
    AntumbraSubject subject = subjects[pair.caster];
    Box box = box_from(lamps[pair.lamp].position, subject);
    float w = least_w(lamps[pair.lamp], box);
    uint clusters = 0;
    for (uint i = 0; i < subject.part_count; i++) {
        for (uint rungs = due; rungs != 0;) {
            clusters += take_tier(rungs, parts[subject.first_part + i].mesh, subject.stretch / w).clusters;
        }
    }
    float across = 1.0 + 2.0 * length(box.radius) / (w * span_of(findMSB(due)));
    if (float(clusters) * across <= MOST_WORK || !add_jobs(pair, clusters)) {
        uint index = atomicAdd(job_head.pairs, 1);
        work[index] = pair;
        if (index % GROUP_SIZE == 0) atomicAdd(job_head.groups.x, 1);
    }
}
