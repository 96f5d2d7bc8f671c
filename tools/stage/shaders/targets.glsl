// The surface images, which the passes over the whole screen read.

#extension GL_EXT_samplerless_texture_functions : require

#include "surface.glsl"

layout(set = 0, binding = 0) uniform utexture2D positions;
layout(set = 0, binding = 1) uniform utexture2D casters;
layout(set = 0, binding = 2) uniform texture2D colors;
