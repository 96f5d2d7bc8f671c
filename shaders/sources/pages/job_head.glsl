// The arguments of the dispatches of `cull.comp`, which start the buffer `work`.
struct JobHead {
    uvec3 groups; // one for each GROUP_SIZE casters, then one for each job; none if no page is due
    uint count;
    uvec3 refused_groups; // the same if any page was refused, or else none
    uint padding;
};
