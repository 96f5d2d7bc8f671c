// How the work of culling pairs against the due pages is shared out. Needs the buffers `meshes` and `nodes`.
//
// One invocation serves a pair that has few clusters and meets few pages. Any other is a job for one group,
// or for several if it has very many clusters.

const uint LAMP_JOB_CLUSTERS = 256;

struct LampJob {
    Pair pair;
    uint clusters; // of the caster, in all the levels of detail that are due; 0 for no job
    uint share;    // which of its groups this is
};

#include "sources/lamp_pages/job_head.glsl"

#define JOBS LampJobHead job_head; LampJob jobs[MAX_LAMP_JOBS]; Pair work[]

// The rungs in which a lamp has pages to draw.
uint due_rungs(uint lamp) {
    uint rungs = 0;
    for (uint face = 0; face < ANTUMBRA_FACES; face++) {
        rungs |= nodes[lamp * ANTUMBRA_FACES + face].due;
    }
    return rungs;
}

// The w at which a caster's texels are measured. Toward a face's corners it is less than the distance.
float least_w(AntumbraLamp lamp, Box box) {
    return lamp.half_side != 0.0 ? lamp.half_side : max(0.75 * distance_to(box), pool.bulb);
}

// The coarsest level of detail of a mesh that suits a rung. `scale` is from bind space to a face's units.
uint detail_of(uint mesh, uint rung, float scale) {
    float tolerance = texel_of(rung) * pool.mesh_error / max(scale, 1e-30);
    uint detail = 0;
    while (detail + 1 < meshes[mesh].level_count && meshes[mesh].page_errors[detail + 1] < tolerance) {
        detail++;
    }
    return detail;
}

// One level of detail of a mesh, and the rungs that draw it.
struct Tier {
    uint rungs;
    uint detail;
    uint first_cluster;
    uint clusters;
};

// Takes the coarsest of the rungs, and all that share its level of detail.
Tier take_tier(inout uint rungs, uint mesh, float scale) {
    uint detail = detail_of(mesh, findLSB(rungs), scale);
    uint before = rungs;
    do {
        rungs &= rungs - 1;
    } while (rungs != 0 && (detail == 0 || detail_of(mesh, findLSB(rungs), scale) == detail));
    uint start = detail == 0 ? 0 : meshes[mesh].cluster_ends[detail - 1];
    return Tier(before ^ rungs, detail, meshes[mesh].first_cluster + start, meshes[mesh].cluster_ends[detail] - start);
}
