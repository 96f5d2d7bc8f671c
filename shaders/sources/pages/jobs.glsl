// How the work of culling casters against the due pages is shared out. Needs `plan` and `meshes`.
//
// One invocation serves a caster in the levels where it has few clusters and meets few pages. Each other
// level is a job for one group, or for several if it has very many clusters.

const uint JOB_CLUSTERS = 256;

struct Job {
    uint caster;
    uint level;
    uint clusters; // of the caster, in that level; 0 for no job
    uint share;    // which of its groups this is
};

#include "sources/pages/job_head.glsl"

// Each caster has a bit for each level that its own invocation serves.
#define JOBS JobHead job_head; Job jobs[MAX_JOBS]; uint work[]

uint caster_groups() {
    return (clipmap.caster_slots + GROUP_SIZE - 1) / GROUP_SIZE;
}

// Those of the cells that lie within the rectangle around a level's due pages.
ivec4 due_among(uint level, ivec4 cells) {
    ivec4 due = ivec4(plan.due[level]);
    return ivec4(max(cells.xy, clipmap.windows[level].size - due.xy), min(cells.zw, due.zw - 1));
}

// What covers no texel's centre draws nothing. That keeps small things out of the coarse levels, exactly.
bool covers_a_texel(uint level, vec4 rect) {
    vec4 texels = rect / texel_of(level);
    vec2 slack = 0.25 + 1e-6 * (abs(texels.xy) + abs(texels.zw));
    vec2 shift = fract(fract(clipmap.windows[level].eye) * clipmap.scale.inner) - 0.5;
    return all(lessThanEqual(ceil(texels.xy + shift - slack), texels.zw + shift + slack));
}

// The coarsest level of detail of a mesh that suits a level of the pages.
uint detail_of(uint mesh, uint level, CasterBox box) {
    float tolerance = texel_of(level) * clipmap.mesh_error / max(box.stretch, 1e-30);
    uint detail = 0;
    while (detail + 1 < meshes[mesh].level_count && meshes[mesh].page_errors[detail + 1] < tolerance) {
        detail++;
    }
    return detail;
}

// The first of that level of detail's clusters, and their number.
uvec2 clusters_of(uint mesh, uint detail) {
    uint start = detail == 0 ? 0 : meshes[mesh].cluster_ends[detail - 1];
    return uvec2(meshes[mesh].first_cluster + start, meshes[mesh].cluster_ends[detail] - start);
}
