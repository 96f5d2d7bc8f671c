// A caster as all lamps see it. Hooks are compiled with this file, so its names start with `antumbra`.
struct AntumbraSubject {
    mat3x4 rows; // from model space to relative space
    vec3 low;    // its box along the world's axes, from its origin
    float stretch;
    vec3 high;
    uint mirrored;
    uint first_part;
    uint part_count;
    uvec2 pose; // its first joint and first weight
    uint layers;
    uint method; // METHOD_TILE or METHOD_PAGES, if it casts
    uint reason;
    uint verdict; // VERDICT_DRAWN if it does
};
