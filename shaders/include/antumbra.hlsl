// Antumbra's shadows for HLSL receivers that are compiled to SPIR-V.
//
//     #define ANTUMBRA_SET 1   // where you bind the set that Shadows::record returns
//     #include "antumbra.hlsl"
//     float lit = antumbra_visibility(antumbra_receiver(position, normal));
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
#define findLSB firstbitlow
#define uintBitsToFloat asfloat

#include "antumbra_types.glsl"

[[vk::binding(0, ANTUMBRA_SET)]] cbuffer AntumbraViewBlock { AntumbraView antumbra_view; };
[[vk::binding(1, ANTUMBRA_SET)]] cbuffer AntumbraFoundBlock { AntumbraFound antumbra_found; };
[[vk::binding(2, ANTUMBRA_SET)]] StructuredBuffer<AntumbraTile> antumbra_tiles;
[[vk::binding(3, ANTUMBRA_SET)]] StructuredBuffer<uint> antumbra_grid;
[[vk::binding(4, ANTUMBRA_SET)]] Texture2D<float> antumbra_atlas;
[[vk::binding(5, ANTUMBRA_SET)]] Texture2DArray<float> antumbra_maps;
[[vk::binding(6, ANTUMBRA_SET)]] Texture2D<float> antumbra_projector;
[[vk::binding(7, ANTUMBRA_SET)]] SamplerComparisonState antumbra_comparison;
[[vk::binding(8, ANTUMBRA_SET)]] SamplerState antumbra_bilinear;
[[vk::binding(9, ANTUMBRA_SET)]] SamplerState antumbra_nearest;

// The lit share of the four texels around `uv`.
float antumbra_fetch(uint source, float2 uv, float layer, float depth) {
    if (source == ANTUMBRA_ATLAS) {
        return antumbra_atlas.SampleCmpLevelZero(antumbra_comparison, uv, depth);
    }
    if (source == ANTUMBRA_MAPS) {
        return antumbra_maps.SampleCmpLevelZero(antumbra_comparison, float3(uv, layer), depth);
    }
    return 1.0 - antumbra_projector.SampleLevel(antumbra_bilinear, uv, 0.0);
}

// Whether each of the four texels around `uv` is lit. glslang makes invalid SPIR-V of GatherCmp.
float4 antumbra_gather(uint source, float2 uv, float layer, float depth) {
    if (source == ANTUMBRA_ATLAS) {
        return step(depth, antumbra_atlas.Gather(antumbra_nearest, uv));
    }
    return step(depth, antumbra_maps.Gather(antumbra_nearest, float3(uv, layer)));
}

float antumbra_atlas_texel(int2 texel) {
    return antumbra_atlas.Load(int3(texel, 0));
}

#include "antumbra_receiver.glsl"

#undef vec2
#undef vec3
#undef vec4
#undef ivec2
#undef mix
#undef findLSB
#undef uintBitsToFloat

#endif
