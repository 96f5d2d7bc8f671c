#version 450
// Draws a caster's silhouette into the projector's texture.
#include "antumbra_projector.glsl"
#include "draw/sunlit_vertex.glsl"

layout(binding = 7, std140) uniform AntumbraProjectorBlock { AntumbraProjectorLookup antumbra_projector_lookup; };

void main() {
    vec4 mapping = antumbra_projector_lookup.mapping;
    vec2 texel = light_position().xy * mapping.xy + mapping.zw;
    gl_Position = vec4(texel * (2.0 / antumbra_projector_lookup.size) - 1.0, 0.5, 1.0);
}
