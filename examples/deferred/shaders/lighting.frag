#version 450
#extension GL_EXT_samplerless_texture_functions : require

layout(push_constant) uniform Constants { vec3 sun; };
layout(binding = 0) uniform texture2D normals;
layout(binding = 1) uniform texture2D mask;

layout(location = 0) out vec4 color;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    float sunlight = max(dot(texelFetch(normals, pixel, 0).xyz, -normalize(sun)), 0.0);
    color = vec4(vec3(0.2 + sunlight * texelFetch(mask, pixel, 0).x), 1.0);
}
