// One slot of the lamps' pool. Hooks are compiled with this file, so its names start with `antumbra`.

#define ANTUMBRA_LAMP_SLOT_FREE 0u
#define ANTUMBRA_LAMP_SLOT_KEPT 1u
#define ANTUMBRA_LAMP_SLOT_DUE 2u     // its page wants to be drawn
#define ANTUMBRA_LAMP_SLOT_DRAWN 3u   // and is, in this frame
#define ANTUMBRA_LAMP_SLOT_REFUSED 4u // but its instances do not fit this frame's

struct AntumbraLampPage {
    // How it is drawn. These hold only in the frame in which it is.
    mat4 rows; // from offsets from the lamp to the pool's clip space
    vec4 rect; // of its slot, in clip space
    vec3 lamp_position;

    // What it is.
    uint face; // among those of all lamps
    uvec2 cell;
    uint rung;
    uint revision; // of its lamp, or 0 if it must not be kept

    uint state;
    uint instances; // that were drawn into it
    uint error;     // the bits of the greatest error among their levels of detail, over w
    uint padding;
};
