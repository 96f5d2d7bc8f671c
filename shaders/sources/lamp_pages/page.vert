#version 450
// variants: discard=DISCARD
// Draws a cluster into one of a lamp's pages.
#define ANTUMBRA_PERSPECTIVE
#include "draw/slot_vertex.glsl"
#include "sources/lamp_pages/page.glsl"
#include "view/lamps/subject.glsl"

READS(5, AntumbraSubject antumbra_subjects[]);
READS(6, AntumbraLampPage antumbra_pages[]);
READS(7, uvec2 antumbra_destinations[]); // each instance's caster and slot

void main() {
    uvec2 destination = antumbra_destinations[in_instance.x];
    mat3x4 rows = antumbra_subjects[destination.x].rows;
    vec3 origin = vec3(rows[0].w, rows[1].w, rows[2].w) - antumbra_pages[destination.y].lamp_position;
    vec3 offset = vec4(model_position(destination.x), 0.0) * rows + origin;
    antumbra_place_under_lamp(vec4(offset, 1.0) * antumbra_pages[destination.y].rows, antumbra_pages[destination.y].rect, length(offset));
}
