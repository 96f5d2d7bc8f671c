// The defaults that the header documents, and the numbers of its enums.
#include "expect.h"

// Declares `it` with its defaults. The init function writes no further than this header's struct.
#define DEFAULTS(type, init)         \
    FENCED(type) fenced = FENCE;     \
    type *it = &fenced.value;        \
    init(it, sizeof *it);            \
    HOLDS(it->size == sizeof *it && IS_WHOLE(fenced))

static void defaults(void) {
    {
        DEFAULTS(AntumbraCreateInfo, antumbra_init_create_info);
        HOLDS(it->up[0] == 0 && it->up[1] == 1 && it->units_per_metre == 1 && !it->allocate && !it->filter_in_shader);
    }
    {
        DEFAULTS(AntumbraMeshDesc, antumbra_init_mesh_desc);
        HOLDS(it->cutoff == 0.5f && !it->influences && !it->cutout && !it->hook && !it->morph_target_count);
    }
    {
        DEFAULTS(AntumbraHostMeshDesc, antumbra_init_host_mesh_desc);
        HOLDS(it->cutoff == 0.5f && it->index_type == VK_INDEX_TYPE_UINT32 && !it->joints.buffer);
    }
    {
        DEFAULTS(AntumbraTextureDesc, antumbra_init_texture_desc);
        HOLDS(it->wrap[0] == VK_SAMPLER_ADDRESS_MODE_REPEAT && it->wrap[1] == VK_SAMPLER_ADDRESS_MODE_REPEAT);
    }
    {
        DEFAULTS(AntumbraHookDesc, antumbra_init_hook_desc);
        HOLDS(!it->name && !it->deform && !it->cut && !it->set_layout);
    }
    {
        DEFAULTS(AntumbraCasterDesc, antumbra_init_caster_desc);
        for (int i = 0; i < 16; i++) HOLDS(it->world_from_model[i] == (i % 5 == 0));
        HOLDS(it->host_transform == ANTUMBRA_NONE && it->method == ANTUMBRA_METHOD_FROM_VIEW);
        HOLDS(!it->self_shadow && it->priority == 1 && it->reach == 0);
    }
    {
        DEFAULTS(AntumbraSettings, antumbra_init_settings);
        HOLDS(it->technique == ANTUMBRA_TECHNIQUE_AUTO && it->filter == ANTUMBRA_FILTER_TENT3);
        HOLDS(it->strength == 1 && it->distance == 0 && it->fade == 0.1f && it->atlas_size == 4096);
        HOLDS(it->texels_per_pixel == 2 && it->mesh_error == 0.5f && it->map_size == 2048 && it->cascades == 4);
        HOLDS(!it->warp_cascades && it->near_hint == 1 && it->large_caster == 3 && it->self_shadow_blend == 0.2f);
        HOLDS(it->self_shadow_angles[0] == 90 && it->self_shadow_angles[1] == 150);
    }
    {
        DEFAULTS(AntumbraFrame, antumbra_init_frame);
        HOLDS(it->origin[0] == 0 && !it->inspect && !it->viewport && !it->scene_bounds && !it->depth_buffer.view);
    }
    {
        DEFAULTS(AntumbraPlanarPass, antumbra_init_planar_pass);
        HOLDS(it->samples == VK_SAMPLE_COUNT_1_BIT && it->color[0] == 0 && it->opacity == 1);
        HOLDS(it->stencil_bit == 7 && it->receiver_bit == ANTUMBRA_NONE);
    }
    {
        DEFAULTS(AntumbraMaskPass, antumbra_init_mask_pass);
        HOLDS(!it->normals.view && !it->casters.view);
    }
    AntumbraPart part = antumbra_part(5);
    HOLDS(part.mesh == 5 && part.first_joint == ANTUMBRA_NONE && part.first_weight == ANTUMBRA_NONE);
}

static AntumbraShadows *shadows;
static AntumbraView view;
static AntumbraCaster caster;
static AntumbraStats stats;

// Culls and sizes one frame, seen straight down with reversed depth, and reports on the caster.
static void expect_report(const Gpu *gpu, AntumbraVerdict verdict, AntumbraMethod method) {
    static uint64_t number;
    AntumbraFrame frame;
    antumbra_init_frame(&frame, sizeof frame);
    memcpy(frame.view_from_world, (float[]){1, 0, 0, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 0, -5, 1}, 64);
    memcpy(frame.clip_from_view, (float[]){0.25f, 0, 0, 0, 0, -0.25f, 0, 0, 0, 0, 0.1f, 0, 0, 0, 1, 1}, 64);
    frame.depth_direction = ANTUMBRA_DEPTH_DIRECTION_REVERSED;
    frame.width = frame.height = SIZE;
    frame.sun_direction[1] = -1;
    frame.inspect = VK_TRUE;
    WORKS(antumbra_begin_frame(shadows, ++number, ANTUMBRA_NO_FRAME));
    WORKS(antumbra_record_compute(shadows, gpu_begin(gpu), view, &frame));
    gpu_submit_and_wait(gpu);
    WORKS(antumbra_begin_frame(shadows, number + 1, number));
    number++;
    AntumbraCasterReport report;
    WORKS(antumbra_get_report(shadows, view, caster, &report, sizeof report));
    WORKS(antumbra_get_stats(shadows, view, &stats, sizeof stats));
    char message[64];
    snprintf(message, sizeof message, "wanted %d by %d, but got %d by %d", verdict, method, report.verdict, report.method);
    require(report.verdict == verdict && (report.method == method || verdict == ANTUMBRA_VERDICT_INVALID), message);
}

static void enums(const Gpu *gpu) {
    AntumbraCreateInfo info = info_for(gpu);
    WORKS(antumbra_create(&info, &shadows));
    AntumbraMeshDesc cube = cube_desc();
    AntumbraCasterDesc desc;
    antumbra_init_caster_desc(&desc, sizeof desc);
    WORKS(antumbra_add_mesh(shadows, &cube, &desc.mesh));
    WORKS(antumbra_add_caster(shadows, &desc, &caster));
    AntumbraSettings settings;
    antumbra_init_settings(&settings, sizeof settings);
    settings.atlas_size = settings.map_size = 256;
    WORKS(antumbra_add_view(shadows, &settings, &view));

    // The camera has no perspective, so the warps fall back.
    const int cases[][3] = {{ANTUMBRA_TECHNIQUE_UNIFORM, ANTUMBRA_METHOD_SCENE_MAP, 0},
                            {ANTUMBRA_TECHNIQUE_LISPSM, ANTUMBRA_METHOD_SCENE_MAP, 1},
                            {ANTUMBRA_TECHNIQUE_PSM, ANTUMBRA_METHOD_SCENE_MAP, 1},
                            {ANTUMBRA_TECHNIQUE_CASCADES, ANTUMBRA_METHOD_SCENE_MAP, 0},
                            {ANTUMBRA_TECHNIQUE_PROJECTOR, ANTUMBRA_METHOD_PROJECTOR, 0},
                            {ANTUMBRA_TECHNIQUE_PLANAR, ANTUMBRA_METHOD_PLANAR, 0},
                            {ANTUMBRA_TECHNIQUE_PER_OBJECT, ANTUMBRA_METHOD_TILE, 0}};
    for (int i = 0; i < 7; i++) {
        settings.technique = cases[i][0];
        settings.filter = i % (ANTUMBRA_FILTER_TENT7 + 1);
        WORKS(antumbra_set_settings(shadows, view, &settings));
        expect_report(gpu, ANTUMBRA_VERDICT_DRAWN, cases[i][1]);
        HOLDS(stats.warp_fell_back == (VkBool32)cases[i][2]);
    }
    for (AntumbraMethod method = ANTUMBRA_METHOD_TILE; method <= ANTUMBRA_METHOD_OFF; method++) {
        WORKS(antumbra_set_method(shadows, caster, method));
        expect_report(gpu, method == ANTUMBRA_METHOD_OFF ? ANTUMBRA_VERDICT_OFF : ANTUMBRA_VERDICT_DRAWN, method);
    }

    // Each wants 64 texels a side, of an atlas of 256.
    AntumbraCaster other;
    for (int i = 0; i < 40; i++) WORKS(antumbra_add_caster(shadows, &desc, &other));
    WORKS(antumbra_set_caster(shadows, caster, &desc));
    expect_report(gpu, ANTUMBRA_VERDICT_COARSENED, ANTUMBRA_METHOD_TILE);
    desc.world_from_model[12] = 500;
    WORKS(antumbra_set_caster(shadows, caster, &desc));
    expect_report(gpu, ANTUMBRA_VERDICT_OUT_OF_VIEW, ANTUMBRA_METHOD_TILE);
    HOLDS(stats.culled == 1);
    desc.world_from_model[12] = 0;
    desc.world_from_model[13] = 30;
    desc.reach = 2;
    WORKS(antumbra_set_caster(shadows, caster, &desc));
    expect_report(gpu, ANTUMBRA_VERDICT_BEYOND_REACH, ANTUMBRA_METHOD_TILE);
    desc.host_transform = 3;
    WORKS(antumbra_set_caster(shadows, caster, &desc));
    expect_report(gpu, ANTUMBRA_VERDICT_INVALID, ANTUMBRA_METHOD_TILE);
    HOLDS(stats.invalid == 1);
    antumbra_destroy(shadows);
}

int main(void) {
    defaults();
    HOLDS(strchr(antumbra_version(), '.') && antumbra_vulkan_version() == VK_API_VERSION_1_3);
    for (int i = 0; i < 2; i++) {
        const char *source;
        size_t length;
        WORKS(antumbra_get_shader_include(i ? "antumbra.hlsl" : "antumbra.glsl", &source, &length));
        HOLDS(length > 0 && memchr(source, '#', length));
    }
    antumbra_destroy(NULL);
    Gpu gpu = gpu_create(true);
    enums(&gpu);
    gpu_destroy(&gpu);
    return 0;
}
