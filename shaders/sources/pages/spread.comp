#version 450
// For each candidate that has pixels: tells the coarser pages over it, which a short pool would use instead.
#extension GL_KHR_memory_scope_semantics : require
#include "sources/pages/clipmap.glsl"

layout(local_size_x = GROUP_SIZE) in;

WRITES(1, coherent uvec2 sightings[]);

#include "sources/pages/sightings.glsl"

void main() {
    uint index = gl_GlobalInvocationID.x;
    // It may already hold what a finer page passes on, and passing that on again changes nothing.
    uvec2 sighting = index < clipmap.candidates ? sighting_at(index) : uvec2(0);
    if (sighting == uvec2(0)) {
        return;
    }
    Candidate own = candidate_at(index);
    ivec2 place = own.cell + clipmap.windows[own.level].corner;
    for (uint level = own.level + 1; level < ANTUMBRA_PAGE_LEVELS; level++) {
        place >>= 1;
        ivec2 cell = place - clipmap.windows[level].corner;
        if (in_window(level, cell)) add_sighting(candidate_of(level, cell), sighting);
    }
}
