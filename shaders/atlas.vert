#version 450
// Draws a caster into its tile. A tile is a matrix and four clip distances, so one draw fills many.
#include "caster_vertex.glsl"

out float gl_ClipDistance[4];

void main() {
    vec3 position = placed_position();
    vec4 rect = placements[in_instance.x].limit;
    gl_Position = vec4(position, 1.0);
    gl_ClipDistance[0] = position.x - rect.x;
    gl_ClipDistance[1] = position.y - rect.y;
    gl_ClipDistance[2] = rect.z - position.x;
    gl_ClipDistance[3] = rect.w - position.y;
}
