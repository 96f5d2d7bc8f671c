// The sky at night, and what little light it gives.

const vec3 NIGHT_ZENITH = vec3(0.0015, 0.003, 0.011);
const vec3 NIGHT_HORIZON = vec3(0.014, 0.024, 0.056);
const vec3 NIGHT_SKY_LIGHT = vec3(0.02, 0.034, 0.078);
const vec3 NIGHT_GROUND_LIGHT = vec3(0.022, 0.018, 0.02);

vec3 night_sky(vec3 ray) {
    vec3 color = mix(NIGHT_ZENITH, NIGHT_HORIZON, exp(-7.0 * max(ray.y, 0.0)));
    return color * mix(0.4, 1.0, exp(6.0 * min(ray.y, 0.0)));
}

// One side of the sky is brighter, which tells two unlit walls apart.
vec3 night_ambient(vec3 normal) {
    return mix(NIGHT_GROUND_LIGHT, NIGHT_SKY_LIGHT, 0.5 + 0.5 * normal.y) *
           (1.0 + dot(normal.xz, vec2(-0.3, 0.2)));
}

// Four numbers from 0 to 1, by a round of PCG.
vec4 random_of(ivec3 cell) {
    uvec4 state = uvec4(cell, 7) * 1664525u + 1013904223u;
    state += state.yzxy * state.wxyz;
    state ^= state >> 16;
    state += state.yzxy * state.wxyz;
    state.x += state.y * state.w;
    return vec4(state >> 8) / 16777216.0;
}

// Space is cut into cubes with a star in each. Those near the unit sphere are seen.
vec3 stars(vec3 ray) {
    const float CUBES = 110.0;
    vec3 cube = floor(ray * CUBES);
    vec4 random = random_of(ivec3(cube));
    vec3 from_star = ray * CUBES - (cube + 0.25 + 0.5 * random.xyz);
    float brightness = 1.5 * pow(random.w, 12.0) * exp(-130.0 * dot(from_star, from_star));
    return mix(vec3(0.7, 0.8, 1.0), vec3(1.0, 0.85, 0.7), random.x) * brightness * smoothstep(0.0, 0.12, ray.y);
}
