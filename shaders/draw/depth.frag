#version 450
// variants: discard=DISCARD
// Depth images run this for casters with holes, and in place of clip distances on a device without them.
#include "draw/caster_fragment.glsl"

#ifdef DISCARD
layout(location = 3) in vec2 antumbra_depth;
#endif

void main() {
    cut_holes();
#ifdef DISCARD
    if (antumbra_depth.y < 0.0) discard;
    gl_FragDepth = clamp(antumbra_depth.x * gl_FragCoord.w, 0.0, 1.0);
#endif
}
