// The settings of the passes that find the lamps and their casters.
#include "view/lamps/types.glsl"

layout(push_constant) uniform LampSetting {
    HostArray host_joints;
    vec3 origin; // of relative space, in world space
    uint caster_slots;
    vec3 up;
    uint lamp_slots;
    vec3 anchor;     // the centre of every sun's face, in relative space
    float half_side; // of those faces
    float large_caster;
    uint layers; // the view's, and its strength
    float strength;
    uint tree_nodes;
    uint tile_budget;
    uint pair_budget;
    uint writes; // whether `pair` writes what it finds, or only counts it
    uint blocks; // of the depth buffer
} setting;
