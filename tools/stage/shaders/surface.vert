#version 460
// variants: lit=LIT
// Morphs, skins and places a vertex. A mat3x4 holds an affine transform's rows, so it multiplies
// from the right.

#include "surface_draw.glsl"

layout(set = 0, binding = 0) readonly buffer Joints { mat3x4 joints[]; };
layout(set = 0, binding = 1) readonly buffer MorphWeights { float morph_weights[]; };
// For each vertex: further joints and their weights, four at a time, then its morph offsets.
layout(set = 0, binding = 2) readonly buffer Extras { vec4 extras[]; };

layout(location = 0) in vec3 in_position;
layout(location = 1) in vec2 in_uv;
layout(location = 2) in uvec4 in_joints;
layout(location = 3) in vec4 in_weights;
layout(location = 4) in vec4 world_from_model_x;
layout(location = 5) in vec4 world_from_model_y;
layout(location = 6) in vec4 world_from_model_z;
layout(location = 7) in uvec3 caster_joint_weight;

layout(location = 0) out vec3 position;
layout(location = 1) out vec2 uv;
layout(location = 2) flat out uint caster;

#ifdef LIT
layout(location = 8) in vec3 in_normal;
layout(location = 9) in vec4 in_color;
layout(location = 10) in vec3 tint;

layout(location = 3) out vec3 normal;
layout(location = 4) out vec3 color;

// By the cofactors, which need no inverse and so survive a scale of zero.
vec3 turn_normal(vec3 n, mat3x4 rows) {
    vec3 x = rows[0].xyz, y = rows[1].xyz, z = rows[2].xyz;
    return n * mat3(cross(y, z), cross(z, x), cross(x, y));
}
#endif

mat3x4 blend(uvec4 at, vec4 weights) {
    return joints[at.x] * weights.x + joints[at.y] * weights.y + joints[at.z] * weights.z +
           joints[at.w] * weights.w;
}

void main() {
    uint first_joint = caster_joint_weight.y, first_weight = caster_joint_weight.z;
    uint skin_extras = 2 * draw.extra_influence_groups;
    uint extra = draw.first_extra +
                 (gl_VertexIndex - draw.first_vertex) * (skin_extras + draw.morph_targets);

    vec3 in_bind = in_position;
    if (HAS_EXTRAS && first_weight != NONE) {
        for (uint i = 0; i < draw.morph_targets; i++) {
            in_bind += extras[extra + skin_extras + i].xyz * morph_weights[first_weight + i];
        }
    }
    mat3x4 model_from_bind = mat3x4(1.0);
    if (SKINNED && first_joint != NONE) {
        model_from_bind = blend(first_joint + in_joints, in_weights);
        if (HAS_EXTRAS) {
            for (uint i = extra; i < extra + skin_extras; i += 2) {
                model_from_bind += blend(first_joint + uvec4(extras[i]), extras[i + 1]);
            }
        }
    }
    mat3x4 world_from_model = mat3x4(world_from_model_x, world_from_model_y, world_from_model_z);
    position = vec4(vec4(in_bind, 1.0) * model_from_bind, 1.0) * world_from_model;
    gl_Position = draw.clip_from_world * vec4(position, 1.0);
    uv = in_uv;
    caster = caster_joint_weight.x;

#ifdef LIT
    normal = turn_normal(turn_normal(in_normal, model_from_bind), world_from_model);
    normal /= max(length(normal), 1e-30);
    color = draw.base_color * in_color.rgb * mix(vec3(1.0), tint, in_color.a);
#endif
}
