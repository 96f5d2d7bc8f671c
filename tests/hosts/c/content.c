// Bad meshes, textures, hooks, poses, casters and views. After each, the good one still works.
#include <math.h>

#include "expect.h"

static AntumbraShadows *shadows;

static AntumbraTexture textures(void) {
    AntumbraTextureDesc desc;
    antumbra_init_texture_desc(&desc, sizeof desc);
    desc.width = desc.height = 1;
    desc.alpha = &(uint8_t){255};
    AntumbraTexture texture;
#define ADD_TEXTURE antumbra_add_texture(shadows, &desc, &texture)
    FAILS_WITH(desc, alpha, NULL, ADD_TEXTURE, INVALID_INPUT, "alpha is NULL");
    FAILS_WITH(desc, width, 0xffffffff, ADD_TEXTURE, LIMIT_EXCEEDED, "");
    FAILS_WITH(desc, wrap[1], 77, ADD_TEXTURE, INVALID_INPUT, "wraps");
    FAILS(antumbra_add_host_texture(shadows, NULL, VK_NULL_HANDLE, &texture), INVALID_INPUT, "image is NULL");
    FAILS(antumbra_add_host_texture(shadows, &(AntumbraHostImage){0}, VK_NULL_HANDLE, &texture), INVALID_INPUT, "view");
    WORKS(ADD_TEXTURE);
    return texture;
}

static void hooks(void) {
    AntumbraHookDesc desc;
    antumbra_init_hook_desc(&desc, sizeof desc);
    desc.name = "stripes";
    desc.cut = "bool antumbra_casts(AntumbraFragment fragment) { return fragment.uv.x > 0.5; }";
    AntumbraHook hook;
    if (!HAS_SHADERC) {
        FAILS(antumbra_add_hook(shadows, &desc, &hook), UNSUPPORTED, "shaderc");
        return;
    }
    FAILS_WITH(desc, cut, NULL, antumbra_add_hook(shadows, &desc, &hook), INVALID_INPUT, "no code");
    FAILS_WITH(desc, cut, "nonsense", antumbra_add_hook(shadows, &desc, &hook), SHADER_ERROR, "stripes");
    WORKS(antumbra_add_hook(shadows, &desc, &hook));
    WORKS(antumbra_set_hook_set(shadows, hook, VK_NULL_HANDLE));
    WORKS(antumbra_remove_hook(shadows, hook));
    FAILS(antumbra_remove_hook(shadows, hook), STALE_HANDLE, "hook");
}

static AntumbraMesh meshes(AntumbraTexture texture) {
    AntumbraMeshDesc desc = cube_desc();
    desc.name = "crate";
    AntumbraMesh mesh = 1;
#define ADD_MESH antumbra_add_mesh(shadows, &desc, &mesh)
    FAILS(antumbra_add_mesh(NULL, &desc, &mesh), INVALID_INPUT, "shadows is NULL");
    HOLDS(mesh == 0);
    FAILS(antumbra_add_mesh(shadows, &desc, NULL), INVALID_INPUT, "mesh is NULL");
    FAILS_WITH(desc, positions, NULL, ADD_MESH, INVALID_INPUT, "positions is NULL");
    FAILS_WITH(desc, vertex_count, 7, ADD_MESH, INVALID_INPUT, "\"crate\": index 8 is 7");
    FAILS_WITH(desc, vertex_count, 0, ADD_MESH, INVALID_INPUT, "0 vertices");
    FAILS_WITH(desc, influences, 4, ADD_MESH, INVALID_INPUT, "joints is NULL");
    FAILS_WITH(desc, joints, &(uint16_t){0}, ADD_MESH, INVALID_INPUT, "skin");
    FAILS_WITH(desc, morph_target_count, 1, ADD_MESH, INVALID_INPUT, "morph_targets is NULL");
    FAILS_WITH(desc, morph_target_count, 0xffffffff, ADD_MESH, LIMIT_EXCEEDED, "256");
    FAILS_WITH(desc, cutout, texture, ADD_MESH, INVALID_INPUT, "uvs is NULL");
    FAILS_WITH(desc, hook, texture, ADD_MESH, STALE_HANDLE, "hook");
    WORKS(ADD_MESH);

    AntumbraHostMeshDesc host;
    antumbra_init_host_mesh_desc(&host, sizeof host);
    AntumbraMesh other;
#define ADD_HOST_MESH antumbra_add_host_mesh(shadows, &host, &other)
    FAILS(ADD_HOST_MESH, INVALID_INPUT, "positions");
    FAILS_WITH(host, level_count, 1, ADD_HOST_MESH, INVALID_INPUT, "levels is NULL");
    FAILS_WITH(host, cutout, texture, ADD_HOST_MESH, INVALID_INPUT, "uvs");
    FAILS_WITH(host, cluster_count, 1, ADD_HOST_MESH, INVALID_INPUT, "clusters is NULL");
    WORKS(antumbra_mesh_changed(shadows, mesh));
    FAILS(antumbra_mesh_changed(shadows, texture), STALE_HANDLE, "mesh");
    return mesh;
}

static AntumbraPose poses(void) {
    AntumbraPose pose;
    float matrix[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, NAN, 0, 1};
    FAILS(antumbra_add_pose(shadows, 0xffffffff, 0, &pose), LIMIT_EXCEEDED, "joints");
    WORKS(antumbra_add_pose(shadows, 1, 1, &pose));
    FAILS(antumbra_set_poses(shadows, 1, &pose, 1, matrix), INVALID_INPUT, "NaN");
    FAILS(antumbra_set_poses(shadows, 1, &pose, 0, NULL), INVALID_INPUT, "");
    FAILS(antumbra_set_poses(shadows, 1, NULL, 1, matrix), INVALID_INPUT, "poses is NULL");
    WORKS(antumbra_set_poses(shadows, 0, NULL, 0, NULL));
    FAILS(antumbra_set_morph_weights(shadows, pose, 1, NULL), INVALID_INPUT, "weights is NULL");
    FAILS(antumbra_set_host_joints(shadows, &(AntumbraHostMatrices){.layout = 9}), INVALID_INPUT, "9 is not an AntumbraMatrixLayout");
    FAILS(antumbra_set_host_transforms(shadows, &(AntumbraHostMatrices){.count = 1}), INVALID_INPUT, "buffer");
    WORKS(antumbra_set_host_transforms(shadows, NULL));
    return pose;
}

static AntumbraCaster casters(AntumbraMesh mesh, AntumbraPose pose) {
    AntumbraCasterDesc desc;
    antumbra_init_caster_desc(&desc, sizeof desc);
    desc.mesh = mesh;
    desc.pose = pose;
    AntumbraCaster caster;
#define ADD_CASTER antumbra_add_caster(shadows, &desc, &caster)
    FAILS_WITH(desc, mesh, 0, ADD_CASTER, INVALID_INPUT, "a mesh or parts");
    FAILS_WITH(desc, part_count, 1, ADD_CASTER, INVALID_INPUT, "not both");
    FAILS_WITH(desc, mesh, pose, ADD_CASTER, STALE_HANDLE, "mesh");
    FAILS_WITH(desc, method, 7, ADD_CASTER, INVALID_INPUT, "7 is not an AntumbraMethod");
    FAILS_WITH(desc, priority, NAN, ADD_CASTER, INVALID_INPUT, "priority");
    FAILS_WITH(desc, reach, -1, ADD_CASTER, INVALID_INPUT, "reach");
    FAILS_WITH(desc, world_from_model[3], 1, ADD_CASTER, INVALID_INPUT, "affine");
    FAILS_WITH(desc, bounds, &(AntumbraAabb){.min = {1}}, ADD_CASTER, INVALID_INPUT, "minimum");
    FAILS_WITH(desc, plane, &(AntumbraPlane){.point = {1}}, ADD_CASTER, INVALID_INPUT, "normal");
    WORKS(ADD_CASTER);
    FAILS(antumbra_set_caster(shadows, 0, &desc), STALE_HANDLE, "caster");
    FAILS(antumbra_set_method(shadows, caster, (AntumbraMethod)-1), INVALID_INPUT, "-1 is not");
    FAILS(antumbra_set_plane(shadows, caster, NULL), INVALID_INPUT, "plane is NULL");
    FAILS(antumbra_set_transforms(shadows, 1, &caster, NULL), INVALID_INPUT, "world_from_model is NULL");
    FAILS(antumbra_set_transforms(shadows, 1, &mesh, desc.world_from_model), STALE_HANDLE, "caster");
    return caster;
}

static void views(void) {
    AntumbraSettings settings, kept;
    antumbra_init_settings(&settings, sizeof settings);
    AntumbraView view;
    WORKS(antumbra_add_view(shadows, &settings, &view));
    settings.technique = ANTUMBRA_TECHNIQUE_PSM;
    settings.filter = ANTUMBRA_FILTER_TENT7;
    settings.distance = 40;
    settings.warp_cascades = VK_TRUE;
    settings.ignored_layers = 6;
    settings.self_shadow_angles[1] = 120;
#define SET antumbra_set_settings(shadows, view, &settings)
    WORKS(SET);
    FAILS_WITH(settings, technique, 9, SET, INVALID_INPUT, "9 is not an AntumbraTechnique");
    FAILS_WITH(settings, filter, 5, SET, INVALID_INPUT, "5 is not an AntumbraFilter");
    FAILS_WITH(settings, atlas_size, 1, SET, LIMIT_EXCEEDED, "atlas_size");
    FAILS(antumbra_get_settings(shadows, view, NULL, sizeof kept), INVALID_INPUT, "NULL");
    size_t first_size = offsetof(AntumbraSettings, pool_size);
    FAILS(antumbra_get_settings(shadows, view, &kept, first_size - 4), INVALID_INPUT, "sizeof");
    WORKS(antumbra_get_settings(shadows, view, &kept, sizeof kept));
    HOLDS(memcmp(&kept, &settings, sizeof kept) == 0);
    WORKS(antumbra_remove_view(shadows, view));
    FAILS(SET, STALE_HANDLE, "view");
}

int main(void) {
    Gpu gpu = gpu_create(true);
    AntumbraCreateInfo info = info_for(&gpu);
    WORKS(antumbra_create(&info, &shadows));
    AntumbraTexture texture = textures();
    AntumbraMesh mesh = meshes(texture);
    AntumbraPose pose = poses();
    AntumbraCaster caster = casters(mesh, pose);
    HOLDS(antumbra_shader_id(caster) == 0 && antumbra_shader_id(0) == ANTUMBRA_NONE);
    WORKS(antumbra_forget_render_pass(shadows, VK_NULL_HANDLE));
    HOLDS(antumbra_error_vulkan_result() == VK_SUCCESS);
    hooks();
    views();
    FAILS(antumbra_remove_mesh(shadows, mesh), INVALID_STATE, "in use");
    WORKS(antumbra_remove_caster(shadows, caster));
    WORKS(antumbra_remove_mesh(shadows, mesh));
    WORKS(antumbra_remove_pose(shadows, pose));
    WORKS(antumbra_remove_texture(shadows, texture));
    FAILS(antumbra_remove_caster(shadows, caster), STALE_HANDLE, "caster");
    antumbra_destroy(shadows);
    gpu_destroy(&gpu);
    return 0;
}
