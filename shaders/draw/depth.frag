#version 450
// variants: discard=DISCARD
// Depth images run this for casters with holes, and in place of clip distances on a device without them.
#include "draw/caster_fragment.glsl"

#ifdef DISCARD
layout(location = 3) in float antumbra_depth;
#endif

void main() {
    cut_holes();
#ifdef DISCARD
    gl_FragDepth = clamp(antumbra_depth * gl_FragCoord.w, 0.0, 1.0);
#endif
}
