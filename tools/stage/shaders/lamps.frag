#version 460
// variants: unshadowed=UNSHADOWED, soft=ANTUMBRA_SOFT
// variants: lit=LIT, lit_unshadowed=LIT UNSHADOWED, lit_soft=LIT ANTUMBRA_SOFT
// Asks the library once about each lamp that reaches a sample. Leaves the least of the answers or,
// for a lit picture, the light that the sample gives back.

#include "targets.glsl"
#include "lamps.glsl"
#include "lamp_constants.glsl"

#ifndef UNSHADOWED
#define ANTUMBRA_SET 1
#include "antumbra.glsl"
#endif

layout(set = 0, binding = 4) readonly buffer Cells { uint cells[]; };

layout(location = 0) flat in uvec2 group;

layout(location = 0) out vec4 out_color;

// The inverse square, which glTF's window brings to 0 at the range. A bulb is no true point, so
// what is next to it stays finite.
float falloff(Lamp lamp, float metres) {
    float near_end = metres / lamp.range;
    near_end *= near_end;
    return clamp(1.0 - near_end * near_end, 0.0, 1.0) / (metres * metres + 0.25);
}

// The bits of a word that stand for lamps of this group.
uint in_group(uint word) {
    uint first = max(group.x, 32 * word) - 32 * word, end = min(group.y - 32 * word, 32);
    return (0xffffffffu << first) & (0xffffffffu >> (32 - end));
}

void main() {
    ivec2 at = ivec2(gl_FragCoord.xy);
    uvec4 surface = texelFetch(positions, at, 0);
    if (surface.w == SKY) discard;
    vec3 position = uintBitsToFloat(surface.xyz);

#ifndef UNSHADOWED
    AntumbraReceiver receiver = antumbra_receiver(position, unpack_normal(surface.w));
    if (antumbra_needs_caster()) {
        uint caster = texelFetch(casters, at, 0).x;
        if (caster != NONE) receiver.caster = caster;
    }
#endif
#ifdef LIT
    vec3 normal = unpack_normal(texelFetch(casters, at, 0).y), color = texelFetch(colors, at, 0).rgb;
    vec3 toward_eye = normalize(eye - position), sum = vec3(0.0);
#endif

    float least = 1.0, reaching = 0.0;
    uint first_word = first_word_of(at / CELL);
    for (uint word = group.x / 32; 32 * word < group.y; word++) {
        for (uint bits = cells[first_word + word] & in_group(word); bits != 0; bits &= bits - 1) {
            Lamp lamp = lamps[32 * word + findLSB(bits)];
            vec3 offset = lamp.is_sun ? lamp.direction : position - lamp.position;
            float metres = max(length(offset), 1e-20);
            vec3 toward_lamp = -offset / metres;
            float cosine = -dot(toward_lamp, lamp.direction);
            if (metres >= lamp.range || cosine < lamp.cos_outer) continue;
#ifdef LIT
            float facing = dot(normal, toward_lamp);
            if (facing <= 0.0) continue;
#endif

#ifdef UNSHADOWED
            float visibility = 1.0;
#else
            float visibility = antumbra_light_visibility(receiver, lamp.shader_id);
#endif
            least = min(least, visibility);
            reaching += 1.0;

#ifdef LIT
            float share = lamp.is_sun ? 1.0 : falloff(lamp, metres) * rim(lamp, cosine);
            float mirrored = dot(normal, toward_lamp + toward_eye) / max(length(toward_lamp + toward_eye), 1e-6);
            float gloss = 0.08 * pow(max(mirrored, 0.0), 24.0);
            sum += lamp.color * (share * facing * visibility) * (color + gloss);
#endif
        }
    }

#ifdef LIT
    out_color = vec4(min(sum, 1e3), 0.0);
#else
    // Nothing reads the count. It keeps the search in a frame without shadows, which a benchmark subtracts.
    out_color = vec4(vec3(mix(darkest, 1.0, least)), reaching / 255.0);
#endif
}
