// The host's own shaders: boxes in one colour, darkened by Antumbra.
#define ANTUMBRA_SET 0
#include "antumbra.hlsl"

struct Constants {
    float4 clip_from_world[4]; // columns
    float4 centre;
    float4 size;
};
[[vk::push_constant]] ConstantBuffer<Constants> constants;

struct Varyings {
    float4 clip : SV_Position;
    [[vk::location(0)]] float3 position : POSITION;
};

Varyings vertex([[vk::location(0)]] float3 corner : POSITION) {
    Varyings result;
    float3 p = constants.centre.xyz + constants.size.xyz * corner;
    result.position = p;
    result.clip = constants.clip_from_world[0] * p.x + constants.clip_from_world[1] * p.y +
                  constants.clip_from_world[2] * p.z + constants.clip_from_world[3];
    return result;
}

float4 fragment(Varyings input) : SV_Target {
    float3 normal = normalize(cross(ddy(input.position), ddx(input.position)));
    float lit = antumbra_visibility(antumbra_receiver(input.position, normal));
    float sunlight = saturate(dot(normal, normalize(float3(-1.0, 1.0, 0.0))));
    float grey = 0.2 + sunlight * lit;
    return float4(grey, grey, grey, 1.0);
}
