#version 450
// Draws a caster into a layer of the scene map. Depth clamp flattens what is nearer the light.
#include "caster_vertex.glsl"

void main() {
    AntumbraLayer layer = view.lookup.layers[batch.layer];
    vec4 position = vec4(light_position(), 1.0) * mat4(layer.u, layer.v, layer.depth, layer.w);
    gl_Position = vec4(position.xy * (2.0 / view.lookup.map_size) - position.w, position.zw);
}
