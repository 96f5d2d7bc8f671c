#version 450
// Draws a caster into a layer of the scene map. Depth clamp flattens what is nearer the light.
#include "antumbra_maps.glsl"
#include "draw/sunlit_vertex.glsl"

layout(binding = 7, std140) uniform AntumbraMapBlock { AntumbraMapLookup antumbra_map_lookup; };

void main() {
    AntumbraLayer layer = antumbra_map_lookup.layers[batch.layer];
    vec4 position = vec4(light_position(), 1.0) * mat4(layer.u, layer.v, layer.depth, layer.w);
    gl_Position = vec4(position.xy * (2.0 / antumbra_map_lookup.size) - position.w, position.zw);
}
