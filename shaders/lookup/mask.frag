#version 450
// variants: casters=CASTERS, soft=ANTUMBRA_SOFT, soft_casters=ANTUMBRA_SOFT CASTERS
// The visibility at each pixel of the host's depth buffer. With CASTERS, it has an image of ids too.
#extension GL_EXT_samplerless_texture_functions : require
#define ANTUMBRA_SET 1
#include "antumbra.glsl"
#include "view/types.glsl"

layout(constant_id = 0) const bool LIGHTS = false; // whether any channel has one

layout(binding = 0) uniform texture2D depth_buffer;
layout(binding = 1) uniform texture2D normals;
#ifdef CASTERS
layout(binding = 2) uniform utexture2D casters;
#endif

layout(push_constant) uniform Mask {
    Screen screen;
    uvec4 lights;         // each channel's, or 0 for the frame's sun
    vec2 normal_decoding; // scale and offset, or 0 to take normals from the depth buffer
    float depth_step;     // negative for a float's, which depends on its value
};

#include "view/screen.glsl"

layout(location = 0) out vec4 out_visibility;

// A step of one pixel along the surface. Depth is linear across a triangle, so the side on which two
// neighbours lead to this pixel's depth is the side where the surface goes on.
vec3 tangent(ivec2 pixel, float nearness, vec3 position, ivec2 step) {
    ivec4 range = pixel_range(depth_buffer);
    float least_kink = 1e30;
    vec3 best = vec3(0.0);
    for (int side = -1; side <= 1; side += 2) {
        ivec2 next = clamp(pixel + side * step, range.xy, range.zw);
        float first = nearness_at(depth_buffer, next);
        float second = nearness_at(depth_buffer, clamp(next + side * step, range.xy, range.zw));
        // Where neither side is flat, the smaller jump is the better guess.
        float kink = abs(2.0 * first - second - nearness) + 0.1 * abs(first - nearness);
        if (next != pixel && first != 0.0 && kink < least_kink) {
            least_kink = kink;
            best = unproject(next, first) - position;
        }
    }
    return best;
}

ivec2 within(ivec2 pixel, ivec2 size) {
    return min(pixel, size - 1);
}

void main() {
    out_visibility = vec4(1.0);
    ivec2 pixel = within(ivec2(gl_FragCoord.xy), textureSize(depth_buffer, 0));
    float nearness = nearness_at(depth_buffer, pixel);
    if (nearness == 0.0) {
        return;
    }
    vec3 position = unproject(pixel, nearness);
    vec3 to_eye = unproject(pixel, 2.0 * nearness) - position;
    vec3 normal;
    if (normal_decoding.x != 0.0) {
        normal = texelFetch(normals, within(pixel, textureSize(normals, 0)), 0).xyz * normal_decoding.x + normal_decoding.y;
    } else {
        normal = cross(tangent(pixel, nearness, position, ivec2(1, 0)), tangent(pixel, nearness, position, ivec2(0, 1)));
        normal = dot(normal, to_eye) < 0.0 ? -normal : normal;
    }
    normal = normalize(dot(normal, normal) > 1e-36 ? normal : to_eye);

    AntumbraReceiver receiver = antumbra_receiver(position + antumbra_view.eye, normal);
    // A reversed float buffer is as precise as its value is small.
    float rounding = depth_step < 0.0 ? -depth_step * (screen.far_depth == 0.0 ? nearness : 1.0) : depth_step;
    receiver.tolerance += abs(dot(unproject(pixel, nearness + 2.0 * rounding) - position, normal));
#ifdef CASTERS
    receiver.caster = texelFetch(casters, within(pixel, textureSize(casters, 0)), 0).x;
#endif
    uvec4 ids = LIGHTS ? lights : uvec4(0);
    vec4 visibility = vec4(any(equal(ids, uvec4(0))) ? antumbra_visibility(receiver) : 1.0);
    for (int channel = 0; channel < 4 && LIGHTS; channel++) {
        if (ids[channel] != 0) visibility[channel] = antumbra_light_visibility(receiver, ids[channel]);
    }
    out_visibility = visibility;
}
