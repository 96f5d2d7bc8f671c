#version 450
// variants: discard=DISCARD
// Depth images run this for casters with holes, and in place of clip distances on a device without them.
#include "draw/caster_fragment.glsl"

void main() {
    cut_holes();
}
