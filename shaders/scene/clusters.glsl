// Up to about a hundred neighbouring triangles of one level of detail, which are culled together.
struct Cluster {
    vec3 centre;
    uint first_index;
    vec3 extent; // negative if nothing bounds it but its caster's box
    uint index_count;
    int vertex_offset;
    uint mesh;
    uvec2 padding;
};
