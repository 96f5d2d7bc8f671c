// Antumbra's shadows for HLSL receivers that are compiled to SPIR-V.
//
//     #define ANTUMBRA_SET 1   // where you bind the set that Shadows::record returns
//     #include "antumbra.hlsl"
//     float lit = antumbra_visibility(antumbra_receiver(position, normal));
//
// Define ANTUMBRA_SOFT too, for the penumbrae of lights that have a radius.
//
// Compile with `dxc -spirv`, or with `glslc -x hlsl --target-env=vulkan1.1`.
//
// antumbra_receiver.glsl holds the interface. It and the files it includes keep to what both
// languages accept, given the names below.
#ifndef ANTUMBRA_HLSL
#define ANTUMBRA_HLSL

#ifndef ANTUMBRA_SET
#error "define ANTUMBRA_SET as the index of Antumbra's descriptor set"
#endif

#define vec2 float2
#define vec3 float3
#define vec4 float4
#define ivec2 int2
#define mix lerp
#define fract frac
#define findLSB firstbitlow
#define uintBitsToFloat asfloat
#define ANTUMBRA_UINT4 uint4
#define ANTUMBRA_BIT_COUNT countbits

#include "antumbra_types.glsl"

// How the sources declare their resources, and read them. antumbra.glsl has the same.
#define ANTUMBRA_UNIFORM(index, Block, members) [[vk::binding(index, ANTUMBRA_SET)]] cbuffer Block { members; }
#define ANTUMBRA_BUFFER(index, Block, Type, name) [[vk::binding(index, ANTUMBRA_SET)]] StructuredBuffer<Type> name
#define ANTUMBRA_DIRECTORY(index, name) [[vk::binding(index, ANTUMBRA_SET)]] Buffer<uint4> name
#define ANTUMBRA_IMAGE(index, name) [[vk::binding(index, ANTUMBRA_SET)]] Texture2D<float> name
#define ANTUMBRA_IMAGE_ARRAY(index, name) [[vk::binding(index, ANTUMBRA_SET)]] Texture2DArray<float> name

#define ANTUMBRA_ENTRY(directory, index) directory.Load(int(index))
#define ANTUMBRA_TEXEL(image, texel) image.Load(int3(texel, 0))
#define ANTUMBRA_SAMPLE(image, uv) image.SampleLevel(antumbra_bilinear, uv, 0.0)
// The lit share of the four texels around `uv`.
#define ANTUMBRA_COMPARE(image, uv, depth) image.SampleCmpLevelZero(antumbra_comparison, uv, depth)
#define ANTUMBRA_COMPARE_LAYER(image, uv, layer, depth) ANTUMBRA_COMPARE(image, float3(uv, layer), depth)
// Their depths, and whether each is lit. glslang makes invalid SPIR-V of GatherCmp.
#define ANTUMBRA_DEPTHS(image, uv) image.Gather(antumbra_nearest, uv)
#define ANTUMBRA_GATHER(image, uv, depth) step(depth, ANTUMBRA_DEPTHS(image, uv))
#define ANTUMBRA_GATHER_LAYER(image, uv, layer, depth) ANTUMBRA_GATHER(image, float3(uv, layer), depth)

[[vk::binding(0, ANTUMBRA_SET)]] SamplerComparisonState antumbra_comparison;
[[vk::binding(1, ANTUMBRA_SET)]] SamplerState antumbra_bilinear;
[[vk::binding(2, ANTUMBRA_SET)]] SamplerState antumbra_nearest;

#include "antumbra_receiver.glsl"

#undef vec2
#undef vec3
#undef vec4
#undef ivec2
#undef mix
#undef fract
#undef findLSB
#undef uintBitsToFloat

#endif
