#version 450
// Two triangles for each slot, which empty it if it is about to be drawn into, and otherwise have no area.
#include "common.glsl"
#include "sources/pages/page.glsl"

READS(0, AntumbraPage pages[]);

layout(push_constant) uniform Wipe { AntumbraPoolSides sides; };

void main() {
    uint slot = gl_VertexIndex / 6;
    uint vertex = gl_VertexIndex % 6;
    bool wiped = pages[slot].state == ANTUMBRA_SLOT_DRAWN && pages[slot].instances != 0;
    vec2 corner = vec2(vertex & 1, vertex >= 2 && vertex != 3);
    gl_Position = vec4(antumbra_clip_of(pages[slot].corner, wiped ? corner * sides.slot : vec2(0.0), sides), 1.0, 1.0);
}
