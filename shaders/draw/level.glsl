// The choice of a level of detail. Counting and `emit` must reach the same one, so it only compares.
// Needs the uniform `shape` and the buffer `meshes`.

// The coarsest level that is within `tolerance` of the full mesh, in bind space.
uint level_of(uint mesh, float tolerance) {
    uint level = 0;
    while (level + 1 < meshes[mesh].level_count && meshes[mesh].errors[level + 1] < tolerance) {
        level++;
    }
    return level;
}

// The place of a target, a mesh and a level among all that a list could draw.
uint draw_of(Entry entry, uint layer, uint mesh, uint level) {
    uint target = layer * shape.halves + (entry.may_cull & meshes[mesh].solid);
    return target * shape.levels + meshes[mesh].first_level + level;
}
