// A draw list: what a source wants drawn, and the counts from which its commands are made.
//
// A target is one layer of the source's image or, if the list culls solids, either half of a layer:
// the meshes that are drawn with both faces, then those whose far side is culled.
#include "scene/types.glsl"

// A caster that is to be drawn, with all its parts.
struct Entry {
    vec4 tolerances; // for each layer: how far a level may be from the full mesh, or negative for no draw
    uint caster;
    uint placement;  // what the source's vertex shader is given to place it by
    uint shadow_id;  // what the host knows it by, in the published instances
    uint may_cull;   // whether its solids have a target of their own, and are the right way out
};

struct ListHead {
    uvec3 groups; // of the dispatch that gives each entry an invocation
    uint entry_count;
    uvec4 instances; // of each layer
    uvec2 triangles;
    uint draws; // commands that have instances
    uint parts; // that have asked for room, in a list that may be too short
};

#define READS_ENTRIES(index) READS(index, ListHead head; Entry entries[])
#define WRITES_ENTRIES(index) WRITES(index, ListHead head; Entry entries[])

struct ListShape {
    uint levels; // of all meshes, or their clusters: the commands that a target could need
    uint batches;
    uint layers;
    uint halves;   // targets in a layer: 1 or 2
    uint capacity; // instances in a layer
};

// As draw/caster_vertex.glsl reads it. `pose` is the caster's first joint and first weight.
uvec4 instance_of(uint placement, uvec2 pose, Part part, uint last_joint) {
    return uvec4(placement,
                 part.first_joint == NONE ? NONE : pose.x + part.first_joint,
                 part.first_weight == NONE ? NONE : pose.y + part.first_weight,
                 part.mesh << 12 | last_joint);
}

#define READS_SHAPE(index) layout(binding = index, std140) uniform ShapeBlock { ListShape shape; }
