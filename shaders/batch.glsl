// What both stages of a caster pipeline know of their batch.
layout(constant_id = 0) const bool SKINNED = false;
layout(constant_id = 1) const bool EXTRAS = false; // morph targets, or more than four influences
layout(constant_id = 2) const bool HOST_POSES = false;
layout(constant_id = 3) const bool CUTOUT = false;

layout(push_constant) uniform Batch {
    vec4 color; // of a planar shadow
    uint layer;
    float cutoff;
} batch;
