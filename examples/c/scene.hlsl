// The host's own shaders: white boxes under an orange sun and a blue lamp, darkened by Antumbra.
#define ANTUMBRA_SOFT
#define ANTUMBRA_SET 0
#include "antumbra.hlsl"

struct Constants {
    float4 clip_from_world[4]; // columns
    float4 centre;
    float4 size;
    uint lamp; // its shader id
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
    float sunlight = lit * saturate(dot(normal, normalize(float3(-1.0, 1.0, 0.0))));
    // A real lamp would have a falloff and an n.l as well.
    float lamplight = antumbra_light_visibility(antumbra_receiver(input.position, normal), constants.lamp);
    return float4(0.2 + sunlight * float3(1.0, 0.5, 0.0) + lamplight * float3(0.0, 0.3, 0.6), 1.0);
}
