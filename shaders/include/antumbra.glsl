// Antumbra's shadows for GLSL receivers, in vertex, fragment or compute shaders.
//
//     #define ANTUMBRA_SET 1   // where you bind the set that Shadows::record returns
//     #include "antumbra.glsl"
//     float lit = antumbra_visibility(antumbra_receiver(position, normal));
//
// Define ANTUMBRA_SOFT too, for the penumbrae of lights that have a radius.
//
// antumbra_receiver.glsl holds the interface. Everything else here may change between releases, so
// compile against the files that came with the library you link.
//
// It leaves the default precision at highp. State yours again after it, if that is lower.
#ifndef ANTUMBRA_GLSL
#define ANTUMBRA_GLSL

#ifndef ANTUMBRA_SET
#error "define ANTUMBRA_SET as the index of Antumbra's descriptor set"
#endif

// Half floats cannot address an atlas, and a 16-bit hash would miss the grid's cells.
precision highp float;
precision highp int;

#include "antumbra_types.glsl"

// How the sources declare their resources, and read them. antumbra.hlsl has the same.
#define ANTUMBRA_UNIFORM(index, Block, members) layout(set = ANTUMBRA_SET, binding = index, std140) uniform Block { members; }
#define ANTUMBRA_BUFFER(index, Block, Type, name) layout(set = ANTUMBRA_SET, binding = index, std430) readonly buffer Block { Type name[]; }
#define ANTUMBRA_DIRECTORY(index, name) layout(set = ANTUMBRA_SET, binding = index) uniform highp usamplerBuffer name
#define ANTUMBRA_IMAGE(index, name) layout(set = ANTUMBRA_SET, binding = index) uniform highp texture2D name
#define ANTUMBRA_IMAGE_ARRAY(index, name) layout(set = ANTUMBRA_SET, binding = index) uniform highp texture2DArray name

#define ANTUMBRA_ENTRY(directory, index) texelFetch(directory, int(index))
#define ANTUMBRA_TEXEL(image, texel) texelFetch(sampler2D(image, antumbra_nearest), texel, 0).x
#define ANTUMBRA_SAMPLE(image, uv) textureLod(sampler2D(image, antumbra_bilinear), uv, 0.0).x
// The lit share of the four texels around `uv`.
#define ANTUMBRA_COMPARE(image, uv, depth) textureLod(sampler2DShadow(image, antumbra_comparison), vec3(uv, depth), 0.0)
// Their depths, and whether each is lit.
#define ANTUMBRA_DEPTHS(image, uv) textureGather(sampler2D(image, antumbra_nearest), uv)
#define ANTUMBRA_GATHER(image, uv, depth) textureGather(sampler2DShadow(image, antumbra_comparison), uv, depth)
#define ANTUMBRA_GATHER_LAYER(image, uv, layer, depth) textureGather(sampler2DArrayShadow(image, antumbra_comparison), vec3(uv, layer), depth)

layout(set = ANTUMBRA_SET, binding = 0) uniform highp samplerShadow antumbra_comparison;
layout(set = ANTUMBRA_SET, binding = 1) uniform highp sampler antumbra_bilinear;
layout(set = ANTUMBRA_SET, binding = 2) uniform highp sampler antumbra_nearest;

#include "antumbra_receiver.glsl"

#endif
