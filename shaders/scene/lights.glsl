// Lamps and further suns, as the CPU uploads them.

const float ENDLESS_RANGE = 1e15;

struct Light {
    vec3 position; // in world space
    float range;
    vec3 direction;
    float half_angle; // in radians
    uint id;          // 0 in an empty slot
    uint revision;    // changes whenever its pages must, and is no other light's
    uint parallel;    // whether it is a sun
    uint layers;
    float strength;
    float priority;
    float cosine; // of the half-angle, since a device's own may be off by more than a narrow cone has to lose
    float spread; // a lamp's radius, or the tangent of a sun's
};

// Of the tree that src/scene/light_tree.rs builds, in world space.
struct LightNode {
    vec3 low;
    uint light; // NONE unless it is a leaf
    vec3 high;
    uint end; // the node after its subtree
};
