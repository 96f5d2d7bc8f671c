#version 450
#include "draw/caster_fragment.glsl"

layout(location = 0) out float out_covered;

void main() {
    cut_holes();
    out_covered = 1.0;
}
