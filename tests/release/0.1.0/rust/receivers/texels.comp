#version 450
#extension GL_EXT_samplerless_texture_functions : require
// For each (u, v, layer), puts the texel there in the fourth number.

layout(local_size_x = 1) in;
layout(set = 0, binding = 0, std430) buffer Points { vec4 points[]; };
layout(set = 1, binding = 0) uniform texture2DArray image;

void main() {
    vec3 point = points[gl_GlobalInvocationID.x].xyz;
    ivec3 texel = ivec3(point.xy * textureSize(image, 0).xy, point.z);
    points[gl_GlobalInvocationID.x].w = texelFetch(image, texel, 0).x;
}
