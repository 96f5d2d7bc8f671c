// Antumbra's shadows for GLSL receivers, in vertex, fragment or compute shaders.
//
//     #define ANTUMBRA_SET 1   // where you bind the set that Shadows::record returns
//     #include "antumbra.glsl"
//     float lit = antumbra_visibility(antumbra_receiver(position, normal));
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

layout(set = ANTUMBRA_SET, binding = 0, std140) uniform AntumbraViewBlock { AntumbraView antumbra_view; };
layout(set = ANTUMBRA_SET, binding = 1, std140) uniform AntumbraFoundBlock { AntumbraFound antumbra_found; };
layout(set = ANTUMBRA_SET, binding = 2, std430) readonly buffer AntumbraTiles { AntumbraTile antumbra_tiles[]; };
layout(set = ANTUMBRA_SET, binding = 3, std430) readonly buffer AntumbraGrid { uint antumbra_grid[]; };
layout(set = ANTUMBRA_SET, binding = 4) uniform highp texture2D antumbra_atlas;
layout(set = ANTUMBRA_SET, binding = 5) uniform highp texture2DArray antumbra_maps;
layout(set = ANTUMBRA_SET, binding = 6) uniform highp texture2D antumbra_projector;
layout(set = ANTUMBRA_SET, binding = 7) uniform highp samplerShadow antumbra_comparison;
layout(set = ANTUMBRA_SET, binding = 8) uniform highp sampler antumbra_bilinear;
layout(set = ANTUMBRA_SET, binding = 9) uniform highp sampler antumbra_nearest;

// The lit share of the four texels around `uv`.
float antumbra_fetch(uint source, vec2 uv, float layer, float depth) {
    if (source == ANTUMBRA_ATLAS) {
        return textureLod(sampler2DShadow(antumbra_atlas, antumbra_comparison), vec3(uv, depth), 0.0);
    }
    if (source == ANTUMBRA_MAPS) {
        // Core GLSL has no textureLod for shadow arrays.
        vec4 at = vec4(uv, layer, depth);
        return textureGrad(sampler2DArrayShadow(antumbra_maps, antumbra_comparison), at, vec2(0.0), vec2(0.0));
    }
    return 1.0 - textureLod(sampler2D(antumbra_projector, antumbra_bilinear), uv, 0.0).x;
}

// Whether each of the four texels around `uv` is lit.
vec4 antumbra_gather(uint source, vec2 uv, float layer, float depth) {
    if (source == ANTUMBRA_ATLAS) {
        return textureGather(sampler2DShadow(antumbra_atlas, antumbra_comparison), uv, depth);
    }
    return textureGather(sampler2DArrayShadow(antumbra_maps, antumbra_comparison), vec3(uv, layer), depth);
}

float antumbra_atlas_texel(ivec2 texel) {
    return texelFetch(sampler2D(antumbra_atlas, antumbra_nearest), texel, 0).x;
}

#include "antumbra_receiver.glsl"

#endif
