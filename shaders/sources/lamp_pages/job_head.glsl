// The arguments of the dispatches of `cull.comp`, which start the buffer `work`.
struct LampJobHead {
    uvec3 groups; // one for each job, then one for each GROUP_SIZE of the other pairs
    uint jobs;
    uvec3 refused_groups; // the same if any page was refused, or else none
    uint pairs;
};
