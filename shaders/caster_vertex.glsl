// A caster's vertex in model space: the one deformation that every technique draws with.
#include "types.glsl"
#include "batch.glsl"
#include "host_matrix.glsl"

layout(binding = 1, std140) uniform FoundBlock { AntumbraFound found; };
READS(2, Placement placements[]);
READS(3, mat3x4 joints[]);
READS(4, vec4 host_joints[]);
READS(5, float weights[]);
READS(6, Mesh meshes[]);
READS(7, uint extras[]);

// Item, first joint, first morph weight, and mesh << 12 | last joint.
layout(location = 0) in uvec4 in_instance;
layout(location = 1) in vec3 in_position;
layout(location = 2) in uvec4 in_joints;
layout(location = 3) in vec4 in_weights;
layout(location = 4) in vec2 in_uv;

layout(location = 0) out vec2 out_uv;
layout(location = 1) flat out uint out_caster;

struct AntumbraVertex {
    vec3 position; // in bind space
    vec2 uv;
    uint caster;
};

#ifdef HOOK
#include "hook.glsl"
#else
vec3 antumbra_deform(AntumbraVertex vertex) {
    return vertex.position;
}
#endif

vec3 follow_joint(uint joint, vec4 position) {
    // A host's vertex buffer is not checked, so its joints are held to the skin here.
    uint index = in_instance.y + min(joint, in_instance.w & 0xfff);
    if (HOST_POSES && index >= HOST_BIT) {
        uint at = view.host_joints.first + (index - HOST_BIT) * view.host_joints.stride;
        return position * HOST_MATRIX(host_joints, view.host_joints, at);
    }
    return position * joints[index];
}

vec3 skin(vec4 bound, uint extra, uint extra_influences) {
    vec4 sum = vec4(0.0);
    for (int i = 0; i < 4; i++) {
        // An unused joint may hold anything.
        if (in_weights[i] > 0.0) sum += vec4(follow_joint(in_joints[i], bound), 1.0) * in_weights[i];
    }
    for (uint i = 0; i < extra_influences; i++) {
        uint influence = extras[extra + i];
        float weight = unpackUnorm2x16(influence).y;
        if (weight > 0.0) sum += vec4(follow_joint(influence & 0xffff, bound), 1.0) * weight;
    }
    return sum.xyz / max(sum.w, 1e-20);
}

vec3 model_position() {
    vec3 position = in_position;
    uint extra = 0;
    uint extra_influences = 0;
    if (EXTRAS) {
        uint mesh = in_instance.w >> 12;
        uint morph_targets = meshes[mesh].morph_targets;
        extra_influences = meshes[mesh].extra_influences;
        extra = meshes[mesh].first_extra + (gl_VertexIndex - meshes[mesh].first_vertex) * (extra_influences + 3 * morph_targets);
        for (uint i = 0; in_instance.z != NONE && i < morph_targets; i++) {
            float weight = weights[in_instance.z + i];
            if (weight != 0.0) {
                uint at = extra + extra_influences + 3 * i;
                position += weight * uintBitsToFloat(uvec3(extras[at], extras[at + 1], extras[at + 2]));
            }
        }
    }
    out_uv = in_uv;
    out_caster = slot_of(in_instance.x);
    vec4 bound = vec4(antumbra_deform(AntumbraVertex(position, in_uv, out_caster)), 1.0);

    if (in_instance.y == NONE) {
        return bound.xyz;
    }
    return SKINNED ? skin(bound, extra, extra_influences) : follow_joint(0, bound);
}

vec3 placed_position() {
    return vec4(model_position(), 1.0) * placements[in_instance.x].rows;
}

vec3 light_position() {
    return placed_position() * mat3(view.lookup.light_x, view.lookup.light_y, view.lookup.light_z);
}
