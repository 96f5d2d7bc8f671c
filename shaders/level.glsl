// The choice of a level of detail. `select` and `emit` must reach the same one, so it only compares.

// The coarsest level that is within `tolerance` of the full mesh, in bind space.
uint level_of(uint mesh, float tolerance) {
    uint level = 0;
    while (level + 1 < meshes[mesh].level_count && meshes[mesh].errors[level + 1] < tolerance) {
        level++;
    }
    return level;
}

// A target is the atlas, one layer of the scene map, the projector's texture or the planar pass. The
// atlas has a second one, for solids, which culls the faces that are turned from the light.
uint command_of(uint item, uint layer, uint mesh, uint level) {
    uint method = fits[item].method;
    bool culled = method == METHOD_TILE && meshes[mesh].solid != 0 && fits[item].mirrored == 0;
    uint target = view.first_target[method - METHOD_TILE] + (culled ? 1 : layer);
    return target * view.commands + meshes[mesh].first_command + level;
}

uint layers_of(uint method) {
    return method == METHOD_MAP ? view.lookup.layer_count : 1;
}
