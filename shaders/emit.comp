#version 450
// For each item that is drawn: an instance of each of its parts, in each of its targets.
#include "types.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS(1, Caster casters[]);
READS(2, Part parts[]);
READS(3, Mesh meshes[]);
READS(4, Fit fits[]);
READS(5, vec4 tolerances[]);
WRITES(6, uint next_instances[]);
WRITES(7, uvec4 instances[]);

#include "level.glsl"

void main() {
    uint item = gl_GlobalInvocationID.x;
    if (item >= view.lookup.tile_count || !is_drawn(fits[item].verdict)) {
        return;
    }
    Caster caster = casters[slot_of(item)];
    for (uint layer = 0; layer < layers_of(fits[item].method); layer++) {
        float tolerance = tolerances[item][layer];
        if (tolerance < 0.0) continue;
        for (uint i = 0; i < caster.part_count; i++) {
            Part part = parts[caster.first_part + i];
            uint command = command_of(item, layer, part.mesh, level_of(part.mesh, tolerance));
            instances[atomicAdd(next_instances[command], 1)] = uvec4(
                item,
                part.first_joint == NONE ? NONE : caster.first_joint + part.first_joint,
                part.first_weight == NONE ? NONE : caster.first_weight + part.first_weight,
                part.mesh << 12 | meshes[part.mesh].last_joint);
        }
    }
}
