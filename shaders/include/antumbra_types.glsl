// What every source's lookup shares with the library's passes.
//
// Relative space has the world's axes and its zero at the eye. Light space turns it so that +z
// points toward the light.
#ifndef ANTUMBRA_TYPES_GLSL
#define ANTUMBRA_TYPES_GLSL

#ifndef ANTUMBRA_HLSL
#define ANTUMBRA_UINT4 uvec4
#define ANTUMBRA_BIT_COUNT bitCount
#endif

#define ANTUMBRA_NO_REQUEST 0xffffffffu

// The step of 16-bit depth. Casters end two steps before an empty texel, and receivers one.
#define ANTUMBRA_DEPTH_STEP (1.0 / 65535.0)

// Bias along the normal is ANTUMBRA_BASE_SLACK texels, and ANTUMBRA_ERROR_SLACK times the error of the
// level of detail, since single points stand further off than most of the surface.
#define ANTUMBRA_BASE_SLACK 0.25
#define ANTUMBRA_ERROR_SLACK 2.0

struct AntumbraView {
    uint taps;          // fetches along each axis
    float filter_radius; // texels that the filter sees past its sample: 0, ½, or half a tent
    uint gathered;      // whether the shader, not the sampler, must weigh the comparisons
    float strength;
    vec4 light_x; // the axes of light space
    vec4 light_y;
    vec4 light_z;
    vec3 eye; // in the space of the receivers' positions
    uint caster_slots;
    vec4 depth_plane; // view depth, from relative space
    vec2 pixel;       // a pixel is pixel.x + pixel.y * view depth wide
    vec2 fade;        // of every shadow, for antumbra_fade
    vec3 up;
    uint lamp_slots;
    vec2 softness; // of the frame's sun, for antumbra_penumbra
    vec2 padding;
};

// The search for blockers reaches so many times as far as their widest penumbra, so as not to miss its rim.
#define ANTUMBRA_SEARCH_REACH 1.6

// The radius of the penumbra at a gap behind its blocker. It grows by softness.x, and levels off at softness.y.
float antumbra_penumbra(vec2 softness, float gap) {
    float radius = min(softness.x * gap, 16.0 * softness.y);
    float share = radius / softness.y;
    share *= share;
    return radius / sqrt(sqrt(1.0 + share * share));
}

// A weight that falls from 1 to 0 with view depth.
float antumbra_fade(vec2 fade, float view_depth) {
    return clamp((fade.x - view_depth) * fade.y, 0.0, 1.0);
}

bool antumbra_inside(vec4 rect, vec2 position) {
    vec2 room = min(position - rect.xy, rect.zw - position);
    return min(room.x, room.y) >= 0.0;
}

// A caster's place among a source's requests, from the entry of that source's directory for its 64
// casters: a bit for each that makes a request, the place of the first, and the source's budget.
uint antumbra_request_of(ANTUMBRA_UINT4 entry, uint caster) {
    uint bit = 1u << (caster & 31u);
    bool second = (caster & 32u) != 0u;
    uint word = second ? entry.y : entry.x;
    int in_word = int(ANTUMBRA_BIT_COUNT(word & (bit - 1u)));
    int before_word = int(ANTUMBRA_BIT_COUNT(second ? entry.x : 0u));
    uint index = entry.z + uint(in_word + before_word);
    return (word & bit) != 0u && index < entry.w ? index : ANTUMBRA_NO_REQUEST;
}

#endif
