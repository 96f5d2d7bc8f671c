// A forward pass that draws boxes with scene.hlsl, and the check of its picture.
#include <stdio.h>
#include <string.h>

#include "host.h"

#define H 0.5f
const float CORNERS[8][3] = {{-H, -H, -H}, {H, -H, -H}, {-H, H, -H}, {H, H, -H},
                             {-H, -H, H},  {H, -H, H},  {-H, H, H},  {H, H, H}};
const uint32_t TRIANGLES[36] = {0, 4, 6, 0, 6, 2, 1, 3, 7, 1, 7, 5, 0, 1, 5, 0, 5, 4,
                                2, 6, 7, 2, 7, 3, 0, 2, 3, 0, 3, 1, 4, 5, 7, 4, 7, 6};

static const uint32_t VERTEX[] =
#include "vertex.inc"
    ;
static const uint32_t FRAGMENT[] =
#include "fragment.inc"
    ;

static const VkRect2D AREA = {{0, 0}, {SIZE, SIZE}};

static VkPipelineShaderStageCreateInfo load_stage(const Gpu *gpu, VkShaderStageFlagBits stage, const char *entry,
                                                  const uint32_t *code, size_t size) {
    VkShaderModuleCreateInfo module = {VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, NULL, 0, size, code};
    VkPipelineShaderStageCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, .stage = stage, .pName = entry};
    VK(vkCreateShaderModule(gpu->device, &module, NULL, &info.module));
    return info;
}

static VkPipeline create_pipeline(const Gpu *gpu, VkPipelineLayout layout) {
    VkPipelineShaderStageCreateInfo stages[] = {
        load_stage(gpu, VK_SHADER_STAGE_VERTEX_BIT, "vertex", VERTEX, sizeof VERTEX),
        load_stage(gpu, VK_SHADER_STAGE_FRAGMENT_BIT, "fragment", FRAGMENT, sizeof FRAGMENT)};
    VkGraphicsPipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
        .pNext = &(VkPipelineRenderingCreateInfo){
            .sType = VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
            .colorAttachmentCount = 1,
            .pColorAttachmentFormats = &(VkFormat){COLOR_FORMAT},
            .depthAttachmentFormat = DEPTH_STENCIL_FORMAT,
            .stencilAttachmentFormat = DEPTH_STENCIL_FORMAT},
        .stageCount = 2,
        .pStages = stages,
        .pVertexInputState = &(VkPipelineVertexInputStateCreateInfo){
            .sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
            .vertexBindingDescriptionCount = 1,
            .pVertexBindingDescriptions = &(VkVertexInputBindingDescription){.stride = sizeof CORNERS[0]},
            .vertexAttributeDescriptionCount = 1,
            .pVertexAttributeDescriptions = &(VkVertexInputAttributeDescription){.format = VK_FORMAT_R32G32B32_SFLOAT}},
        .pInputAssemblyState = &(VkPipelineInputAssemblyStateCreateInfo){
            .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
            .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST},
        .pViewportState = &(VkPipelineViewportStateCreateInfo){
            .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
            .viewportCount = 1,
            .pViewports = &(VkViewport){0, 0, SIZE, SIZE, 0, 1},
            .scissorCount = 1,
            .pScissors = &AREA},
        .pRasterizationState = &(VkPipelineRasterizationStateCreateInfo){
            .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
            .lineWidth = 1},
        .pMultisampleState = &(VkPipelineMultisampleStateCreateInfo){
            .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
            .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT},
        .pDepthStencilState = &(VkPipelineDepthStencilStateCreateInfo){
            .sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
            .depthTestEnable = VK_TRUE,
            .depthWriteEnable = VK_TRUE,
            .depthCompareOp = VK_COMPARE_OP_LESS},
        .pColorBlendState = &(VkPipelineColorBlendStateCreateInfo){
            .sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
            .attachmentCount = 1,
            .pAttachments = &(VkPipelineColorBlendAttachmentState){.colorWriteMask = 0xf}},
        .layout = layout};
    VkPipeline pipeline;
    VK(vkCreateGraphicsPipelines(gpu->device, VK_NULL_HANDLE, 1, &info, NULL, &pipeline));
    vkDestroyShaderModule(gpu->device, stages[0].module, NULL);
    vkDestroyShaderModule(gpu->device, stages[1].module, NULL);
    return pipeline;
}

Renderer renderer_create(const Gpu *gpu, VkDescriptorSetLayout shadow_layout) {
    Renderer renderer = {
        .color = image_create(gpu, COLOR_FORMAT, VK_IMAGE_ASPECT_COLOR_BIT),
        .depth = image_create(gpu, DEPTH_STENCIL_FORMAT, VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT),
        .vertices = buffer_create(gpu, 36 * sizeof CORNERS[0]),
        .pixels = buffer_create(gpu, SIZE * SIZE * 4)};
    for (int i = 0; i < 36; i++) {
        memcpy((float *)renderer.vertices.mapped + 3 * i, CORNERS[TRIANGLES[i]], sizeof CORNERS[0]);
    }
    VkPushConstantRange constants = {VK_SHADER_STAGE_ALL_GRAPHICS, 0, sizeof(Box) + sizeof(uint32_t)};
    VkPipelineLayoutCreateInfo info = {.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                       .setLayoutCount = 1,
                                       .pSetLayouts = &shadow_layout,
                                       .pushConstantRangeCount = 1,
                                       .pPushConstantRanges = &constants};
    VK(vkCreatePipelineLayout(gpu->device, &info, NULL, &renderer.layout));
    renderer.pipeline = create_pipeline(gpu, renderer.layout);
    return renderer;
}

void renderer_destroy(const Gpu *gpu, Renderer *renderer) {
    vkDestroyPipeline(gpu->device, renderer->pipeline, NULL);
    vkDestroyPipelineLayout(gpu->device, renderer->layout, NULL);
    buffer_destroy(gpu, renderer->pixels);
    buffer_destroy(gpu, renderer->vertices);
    image_destroy(gpu, renderer->depth);
    image_destroy(gpu, renderer->color);
}

static VkRenderingAttachmentInfo attach(VkCommandBuffer cmd, Image image, VkImageLayout layout, VkClearValue clear) {
    image_transition(cmd, image, VK_IMAGE_LAYOUT_UNDEFINED, layout);
    return (VkRenderingAttachmentInfo){.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                       .imageView = image.view,
                                       .imageLayout = layout,
                                       .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                       .clearValue = clear};
}

void renderer_begin(const Renderer *renderer, VkCommandBuffer cmd, VkDescriptorSet shadow_set, uint32_t lamp) {
    VkClearValue black = {.color = {{0}}}, farthest = {.depthStencil = {1.0f, 0}};
    VkRenderingAttachmentInfo color = attach(cmd, renderer->color, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL, black);
    VkRenderingAttachmentInfo depth = attach(cmd, renderer->depth, VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL, farthest);
    VkRenderingInfo info = {.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                            .renderArea = AREA,
                            .layerCount = 1,
                            .colorAttachmentCount = 1,
                            .pColorAttachments = &color,
                            .pDepthAttachment = &depth,
                            .pStencilAttachment = &depth};
    vkCmdBeginRendering(cmd, &info);
    vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, renderer->pipeline);
    vkCmdBindDescriptorSets(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, renderer->layout, 0, 1, &shadow_set, 0, NULL);
    vkCmdBindVertexBuffers(cmd, 0, 1, &renderer->vertices.handle, &(VkDeviceSize){0});
    vkCmdPushConstants(cmd, renderer->layout, VK_SHADER_STAGE_ALL_GRAPHICS, sizeof(Box), sizeof lamp, &lamp);
}

void renderer_draw(const Renderer *renderer, VkCommandBuffer cmd, const Box *box) {
    vkCmdPushConstants(cmd, renderer->layout, VK_SHADER_STAGE_ALL_GRAPHICS, 0, sizeof *box, box);
    vkCmdDraw(cmd, 36, 1, 0, 0);
}

void renderer_read(const Renderer *renderer, VkCommandBuffer cmd) {
    VkImageLayout source = VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL;
    VkBufferImageCopy region = {.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, .imageExtent = {SIZE, SIZE, 1}};
    VkMemoryBarrier barrier = {VK_STRUCTURE_TYPE_MEMORY_BARRIER, NULL, VK_ACCESS_TRANSFER_WRITE_BIT, VK_ACCESS_HOST_READ_BIT};
    image_transition(cmd, renderer->color, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL, source);
    vkCmdCopyImageToBuffer(cmd, renderer->color.handle, source, renderer->pixels.handle, 1, &region);
    vkCmdPipelineBarrier(cmd, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &barrier, 0, NULL, 0, NULL);
}

void renderer_expect(const Renderer *renderer, const float clip_from_world[16], float x, float z, Channel channel,
                     float brightness) {
    const float *m = clip_from_world;
    float w = m[3] * x + m[11] * z + m[15];
    int column = (int)(((m[0] * x + m[8] * z + m[12]) / w + 1) * SIZE / 2);
    int row = (int)(((m[1] * x + m[9] * z + m[13]) / w + 1) * SIZE / 2);
    require(column >= 0 && column < SIZE && row >= 0 && row < SIZE, "the point is out of view");
    float found = ((const uint8_t *)renderer->pixels.mapped)[4 * (row * SIZE + column) + channel] / 255.0f;
    char message[128];
    snprintf(message, sizeof message, "(%g, 0, %g) has %.2f in channel %d, not %g", x, z, found, channel, brightness);
    require(found > brightness - 0.02f && found < brightness + 0.02f, message);
}
