#version 450
// Draws a caster's silhouette into the projector's texture.
#include "caster_vertex.glsl"

void main() {
    vec2 texel = light_position().xy * found.projector.xy + found.projector.zw;
    gl_Position = vec4(texel * (2.0 / view.lookup.map_size) - 1.0, 0.5, 1.0);
}
