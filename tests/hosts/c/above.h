// The scene of the C tests that draw.
//
// The camera looks straight down, without perspective, at 8 by 8 of ground. So does the sun. Every
// caster is a cube of side 1 whose centre is 2 high, and its shadow is the square beneath it.
#include "expect.h"

#define CLIP_FROM_WORLD {0.25f, 0, 0, 0, 0, 0, -0.1f, 0, 0, 0.25f, 0, 0, 0, 0, 0.5f, 1}
#define TRANSLATION(x, y, z) 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1

static const Box GROUND = {CLIP_FROM_WORLD, {0, -0.5f, 0}, {20, 1, 20}};

static inline AntumbraCasterDesc caster_at(float x, float z) {
    AntumbraCasterDesc desc;
    antumbra_init_caster_desc(&desc, sizeof desc);
    memcpy(desc.world_from_model, (float[]){TRANSLATION(x, 2, z)}, sizeof desc.world_from_model);
    return desc;
}

static inline AntumbraFrame frame_from_above(void) {
    AntumbraFrame frame;
    antumbra_init_frame(&frame, sizeof frame);
    memcpy(frame.view_from_world, (float[]){1, 0, 0, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 0, -5, 1}, 64);
    memcpy(frame.clip_from_view, (float[]){0.25f, 0, 0, 0, 0, -0.25f, 0, 0, 0, 0, -0.1f, 0, 0, 0, 0, 1}, 64);
    frame.width = frame.height = SIZE;
    frame.sun_direction[1] = -1;
    frame.inspect = VK_TRUE;
    return frame;
}

// Readies a mask of the renderer's last depths, in its picture. The caller destroys the depth buffer's view.
static inline AntumbraMaskPass begin_mask(const Gpu *gpu, const Renderer *renderer, VkCommandBuffer cmd) {
    VkImageViewCreateInfo depth = {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                   .image = renderer->depth.handle,
                                   .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                   .format = DEPTH_STENCIL_FORMAT,
                                   .subresourceRange = {VK_IMAGE_ASPECT_DEPTH_BIT, 0, 1, 0, 1}};
    AntumbraMaskPass mask;
    antumbra_init_mask_pass(&mask, sizeof mask);
    VK(vkCreateImageView(gpu->device, &depth, NULL, &mask.depth_buffer.view));
    mask.depth_buffer.layout = VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL;
    mask.depth_format = DEPTH_STENCIL_FORMAT;
    mask.target = renderer->color.view;
    mask.target_format = COLOR_FORMAT;
    image_transition(cmd, renderer->depth, VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL, mask.depth_buffer.layout);
    image_transition(cmd, renderer->color, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL);
    return mask;
}
