#version 450
// The atlas and the scene maps run this for casters with holes. The rest need no fragment shader.
#include "caster_fragment.glsl"

void main() {
    cut_holes();
}
