// How a source's `select` pass fills its draw list. It binds the list first, from 0 to 5.
#include "draw/list.glsl"

READS_SHAPE(0);
READS(1, Caster casters[]);
READS(2, Part parts[]);
READS(3, Mesh meshes[]);
WRITES_ENTRIES(4);
WRITES(5, uint instance_counts[]);

#include "draw/level.glsl"

// Over all of an entry's parts and layers.
struct Levels {
    uint finest;
    float worst_error;
};

// A caster for the first layer alone, placed by its own number, with both faces.
Entry entry_of(uint caster, float tolerance) {
    return Entry(vec4(tolerance, vec3(-1.0)), caster, caster, caster, 0);
}

// The entry is drawn in at least one layer. A source enlists a request at most once.
Levels enlist(Entry entry) {
    uint index = atomicAdd(head.entry_count, 1);
    entries[index] = entry;
    if (index % GROUP_SIZE == 0) atomicAdd(head.groups.x, 1);

    Levels levels = Levels(NONE, 0.0);
    for (uint layer = 0; layer < shape.layers; layer++) {
        for (uint i = 0; entry.tolerances[layer] >= 0.0 && i < casters[entry.caster].part_count; i++) {
            uint mesh = parts[casters[entry.caster].first_part + i].mesh;
            uint level = level_of(mesh, entry.tolerances[layer]);
            atomicAdd(instance_counts[draw_of(entry, layer, mesh, level)], 1);
            levels = Levels(min(levels.finest, level), max(levels.worst_error, meshes[mesh].errors[level]));
        }
    }
    return levels;
}
