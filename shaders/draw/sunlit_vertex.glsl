// A caster's vertex in the sun's space, for sources that draw all their casters with one projection.
// Their own bindings start at 7.
#include "draw/caster_vertex.glsl"

layout(binding = 5, std140) uniform AntumbraSunBlock { mat3 antumbra_sun_axes; };
READS(6, mat3x4 placements[]);

vec3 light_position() {
    return (vec4(model_position(in_instance.x), 1.0) * placements[in_instance.x]) * antumbra_sun_axes;
}
