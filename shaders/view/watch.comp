#version 450
// For each caster: takes its transform, from the library's buffer or the host's, and compares it and
// the caster with what this view saw last. So a view catches up on frames in which it was not recorded.
#include "view/types.glsl"
#include "scene/host_matrix.glsl"
#include "scene/range.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS(0, Caster casters[]);
READS(1, Part parts[]);
READS(2, Mesh meshes[]);
READS(3, mat3x4 transforms[]);
READS(4, vec4 host_transforms[]);
WRITES(5, History histories[]);

layout(push_constant) uniform Watch {
    HostArray host_transforms;
    uint caster_slots;
    uint known_slots; // those that have a history
} watch;

// The frames for which a caster must stay where it is before it counts as standing still again.
const uint REST_FRAMES = 30;

bool load_transform(uint slot, Caster caster, out mat3x4 world_from_model) {
    world_from_model = transforms[slot];
    if (caster.transform == NONE) {
        return true;
    }
    if (caster.transform >= watch.host_transforms.count) {
        return false;
    }
    uint at = watch.host_transforms.first + caster.transform * watch.host_transforms.stride;
    world_from_model = HOST_MATRIX(host_transforms, watch.host_transforms, at);
    return in_range(world_from_model);
}

void main() {
    uint slot = gl_GlobalInvocationID.x;
    if (slot >= watch.caster_slots) {
        return;
    }
    Caster caster = casters[slot];
    History now = History(mat3x4(0.0), caster.generation, caster.revision, 0, 0);
    mat3x4 rows;
    if (caster.part_count != 0 && load_transform(slot, caster, rows)) {
        now.rows = rows;
        now.state = HISTORY_PLACED;
    }
    for (uint i = 0; i < caster.part_count; i++) {
        now.mesh_revisions += meshes[parts[caster.first_part + i].mesh].revision;
    }

    History last = histories[slot];
    bool known = slot < watch.known_slots && last.generation == now.generation;
    bool moved = known && last.rows != now.rows;
    bool unchanged = known && !moved && last.revision == now.revision && last.mesh_revisions == now.mesh_revisions
        && (caster.flags & (CASTER_POSED | CASTER_VOLATILE)) == 0;
    uint unrest = moved ? REST_FRAMES : known ? max(last.state & HISTORY_UNREST, 1) - 1 : 0;
    now.state |= (unchanged ? 0 : HISTORY_CHANGED) | ((caster.flags & CASTER_MOBILE) != 0 ? unrest : 0);
    histories[slot] = now;
}
