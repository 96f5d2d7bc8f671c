// A forward renderer in C, with its own allocator and a receiver in HLSL. A cube casts two shadows on
// the ground: a lamp's, and the sun's from a tile and then from cascades. With --validate, it runs under
// the validation layers.
#include <string.h>

#include "antumbra.h"
#include "host.h"

static void check(AntumbraStatus status) {
    require(status == ANTUMBRA_STATUS_OK, antumbra_error_message());
}

// The host's allocator. A real one would divide larger blocks, as VMA does.
static VkResult allocate(void *user, const AntumbraAllocationRequest *request, AntumbraAllocation *allocation) {
    const Gpu *gpu = user;
    bool mappable = request->location != ANTUMBRA_MEMORY_LOCATION_DEVICE;
    VkResult result = gpu_allocate(gpu, request->requirements, mappable, &allocation->memory);
    if (result == VK_SUCCESS && mappable) {
        result = vkMapMemory(gpu->device, allocation->memory, 0, VK_WHOLE_SIZE, 0, &allocation->mapped);
        if (result != VK_SUCCESS) vkFreeMemory(gpu->device, allocation->memory, NULL);
    }
    return result;
}

static void release(void *user, const AntumbraAllocation *allocation) {
    const Gpu *gpu = user;
    vkFreeMemory(gpu->device, allocation->memory, NULL);
}

// The camera looks straight down from (3, 8, 0), with +x to the right. It sees 4 either way on the
// ground, and its near plane is at 0.1.
static const float VIEW_FROM_WORLD[16] = {1, 0, 0, 0, 0, 0, 1, 0, 0, -1, 0, 0, -3, 0, -8, 1};
static const float CLIP_FROM_VIEW[16] = {2, 0, 0, 0, 0, -2, 0, 0, 0, 0, -1, -1, 0, 0, -0.1f, 0};
#define CLIP_FROM_WORLD {2, 0, 0, 0, 0, 0, -1, -1, 0, 2, 0, 0, -6, 0, 7.9f, 8}

static const Box GROUND = {CLIP_FROM_WORLD, {0, -0.5f, 0}, {20, 1, 20}};
static const Box CUBE = {CLIP_FROM_WORLD, {0, 1.5f, 0}, {1, 1, 1}};

// The cube is 1 to 2 above the origin. At 45 degrees, the sun's shadow runs from x = -0.5 + 1 to 0.5 + 2.
static void check_sunlight(const Renderer *renderer) {
    const float lit = 0.907f, shadowed = 0.2f;
    for (int i = -1; i <= 1; i++) {
        for (int j = -1; j <= 1; j++) {
            renderer_expect(renderer, GROUND.clip_from_world, 1.5f + 0.8f * i, 0.4f * j, RED, shadowed);
            if (i || j) renderer_expect(renderer, GROUND.clip_from_world, 1.5f + 1.2f * i, 0.7f * j, RED, lit);
        }
    }
}

// The cube's top is half-way from the lamp to the ground. So its shadow is twice as large: a square of
// side 2 around x = 2. The rest of the cube's shadow lies toward -x.
static void check_lamplight(const Renderer *renderer) {
    const float lit = 0.8f, shadowed = 0.2f;
    for (int i = 0; i <= 1; i++) {
        for (int j = -1; j <= 1; j++) {
            renderer_expect(renderer, GROUND.clip_from_world, 2 + 0.8f * i, 0.8f * j, BLUE, shadowed);
            if (i || j) renderer_expect(renderer, GROUND.clip_from_world, 2 + 1.2f * i, 1.2f * j, BLUE, lit);
        }
    }
}

static void draw(Gpu *gpu, AntumbraTechnique technique, bool filter_in_shader) {
    AntumbraCreateInfo info;
    antumbra_init_create_info(&info, sizeof info);
    info.get_instance_proc_addr = vkGetInstanceProcAddr;
    info.instance = gpu->instance;
    info.physical_device = gpu->physical_device;
    info.device = gpu->device;
    info.queue_family = gpu->queue_family;
    info.debug_utils = gpu->messenger != VK_NULL_HANDLE;
    info.draw_indirect_count = gpu->draw_indirect_count;
    info.filter_in_shader = filter_in_shader;
    info.allocate = allocate;
    info.release = release;
    info.user = gpu;
    AntumbraShadows *shadows;
    check(antumbra_create(&info, &shadows));

    AntumbraMeshDesc cube;
    antumbra_init_mesh_desc(&cube, sizeof cube);
    cube.vertex_count = 8;
    cube.positions = CORNERS[0];
    cube.index_count = 36;
    cube.indices = TRIANGLES;
    AntumbraCasterDesc desc;
    antumbra_init_caster_desc(&desc, sizeof desc);
    check(antumbra_add_mesh(shadows, &cube, &desc.mesh));
    AntumbraCaster caster;
    check(antumbra_add_caster(shadows, &desc, &caster));

    AntumbraLightDesc bulb;
    antumbra_init_light_desc(&bulb, sizeof bulb);
    bulb.position[0] = -2;
    bulb.position[1] = 4;
    bulb.range = 20;
    AntumbraLight lamp;
    check(antumbra_add_light(shadows, &bulb, &lamp));

    AntumbraSettings settings;
    antumbra_init_settings(&settings, sizeof settings);
    settings.technique = technique;
    AntumbraView view;
    check(antumbra_add_view(shadows, &settings, &view));

    VkDescriptorSetLayout set_layout;
    check(antumbra_get_set_layout(shadows, &set_layout));
    Renderer renderer = renderer_create(gpu, set_layout);

    for (uint64_t number = 0; number < 2; number++) {
        VkCommandBuffer cmd = gpu_begin(gpu);
        const float world_from_model[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 1.5f * number, 0, 1};

        check(antumbra_begin_frame(shadows, number, number ? number - 1 : ANTUMBRA_NO_FRAME));
        check(antumbra_set_transforms(shadows, 1, &caster, world_from_model));
        AntumbraFrame frame;
        antumbra_init_frame(&frame, sizeof frame);
        memcpy(frame.view_from_world, VIEW_FROM_WORLD, sizeof frame.view_from_world);
        memcpy(frame.clip_from_view, CLIP_FROM_VIEW, sizeof frame.clip_from_view);
        frame.width = frame.height = SIZE;
        frame.sun_direction[0] = 1;
        frame.sun_direction[1] = -1;
        frame.scene_bounds = &(AntumbraAabb){{-10, -1, -10}, {10, 2, 10}};
        VkDescriptorSet set;
        check(antumbra_record(shadows, cmd, view, &frame, &set));

        renderer_begin(&renderer, cmd, set, antumbra_light_shader_id(lamp));
        renderer_draw(&renderer, cmd, &GROUND);
        renderer_draw(&renderer, cmd, &CUBE);
        vkCmdEndRendering(cmd);
        renderer_read(&renderer, cmd);
        gpu_submit_and_wait(gpu);
    }

    check_sunlight(&renderer);
    check_lamplight(&renderer);
    renderer_destroy(gpu, &renderer);
    antumbra_destroy(shadows);
}

int main(int count, char **arguments) {
    bool validate = count == 2 && strcmp(arguments[1], "--validate") == 0;
    require(count == 1 || validate, "the only option is --validate");
    Gpu gpu = gpu_create(validate);
    draw(&gpu, ANTUMBRA_TECHNIQUE_PER_OBJECT, false);
    draw(&gpu, ANTUMBRA_TECHNIQUE_CASCADES, true);
    gpu_destroy(&gpu);
    return 0;
}
