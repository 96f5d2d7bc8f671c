#version 450
// Finds every pair of a cluster and a page that it lies over, among the pages in one state. It counts
// those of due pages, takes those of refused pages out again, and writes instances for drawn ones. One
// shader does all three, so that they cannot round differently.
#include "sources/pages/clipmap.glsl"
#include "draw/cluster_list.glsl"

layout(local_size_x = GROUP_SIZE) in;

layout(binding = 1, std140) uniform SunBlock { mat3 sun_axes; };
layout(binding = 2, std140) uniform PlanBlock { Plan plan; };
READS(3, Caster casters[]);
READS(4, Part parts[]);
READS(5, Mesh meshes[]);
READS(6, Cluster clusters[]);
READS(7, mat3x4 placements[]);
READS(8, CasterBox boxes[]);

#include "sources/pages/jobs.glsl"

READS(9, JOBS);
READS(10, uint holders[]);
WRITES(11, AntumbraPage pages[]);
WRITES(12, Allotment allotments[]);
WRITES(13, uvec4 instances[]);

layout(push_constant) uniform Cull { uint state; };

// One of a number of invocations that take turns at something.
struct Turn {
    uint own;
    uint count;
};

// A box in light space: its centre, and from there to the middles of three faces.
struct Solid {
    vec3 centre;
    mat3 halves;
};

// What each pair of one cluster stands for.
struct Drawing {
    uvec4 instance; // but for its slot
    uint allotment;
    uint error; // as bits
};

vec3 radius_of(Solid solid) {
    return abs(solid.halves[0]) + abs(solid.halves[1]) + abs(solid.halves[2]);
}

// A box looks like a hexagon. This says whether one of its sides parts it from a rectangle.
bool is_apart(Solid solid, vec4 rect) {
    vec2 between = 0.5 * (rect.xy + rect.zw) - solid.centre.xy;
    vec2 radius = 0.5 * (rect.zw - rect.xy) + 1e-6 * radius_of(solid).xy;
    bool apart = false;
    for (int i = 0; i < 3; i++) {
        vec3 across = vec3(-solid.halves[i].y, solid.halves[i].x, 0.0);
        float room = dot(abs(across * solid.halves), vec3(1.0)) + dot(abs(across.xy), radius);
        apart = apart || abs(dot(across.xy, between)) > room * 1.00001;
    }
    return apart;
}

void pair(Drawing drawing, uint slot) {
    if (state == ANTUMBRA_SLOT_DUE) {
        atomicAdd(allotments[drawing.allotment].count, 1);
        atomicAdd(pages[slot].instances, 1);
        if (drawing.error != 0) atomicMax(pages[slot].error, drawing.error);
    } else if (state == ANTUMBRA_SLOT_REFUSED) {
        atomicAdd(allotments[drawing.allotment].count, NONE);
    } else {
        instances[atomicAdd(allotments[drawing.allotment].cursor, 1)] = drawing.instance | uvec4(slot, 0, 0, 0);
    }
}

void cull_cluster(Drawing drawing, Solid solid, uint level, ivec4 caster_cells, Turn turn) {
    vec3 radius = radius_of(solid);
    vec4 rect = vec4(solid.centre.xy - radius.xy, solid.centre.xy + radius.xy);
    ivec4 cells = cells_drawn(level, rect);
    // Only the pages under the caster's own box are drawn anew when it changes.
    cells = ivec4(max(cells.xy, caster_cells.xy), min(cells.zw, caster_cells.zw));
    if (is_empty(cells) || !covers_a_texel(level, rect)) {
        return;
    }
    uvec2 size = cells.zw - cells.xy + 1;
    for (uint i = turn.own; i < size.x * size.y; i += turn.count) {
        Candidate candidate = Candidate(level, cells.xy + ivec2(i % size.x, i / size.x));
        uint slot = holders[candidate_of(level, candidate.cell)] - 1;
        if (slot == NONE || pages[slot].state != state) continue;
        bool is_below = solid.centre.z + radius.z < pages[slot].top - 1.0 / pages[slot].depth_scale;
        if (!is_below && !is_apart(solid, rect_of(candidate, clipmap.border + 0.5))) pair(drawing, slot);
    }
}

void cull_caster(uint index, uint level, Turn at_clusters, Turn at_pages) {
    Caster caster = casters[index];
    CasterBox box = boxes[index];
    vec3 origin = origin_of(placements[index]) * sun_axes;
    mat3 light_from_model = transpose(mat3(turned(placements[index], sun_axes)));
    vec3 radius = 0.5 * (box.high - box.low);
    Solid whole = Solid(origin + 0.5 * (box.low + box.high), mat3(radius.x, 0.0, 0.0, 0.0, radius.y, 0.0, 0.0, 0.0, radius.z));
    ivec4 cells = due_among(level, cells_drawn(level, rect_of(box, origin)));

    // The turns run on from one part into the next.
    uint next = at_clusters.own;
    for (uint i = 0; i < caster.part_count; i++) {
        Part part = parts[caster.first_part + i];
        uint detail = detail_of(part.mesh, level, box);
        uvec2 range = clusters_of(part.mesh, detail);
        uvec4 instance = instance_of(index << ANTUMBRA_SLOT_BITS, uvec2(caster.first_joint, caster.first_weight), part, meshes[part.mesh].last_joint);
        uint target = (box.flags & BOX_MIRRORED) == 0 ? meshes[part.mesh].solid : 0;
        uint error = floatBitsToUint(meshes[part.mesh].errors[detail] * box.stretch);
        for (; next < range.y; next += at_clusters.count) {
            vec3 extent = clusters[range.x + next].extent;
            Solid own = Solid(origin + light_from_model * clusters[range.x + next].centre,
                              mat3(light_from_model[0] * extent.x, light_from_model[1] * extent.y, light_from_model[2] * extent.z));
            Drawing drawing = Drawing(instance, target * clipmap.clusters + range.x + next, error);
            cull_cluster(drawing, extent.x < 0.0 || part.first_joint != NONE ? whole : own, level, cells, at_pages);
        }
        next -= range.y;
    }
}

void main() {
    uint lane = gl_LocalInvocationID.x;
    uint caster = gl_GlobalInvocationID.x;
    uint levels = caster < clipmap.caster_slots ? work[caster] : 0;
    Turn at_clusters = Turn(0, 1);
    Turn at_pages = Turn(0, 1);
    if (gl_WorkGroupID.x >= caster_groups()) {
        Job job = jobs[gl_WorkGroupID.x - caster_groups()];
        caster = job.caster;
        levels = uint(job.clusters != 0) << job.level;
        // Invocations that would find no cluster share the pages of one instead.
        uint abreast = 1u << findMSB(clamp(job.clusters, 1, GROUP_SIZE) * 2 - 1);
        at_clusters = Turn(job.share * abreast + lane % abreast, abreast * ((job.clusters + JOB_CLUSTERS - 1) / JOB_CLUSTERS));
        at_pages = Turn(lane / abreast, GROUP_SIZE / abreast);
    }
    for (; levels != 0; levels &= levels - 1) {
        cull_caster(caster, findLSB(levels), at_clusters, at_pages);
    }
}
