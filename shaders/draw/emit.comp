#version 450
// For each entry: an instance of each of its parts, in each of some layers.
#include "draw/list.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS_SHAPE(0);
READS(1, Caster casters[]);
READS(2, Part parts[]);
READS(3, Mesh meshes[]);
READS_ENTRIES(4);
WRITES(5, uint cursors[]);
// These two are bound from the first of the layers on.
WRITES(6, uvec4 instances[]);
WRITES(7, uint published_instances[]);

layout(push_constant) uniform Layers {
    uint first;
    uint end;
    uint publishes;
} layers;

#include "draw/level.glsl"

void main() {
    if (gl_GlobalInvocationID.x >= head.entry_count) {
        return;
    }
    Entry entry = entries[gl_GlobalInvocationID.x];
    Caster caster = casters[entry.caster];
    for (uint layer = layers.first; layer < layers.end; layer++) {
        float tolerance = entry.tolerances[layer];
        for (uint i = 0; tolerance >= 0.0 && i < caster.part_count; i++) {
            Part part = parts[caster.first_part + i];
            uint draw = draw_of(entry, layer, part.mesh, level_of(part.mesh, tolerance));
            uint at = atomicAdd(cursors[draw], 1) - layers.first * shape.capacity;
            instances[at] = instance_of(entry.placement, uvec2(caster.first_joint, caster.first_weight), part, meshes[part.mesh].last_joint);
            if (layers.publishes != 0) published_instances[at] = entry.shadow_id;
        }
    }
}
