// One slot of the pool. Hooks are compiled with this file, so its names start with `antumbra`.

#define ANTUMBRA_SLOT_FREE 0u
#define ANTUMBRA_SLOT_KEPT 1u
#define ANTUMBRA_SLOT_DUE 2u     // its page wants to be drawn
#define ANTUMBRA_SLOT_DRAWN 3u   // and is, in this frame
#define ANTUMBRA_SLOT_REFUSED 4u // but its instances do not fit this frame's

// An instance is placed by caster << ANTUMBRA_SLOT_BITS | slot.
#define ANTUMBRA_SLOT_BITS 12u

struct AntumbraPage {
    // How it is drawn. These hold only in the frame in which it is.
    vec2 low; // light-space x and y at its slot's corner
    float texels_per_unit;
    float top;
    float depth_scale;
    uint corner; // of its slot: x | y << 16

    // What it is, in whole numbers that do not depend on the eye.
    ivec2 place;  // on its level's lattice
    int exponent; // a texel is 2^exponent wide
    int height;   // of depth 0, in storeys
    int storeys;  // that its depth spans

    uint state;
    uint idle;      // frames since it was last wanted
    uint instances; // that were drawn into it
    uint error;     // the bits of the greatest error among their levels of detail
    uint padding;
};

// The pool's side and a slot's, in texels.
struct AntumbraPoolSides {
    float pool;
    float slot;
};

// From texels of a slot to the pool's clip space.
vec2 antumbra_clip_of(uint corner, vec2 texel, AntumbraPoolSides sides) {
    return (vec2(corner & 0xffff, corner >> 16) + texel) * (2.0 / sides.pool) - 1.0;
}
