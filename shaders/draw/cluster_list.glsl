// A list of clusters: for sources that draw a caster many times, and only a part of it each time.
//
// The source counts each cluster's instances, `clusters.comp` makes room for them, and the source writes
// them. It has one layer, in two halves as draw/list.glsl describes.
#include "draw/list.glsl"
#include "scene/clusters.glsl"

// Of one cluster in one half.
struct Allotment {
    uint count;
    uint cursor; // where its next instance goes
};
