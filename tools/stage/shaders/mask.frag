#version 460
// variants: unshadowed=UNSHADOWED, soft=ANTUMBRA_SOFT, debug=DEBUG, debug_soft=DEBUG ANTUMBRA_SOFT
// Asks the library for each sample's shadow, or shows how it came by the answer.

#include "targets.glsl"

layout(location = 0) out vec4 out_color;

#ifdef UNSHADOWED

vec3 shade(vec3 position, vec3 normal) { return vec3(1.0); }

#else

#define ANTUMBRA_SET 1
#include "antumbra.glsl"
#include "palette.glsl"

layout(push_constant) uniform Constants {
    vec3 toward_sun;
    uint debug_view;
};

const uint TEXELS_PER_PIXEL = 0, LOOKUPS = 1, LEVEL = 2, PAGES = 4;

vec3 density_color(float texels_per_pixel) {
    if (texels_per_pixel <= 0.0) return NOTHING;
    float octave = log2(texels_per_pixel);
    vec3 color = mix(RED, YELLOW, clamp(octave + 1.0, 0.0, 1.0));
    color = mix(color, GREEN, clamp(octave, 0.0, 1.0));
    return mix(color, BLUE, clamp((octave - 1.0) / 2.0, 0.0, 1.0));
}

vec3 debug_color(AntumbraDebug debug) {
    const vec3 lookups[] = {NOTHING, BLUE, GREEN, YELLOW, ORANGE, RED};
    const vec3 cascades[] = {NOTHING, RED, YELLOW, GREEN, BLUE};
    if (debug_view == TEXELS_PER_PIXEL) return density_color(debug.texels_per_pixel);
    if (debug_view == LOOKUPS) return lookups[min(debug.lookups, 5)];
    if (debug_view == LEVEL) return level_color(debug.level);
    return cascades[clamp(debug.cascade + 1, 0, 4)];
}

vec3 page_color(AntumbraPageDebug page) {
    if (page.texel_size == 0.0) return NOTHING;
    vec3 color = level_color((int(round(log2(page.texel_size))) + 700) % 7);
    bool framed = any(lessThan(page.within, vec2(0.04)));
    bool striped = page.drawn && (uint(gl_FragCoord.x + gl_FragCoord.y) & 7) < 2;
    return framed ? 0.55 * color : striped ? mix(color, vec3(1.0), 0.6) : color;
}

vec3 shade(vec3 position, vec3 normal) {
    AntumbraReceiver receiver = antumbra_receiver(position, normal);
    if (antumbra_needs_caster()) {
        uint caster = texelFetch(casters, ivec2(gl_FragCoord.xy), 0).x;
        if (caster != NONE) receiver.caster = caster;
    }
#ifdef DEBUG
    // Enough light and shadow to make out the scene under the colours.
    AntumbraDebug debug = antumbra_debug(receiver);
    float sunlit = debug.visibility * smoothstep(0.0, 0.5, dot(normal, toward_sun));
    vec3 color = debug_view == PAGES ? page_color(antumbra_page_debug(receiver)) : debug_color(debug);
    return color * (0.55 + 0.1 * normal.y + 0.35 * sunlit);
#else
    return vec3(antumbra_visibility(receiver));
#endif
}

#endif

void main() {
    ivec2 at = ivec2(gl_FragCoord.xy);
    uvec4 surface = texelFetch(positions, at, 0);
    out_color = vec4(1.0);
    if (surface.w != SKY) {
        out_color.rgb = shade(uintBitsToFloat(surface.xyz), unpack_normal(surface.w));
    }
}
