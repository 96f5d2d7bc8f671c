#version 450
// Finds every cluster and page that it lies in, among the pages in one state. It counts those of due pages,
// takes those of refused pages out again, and writes instances for drawn ones. One shader does all three,
// so that they cannot round differently.
#include "sources/lamp_pages/pool.glsl"
#include "draw/cluster_list.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS(1, AntumbraLamp lamps[]);
READS(2, AntumbraSubject subjects[]);
READS(3, Part parts[]);
READS(4, Mesh meshes[]);
READS(5, Cluster clusters[]);
READS(6, Node nodes[]);

#include "sources/lamp_pages/jobs.glsl"

READS(7, JOBS);
WRITES(8, AntumbraLampPage pages[]);
WRITES(9, uvec2 destinations[]);
WRITES(10, Allotment allotments[]);
WRITES(11, uvec4 instances[]);

layout(push_constant) uniform Cull { uint state; };

// Invocations that share a cluster's pages part at this rung, or at a later one under a sun.
const uint PARTING_RUNG = 4;
const uint SUN_PARTING_RUNG = 9;

// One of a number of invocations that take turns at something.
struct Turn {
    uint own;
    uint count;
};

// A box around a lamp: its centre, and from there to the middles of three faces.
struct Solid {
    vec3 centre;
    mat3 halves;
};

// What each instance of one cluster stands for.
struct Drawing {
    uvec4 instance; // but for its placement
    uint caster;
    uint allotment;
    uint error; // as bits
    uint rungs;
};

vec3 radius_of(Solid solid) {
    return abs(solid.halves[0]) + abs(solid.halves[1]) + abs(solid.halves[2]);
}

// A beam that runs across a face fills little of its rectangle. It lies behind these two planes through the
// lamp, which are along its longest side. They are zero if it is too near for that.
mat2x3 flanks_of(Solid solid, float half_side) {
    vec3 sizes = vec3(length(solid.halves[0]), length(solid.halves[1]), length(solid.halves[2]));
    vec3 along = solid.halves[sizes.x >= max(sizes.y, sizes.z) ? 0 : sizes.y >= sizes.z ? 1 : 2];
    vec3 aside = cross(along, solid.centre);
    if (half_side != 0.0 || !(length(aside) > 1e-3 * length(along) * length(solid.centre))) {
        return mat2x3(0.0);
    }
    aside = normalize(aside);
    vec3 ahead = normalize(cross(aside, along));
    float margin = 1e-4 * (length(solid.centre) + length(along));
    float nearest = dot(ahead, solid.centre) - dot(abs(ahead * solid.halves), vec3(1.0)) - margin;
    float width = dot(abs(aside * solid.halves), vec3(1.0)) + margin;
    return nearest > 0.0 ? mat2x3(aside * nearest - ahead * width, -aside * nearest - ahead * width) : mat2x3(0.0);
}

// Whether a solid along a sight's axes misses a page and its border. `around` is the rectangle around it.
bool misses(Solid solid, mat2x3 flanks, vec4 around, float half_side, uvec2 cell, uint rung) {
    vec4 rect = rect_of(cell, rung, pool.border + 0.5);
    bool apart = any(greaterThan(max(rect.xy, around.xy), min(rect.zw, around.zw)));
    for (int i = 0; i < 2; i++) {
        vec2 least = min(flanks[i].xy * rect.xy, flanks[i].xy * rect.zw);
        apart = apart || least.x + least.y > flanks[i].z;
    }
    // Under a lamp, a side of the page's pyramid may still part the two.
    for (int i = 0; i < 4 && !apart && half_side == 0.0; i++) {
        vec3 inward = vec3(i % 2 == 0, i % 2 == 1, rect[i]) * (i < 2 ? 1.0 : -1.0);
        apart = dot(inward, solid.centre) + dot(abs(inward * solid.halves), vec3(1.00001)) < 0.0;
    }
    return apart;
}

// What covers no texel's centre draws nothing. That keeps small things out of the coarse pages, exactly.
bool covers_a_texel(vec4 around, uvec2 cell, uint rung) {
    vec4 texels = (around - rect_of(cell, rung, 0.0).xyxy) / texel_of(rung) - 0.5;
    vec2 slack = 0.25 + 1e-6 * (abs(around.xy) + abs(around.zw)) / texel_of(rung);
    return all(lessThanEqual(ceil(texels.xy - slack), texels.zw + slack));
}

void draw_in(uint slot, Drawing drawing) {
    if (pages[slot].state != state) {
        return;
    }
    if (state == ANTUMBRA_LAMP_SLOT_DUE) {
        atomicAdd(allotments[drawing.allotment].count, 1);
        atomicAdd(pages[slot].instances, 1);
        if (drawing.error != 0) atomicMax(pages[slot].error, drawing.error);
    } else if (state == ANTUMBRA_LAMP_SLOT_REFUSED) {
        atomicAdd(allotments[drawing.allotment].count, NONE);
    } else {
        uint at = atomicAdd(allotments[drawing.allotment].cursor, 1);
        instances[at] = uvec4(at, drawing.instance.yzw);
        destinations[at] = uvec2(drawing.caster, slot);
    }
}

// Walks the nodes of a face that have such pages due, without a stack.
void cull_on_face(Drawing drawing, Solid solid, vec4 around, float half_side, uint face, Turn turn) {
    mat2x3 flanks = flanks_of(solid, half_side);
    if ((nodes[face].due & drawing.rungs & 1u << ROOT_RUNG) != 0 && face % turn.count == turn.own
        && !misses(solid, flanks, around, half_side, uvec2(0), ROOT_RUNG) && covers_a_texel(around, uvec2(0), ROOT_RUNG)) {
        draw_in(face, drawing);
    }
    uint parting = half_side != 0.0 ? SUN_PARTING_RUNG : PARTING_RUNG;
    uint index = face;
    while (true) {
        Node node = nodes[index];
        bool decides = node.rung == parting || (node.rung < parting && node.slot != NONE);
        bool enters = (node.due & drawing.rungs & ~(1u << ROOT_RUNG)) != 0
            && (!decides || (node.cell.x + 8 * node.cell.y + face) % turn.count == turn.own)
            && !misses(solid, flanks, around, half_side, node.cell, node.rung);
        if (enters && node.slot == NONE) {
            index = node.children;
            continue;
        }
        if (enters && covers_a_texel(around, node.cell, node.rung)) draw_in(node.slot, drawing);
        while (index != face && index % 4 == 3) {
            index = nodes[index].parent;
        }
        if (index++ == face) break;
    }
}

void cull_cluster(Drawing drawing, Solid solid, Box caster, uint lamp_index, Turn turn) {
    AntumbraLamp lamp = lamps[lamp_index];
    if (distance_to(Box(solid.centre, radius_of(solid))) > lamp.range) {
        return;
    }
    for (uint own = 0; own < faces_of(lamp); own++) {
        uint face = lamp_index * ANTUMBRA_FACES + own;
        if ((nodes[face].due & drawing.rungs) == 0) continue;
        AntumbraSight sight = antumbra_face_sight(lamp, own);
        mat3 rotation = transpose(axes_of(sight));
        Solid turned = Solid(rotation * solid.centre, rotation * solid.halves);
        Region region = project_box(sight.half_side, turned.centre - radius_of(turned), turned.centre + radius_of(turned));
        // Only the pages under the caster's own box are drawn anew when it changes.
        region = within(region, rect_of(project_box(sight, caster)) + 1e-6 * WHOLE_FACE);
        if (!is_empty(region)) cull_on_face(drawing, turned, rect_of(region), sight.half_side, face, turn);
    }
}

void cull_pair(Pair pair, Turn at_clusters, Turn at_pages) {
    AntumbraSubject subject = subjects[pair.caster];
    vec3 origin = origin_of(subject.rows) - lamps[pair.lamp].position;
    Box box = box_from(lamps[pair.lamp].position, subject);
    Solid whole = Solid(box.centre, mat3(box.radius.x, 0.0, 0.0, 0.0, box.radius.y, 0.0, 0.0, 0.0, box.radius.z));
    mat3 world_from_model = transpose(mat3(subject.rows));
    float scale = subject.stretch / least_w(lamps[pair.lamp], box);
    uint due = due_rungs(pair.lamp);
    bool may_cull = subject.mirrored == 0 && !holds(box, lamps[pair.lamp]);

    // The turns run on from one tier and one part into the next.
    uint next = at_clusters.own;
    for (uint i = 0; i < subject.part_count; i++) {
        Part part = parts[subject.first_part + i];
        uvec4 instance = instance_of(0, subject.pose, part, meshes[part.mesh].last_joint);
        uint first_allotment = may_cull ? meshes[part.mesh].solid * pool.clusters : 0;
        for (uint rungs = due; rungs != 0;) {
            Tier tier = take_tier(rungs, part.mesh, scale);
            uint error = floatBitsToUint(meshes[part.mesh].errors[tier.detail] * scale);
            for (; next < tier.clusters; next += at_clusters.count) {
                uint cluster = tier.first_cluster + next;
                vec3 extent = clusters[cluster].extent;
                Solid own = Solid(origin + world_from_model * clusters[cluster].centre,
                                  mat3(world_from_model[0] * extent.x, world_from_model[1] * extent.y, world_from_model[2] * extent.z));
                Drawing drawing = Drawing(instance, pair.caster, first_allotment + cluster, error, tier.rungs);
                cull_cluster(drawing, extent.x < 0.0 || part.first_joint != NONE ? whole : own, box, pair.lamp, at_pages);
            }
            next -= tier.clusters;
        }
    }
}

void main() {
    uint lane = gl_LocalInvocationID.x;
    uint job_count = min(job_head.jobs, MAX_LAMP_JOBS);
    Pair pair;
    Turn at_clusters = Turn(0, 1);
    Turn at_pages = Turn(0, 1);
    if (gl_WorkGroupID.x < job_count) {
        LampJob job = jobs[gl_WorkGroupID.x];
        if (job.clusters == 0) return;
        pair = job.pair;
        // Invocations that would find no cluster share the pages of one instead.
        uint abreast = 1u << findMSB(min(job.clusters, GROUP_SIZE) * 2 - 1);
        at_clusters = Turn(job.share * abreast + lane % abreast, abreast * ((job.clusters + LAMP_JOB_CLUSTERS - 1) / LAMP_JOB_CLUSTERS));
        at_pages = Turn(lane / abreast, GROUP_SIZE / abreast);
    } else {
        uint index = gl_GlobalInvocationID.x - job_count * GROUP_SIZE;
        if (index >= job_head.pairs) return;
        pair = work[index];
    }
    cull_pair(pair, at_clusters, at_pages);
}
