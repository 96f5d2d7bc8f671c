// Lights and layers: bad input, pictures, masks and reports.
//
// A lamp hangs 4 above the origin, so a cube's shadow from it lies around twice the cube's place.
#include <math.h>

#include "above.h"

enum { WEST = 1, EAST = 2 };

static Gpu gpu;
static Renderer renderer;
static AntumbraShadows *shadows;
static AntumbraView view;
// At x = -1.5, in pages and in layer WEST. At x = 1.5, in a tile and in layer EAST.
static AntumbraCaster west, east;

static AntumbraLightDesc lamp_desc(void) {
    AntumbraLightDesc desc;
    antumbra_init_light_desc(&desc, sizeof desc);
    desc.position[1] = 4;
    return desc;
}

static AntumbraLight add(const AntumbraLightDesc *desc) {
    AntumbraLight light;
    WORKS(antumbra_add_light(shadows, desc, &light));
    return light;
}

static void bad_lights_are_refused(void) {
    AntumbraLightDesc desc = lamp_desc();
    HOLDS(isinf(desc.range) && desc.strength == 1 && desc.priority == 1 && desc.ignored_layers == 0);
    desc.name = "porch";
    AntumbraLight light;
#define ADD antumbra_add_light(shadows, &desc, &light)
    FAILS(antumbra_add_light(shadows, NULL, &light), INVALID_INPUT, "AntumbraLightDesc is NULL");
    FAILS(antumbra_add_light(shadows, &desc, NULL), INVALID_INPUT, "light is NULL");
    FAILS_WITH(desc, size, 0, ADD, INVALID_INPUT, "init function");
    FAILS_WITH(desc, kind, 3, ADD, INVALID_INPUT, "3 is not an AntumbraLightKind");
    FAILS_WITH(desc, position[2], NAN, ADD, INVALID_INPUT, "light \"porch\": the position");
    FAILS_WITH(desc, range, -1, ADD, INVALID_INPUT, "range");
    FAILS_WITH(desc, strength, 2, ADD, INVALID_INPUT, "strength");
    FAILS_WITH(desc, priority, 0, ADD, INVALID_INPUT, "priority");
    FAILS_WITH(desc, radius, -1, ADD, INVALID_INPUT, "radius");
    FAILS_WITH(desc, kind, ANTUMBRA_LIGHT_KIND_SUN, ADD, INVALID_INPUT, "direction is zero");
    desc.direction[1] = -1;
    FAILS_WITH(desc, kind, ANTUMBRA_LIGHT_KIND_SPOT, ADD, INVALID_INPUT, "half-angle");
    HOLDS(light == 0 && antumbra_light_shader_id(light) == 0);

    WORKS(ADD);
    FAILS_WITH(desc, range, NAN, antumbra_set_light(shadows, light, &desc), INVALID_INPUT, "range");
    FAILS(antumbra_set_light(shadows, east, &desc), STALE_HANDLE, "light");
    FAILS(antumbra_set_layers(shadows, light, 1), STALE_HANDLE, "caster");
    AntumbraLightReport report;
    AntumbraCasterReport under;
    FAILS(antumbra_get_light_report(shadows, view, light, &report, sizeof report), NOT_READY, "");
    FAILS(antumbra_get_report_under(shadows, view, east, light, &under, sizeof under), NOT_READY, "");
    WORKS(antumbra_remove_light(shadows, light));
    FAILS(antumbra_remove_light(shadows, light), STALE_HANDLE, "light");
    FAILS(antumbra_get_light_report(shadows, view, light, &report, sizeof report), STALE_HANDLE, "light");
    FAILS(antumbra_get_report_under(shadows, view, east, light, &under, sizeof under), STALE_HANDLE, "light");

    static AntumbraLight most[4096];
    for (int i = 0; i < 4096; i++) most[i] = add(&desc);
    FAILS(ADD, LIMIT_EXCEEDED, "4096 lights");
    for (int i = 0; i < 4096; i++) WORKS(antumbra_remove_light(shadows, most[i]));
}

// Opens a frame, which collects the results of the last.
static void next_frame(void) {
    static uint64_t number;
    WORKS(antumbra_begin_frame(shadows, number, number ? number - 1 : ANTUMBRA_NO_FRAME));
    number++;
}

static void draw(const AntumbraFrame *frame, AntumbraLight lamp) {
    next_frame();
    VkCommandBuffer cmd = gpu_begin(&gpu);
    VkDescriptorSet set;
    WORKS(antumbra_record(shadows, cmd, view, frame, &set));
    renderer_begin(&renderer, cmd, set, antumbra_light_shader_id(lamp));
    renderer_draw(&renderer, cmd, &GROUND);
    vkCmdEndRendering(cmd);
    renderer_read(&renderer, cmd);
    gpu_submit_and_wait(&gpu);
}

static void expect_at(float x, float z, Channel channel, float brightness) {
    renderer_expect(&renderer, GROUND.clip_from_world, x, z, channel, brightness);
}

static bool is_between(float x, float z, Channel channel, float least, float most) {
    int column = (int)((x / 4 + 1) * SIZE / 2), row = (int)((z / 4 + 1) * SIZE / 2);
    float found = ((const uint8_t *)renderer.pixels.mapped)[4 * (row * SIZE + column) + channel] / 255.0f;
    return least < found && found < most;
}

// Draws a frame, in which these cubes must block the sun, and these the lamp.
static void expect_blockers(const AntumbraFrame *frame, AntumbraLight lamp, int of_sun, int of_lamp) {
    draw(frame, lamp);
    for (int cube = WEST; cube <= EAST; cube++) {
        float side = cube == WEST ? -1 : 1;
        expect_at(1.25f * side, 0, RED, of_sun & cube ? 0.2f : 0.907f);
        expect_at(3 * side, 0, BLUE, of_lamp & cube ? 0.2f : 0.8f);
        expect_at(1.25f * side, 0, BLUE, 0.8f);
    }
}

static void each_mask_of_layers_leaves_casters_out(AntumbraLight lamp) {
    AntumbraFrame frame = frame_from_above();
    expect_blockers(&frame, lamp, WEST | EAST, WEST | EAST);

    AntumbraLightDesc desc = lamp_desc();
    desc.ignored_layers = EAST;
    frame.sun_ignored_layers = WEST;
    WORKS(antumbra_set_light(shadows, lamp, &desc));
    expect_blockers(&frame, lamp, EAST, WEST);
    WORKS(antumbra_set_layers(shadows, west, WEST | EAST));
    WORKS(antumbra_set_layers(shadows, east, 0));
    expect_blockers(&frame, lamp, WEST, WEST);
    WORKS(antumbra_set_layers(shadows, west, WEST));
    WORKS(antumbra_set_layers(shadows, east, EAST));
    desc.ignored_layers = frame.sun_ignored_layers = 0;
    WORKS(antumbra_set_light(shadows, lamp, &desc));

    AntumbraSettings settings;
    WORKS(antumbra_get_settings(shadows, view, &settings, sizeof settings));
    settings.ignored_layers = WEST;
    WORKS(antumbra_set_settings(shadows, view, &settings));
    expect_blockers(&frame, lamp, EAST, EAST);
    settings.ignored_layers = 0;
    WORKS(antumbra_set_settings(shadows, view, &settings));
}

// An eastern cube's hard shadows have edges at x = 2 and x = 1.6. Both lights are partly hidden to either side.
static void a_radius_softens_the_sun_and_a_lamp(AntumbraLight lamp) {
    AntumbraFrame frame = frame_from_above();
    AntumbraLightDesc desc = lamp_desc();
    frame.sun_radius = 8;
    desc.radius = 0.4f;
    WORKS(antumbra_set_light(shadows, lamp, &desc));
    draw(&frame, lamp);
    for (float side = -1; side <= 1; side += 2) {
        HOLDS(is_between(2.08f * side, 0, RED, 0.5f, 0.85f) && is_between(1.92f * side, 0, RED, 0.25f, 0.55f));
        HOLDS(is_between(1.5f * side, 0, BLUE, 0.55f, 0.78f) && is_between(1.7f * side, 0, BLUE, 0.22f, 0.45f));
    }
    desc.radius = 0;
    WORKS(antumbra_set_light(shadows, lamp, &desc));
}

// Each struct ends where it did in 0.1.0, and what lies in its padding or past it would put a shadow out.
static void structs_from_before_layers_keep_their_shadows(AntumbraMesh mesh, AntumbraLight lamp) {
    AntumbraCasterDesc desc = caster_at(-1.5f, 0);
    desc.mesh = mesh;
    desc.size = offsetof(AntumbraCasterDesc, layers);
    desc.padding = desc.layers = EAST;
    WORKS(antumbra_set_caster(shadows, west, &desc));
    AntumbraSettings settings;
    WORKS(antumbra_get_settings(shadows, view, &settings, sizeof settings));
    settings.size = offsetof(AntumbraSettings, pool_size);
    settings.ignored_layers = WEST;
    WORKS(antumbra_set_settings(shadows, view, &settings));
    AntumbraFrame frame = frame_from_above();
    frame.size = offsetof(AntumbraFrame, redraw);
    frame.no_sun = frame.sun_ignored_layers = WEST;

    AntumbraLightDesc light = lamp_desc();
    light.ignored_layers = EAST;
    WORKS(antumbra_set_light(shadows, lamp, &light));
    expect_blockers(&frame, lamp, WEST | EAST, WEST);
}

// Adds a spot that sees only the eastern cube, a further sun of half strength, and a lamp far away.
static void a_night_has_masks_and_reports(AntumbraLight lamp) {
    AntumbraLightDesc desc = lamp_desc();
    desc.kind = ANTUMBRA_LIGHT_KIND_SPOT;
    memcpy(desc.direction, (float[]){3, -4, 0}, sizeof desc.direction);
    desc.half_angle = 20;
    AntumbraLight spot = add(&desc);
    desc.kind = ANTUMBRA_LIGHT_KIND_SUN;
    memcpy(desc.direction, (float[]){0, -1, 1}, sizeof desc.direction);
    desc.strength = 0.5f;
    AntumbraLight moon = add(&desc);
    desc = lamp_desc();
    desc.position[0] = 100;
    desc.range = 5;
    AntumbraLight distant = add(&desc);

    AntumbraFrame frame = frame_from_above();
    frame.no_sun = VK_TRUE;
    frame.sun_direction[1] = 0;
    expect_blockers(&frame, lamp, 0, WEST | EAST);
    AntumbraResources resources;
    WORKS(antumbra_get_resources(shadows, view, &resources, sizeof resources));
    HOLDS(resources.lamp_atlas && resources.lamp_pool && !resources.atlas && !resources.pool);

    VkCommandBuffer cmd = gpu_begin(&gpu);
    AntumbraMaskPass mask = begin_mask(&gpu, &renderer, cmd);
    memcpy(mask.lights, (AntumbraLight[]){moon, 0, lamp, spot}, sizeof mask.lights);
    FAILS_WITH(mask, lights[1], east, antumbra_record_mask(shadows, cmd, view, &mask), STALE_HANDLE, "light");
    WORKS(antumbra_record_mask(shadows, cmd, view, &mask));
    renderer_read(&renderer, cmd);
    gpu_submit_and_wait(&gpu);
    vkDestroyImageView(gpu.device, mask.depth_buffer.view, NULL);
    for (Channel channel = RED; channel <= ALPHA; channel++) {
        expect_at(1.5f, 2, channel, channel == RED ? 0.5f : 1);
        expect_at(-3, 0, channel, channel == BLUE ? 0 : 1);
        expect_at(3, 0, channel, channel >= BLUE ? 0 : 1);
    }

    next_frame();
    AntumbraStats stats;
    WORKS(antumbra_get_stats(shadows, view, &stats, sizeof stats));
    HOLDS(stats.lights == 4 && stats.lights_culled == 1 && stats.lamp_tiles >= 3 && stats.tiles == 0);
    AntumbraLightReport report;
    WORKS(antumbra_get_light_report(shadows, view, moon, &report, sizeof report));
    HOLDS(report.tiles == 1 && report.dropped == 0 && report.pages > 0 && report.pages_drawn == report.pages);
    WORKS(antumbra_get_light_report(shadows, view, distant, &report, sizeof report));
    HOLDS(report.verdict == ANTUMBRA_VERDICT_OUT_OF_VIEW && report.tiles == 0);
    FAILS(antumbra_get_light_report(shadows, view, lamp, &report, 8), INVALID_INPUT, "sizeof");
    AntumbraCasterReport under;
    WORKS(antumbra_get_report_under(shadows, view, east, spot, &under, sizeof under));
    HOLDS(under.method == ANTUMBRA_METHOD_TILE && under.tile.extent.width > 0);
    WORKS(antumbra_get_report_under(shadows, view, west, lamp, &under, sizeof under));
    HOLDS(under.verdict == ANTUMBRA_VERDICT_DRAWN && under.method == ANTUMBRA_METHOD_PAGES);

    WORKS(antumbra_remove_light(shadows, spot));
    expect_blockers(&frame, spot, 0, 0);
}

int main(void) {
    gpu = gpu_create(true);
    AntumbraCreateInfo info = info_for(&gpu);
    WORKS(antumbra_create(&info, &shadows));
    VkDescriptorSetLayout layout;
    WORKS(antumbra_get_set_layout(shadows, &layout));
    renderer = renderer_create(&gpu, layout);
    AntumbraSettings settings;
    antumbra_init_settings(&settings, sizeof settings);
    settings.atlas_size = settings.pool_size = 2048;
    WORKS(antumbra_add_view(shadows, &settings, &view));

    AntumbraMeshDesc cube = cube_desc();
    AntumbraMesh mesh;
    WORKS(antumbra_add_mesh(shadows, &cube, &mesh));
    AntumbraCasterDesc descs[] = {caster_at(-1.5f, 0), caster_at(1.5f, 0)};
    descs[0].mesh = descs[1].mesh = mesh;
    // A program that zeroes its structs has the first layer.
    descs[0].layers = 0;
    descs[1].layers = EAST;
    descs[1].method = ANTUMBRA_METHOD_TILE;
    WORKS(antumbra_add_caster(shadows, &descs[0], &west));
    WORKS(antumbra_add_caster(shadows, &descs[1], &east));

    bad_lights_are_refused();
    AntumbraLightDesc desc = lamp_desc();
    AntumbraLight lamp = add(&desc);
    each_mask_of_layers_leaves_casters_out(lamp);
    a_radius_softens_the_sun_and_a_lamp(lamp);
    a_night_has_masks_and_reports(lamp);
    structs_from_before_layers_keep_their_shadows(mesh, lamp);

    antumbra_destroy(shadows);
    renderer_destroy(&gpu, &renderer);
    gpu_destroy(&gpu);
    return 0;
}
