#version 450
// For each change, by one group: frees the kept pages under it, at every level, wanted or not.
#extension GL_KHR_memory_scope_semantics : require
#include "sources/pages/clipmap.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS(1, CHANGES);
WRITES(2, AntumbraPage pages[]);

void main() {
    vec4 change = changes[gl_WorkGroupID.x];
    for (uint slot = gl_LocalInvocationID.x; slot < clipmap.slots; slot += GROUP_SIZE) {
        uint level = pages[slot].exponent - clipmap.scale.finest;
        if (level >= ANTUMBRA_PAGE_LEVELS) continue;
        vec4 rect = rect_of(Candidate(level, pages[slot].place - clipmap.windows[level].corner), clipmap.border + 1.0);
        // A page may have been left far behind, where floats are coarse.
        vec2 rounding = 1e-6 * (abs(rect.x) + abs(rect.y)) + 1e-6 * (change.zw - change.xy);
        if (all(lessThanEqual(max(rect.xy, change.xy), min(rect.zw, change.zw) + rounding))) {
            atomicStore(pages[slot].state, ANTUMBRA_SLOT_FREE, gl_ScopeDevice, gl_StorageSemanticsNone, gl_SemanticsRelaxed);
        }
    }
}
