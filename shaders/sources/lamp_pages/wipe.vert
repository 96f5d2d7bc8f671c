#version 450
// Two triangles for each slot, which empty it if it is about to be drawn into, and otherwise have no area.
#include "common.glsl"
#include "sources/lamp_pages/page.glsl"

READS(0, AntumbraLampPage pages[]);

void main() {
    uint slot = gl_VertexIndex / 6;
    uint vertex = gl_VertexIndex % 6;
    bool wiped = pages[slot].state == ANTUMBRA_LAMP_SLOT_DRAWN && pages[slot].instances != 0;
    vec2 corner = mix(pages[slot].rect.xy, pages[slot].rect.zw, bvec2(vertex & 1, vertex >= 2 && vertex != 3));
    gl_Position = vec4(wiped ? corner : vec2(0.0), 0.0, 1.0);
}
