#version 460
// variants: lit=LIT
// Stores the surface that a sample sees.

#include "surface_draw.glsl"

layout(set = 1, binding = 0) uniform sampler2D base_texture;

layout(location = 0) in vec3 position;
layout(location = 1) in vec2 uv;
layout(location = 2) flat in uint caster;

layout(location = 0) out uvec4 out_position;
layout(location = 1) out uvec2 out_caster;

#ifdef LIT
layout(location = 3) in vec3 normal;
layout(location = 4) in vec3 color;

layout(location = 2) out vec4 out_color;
#endif

void main() {
    // Down crossed with right points at the viewer, whichever face is seen. Normalising first keeps
    // the product of a tiny world's steps from vanishing.
    vec3 facing = cross(normalize(dFdy(position)), normalize(dFdx(position)));
    if (!(dot(facing, facing) > 0.0)) facing = vec3(0.0, 1.0, 0.0);
    out_position = uvec4(floatBitsToUint(position), pack_normal(facing));
    out_caster = uvec2(caster, out_position.w);

#ifdef LIT
    float agreement = dot(normal, facing);
    if (abs(agreement) > 0.0) out_caster.y = pack_normal(normal * sign(agreement));
    out_color = vec4(color * texture(base_texture, uv).rgb, 1.0);
#endif

    // At full size, so that leaves do not thin out with distance.
    if (CUTOUT) {
        if (textureLod(base_texture, uv, 0.0).a < draw.cutoff) discard;
    }
}
