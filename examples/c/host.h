// The Vulkan that any renderer has before it has shadows. It is as short as it can be, not as fast.
#ifndef HOST_H
#define HOST_H

#include <stdbool.h>
#include <vulkan/vulkan.h>

// The side of the picture, in pixels.
#define SIZE 256
#define COLOR_FORMAT VK_FORMAT_R8G8B8A8_UNORM
#define DEPTH_STENCIL_FORMAT VK_FORMAT_D32_SFLOAT_S8_UINT

typedef struct Gpu {
    VkInstance instance;
    VkDebugUtilsMessengerEXT messenger; // only under validation
    VkPhysicalDevice physical_device;
    VkDevice device;
    uint32_t queue_family;
    VkBool32 draw_indirect_count;
    VkCommandPool pool;
    VkCommandBuffer cmd;
} Gpu;

// Visible to the CPU, with every usage that the host has.
typedef struct Buffer {
    VkBuffer handle;
    VkDeviceMemory memory;
    void *mapped;
} Buffer;

typedef struct Image {
    VkImage handle;
    VkDeviceMemory memory;
    VkImageView view;
    VkImageAspectFlags aspects;
} Image;

typedef struct Renderer {
    Image color, depth;
    Buffer vertices, pixels;
    VkPipelineLayout layout;
    VkPipeline pipeline;
} Renderer;

// The sun shows in the picture's red, and the lamp in its blue.
typedef enum Channel { RED, GREEN, BLUE, ALPHA } Channel;

// The push constants of scene.hlsl, but for the lamp.
typedef struct Box {
    float clip_from_world[16];
    float centre[4];
    float size[4];
} Box;

// A cube of side 1.
extern const float CORNERS[8][3];
extern const uint32_t TRIANGLES[36];

// Exits with the message unless the condition holds.
void require(bool condition, const char *message);
#define VK(call) require((call) == VK_SUCCESS, #call " failed")

Gpu gpu_create(bool validate);
// Exits if the validation layers said anything.
void gpu_destroy(Gpu *gpu);
VkResult gpu_allocate(const Gpu *gpu, VkMemoryRequirements needs, bool mappable, VkDeviceMemory *memory);
VkCommandBuffer gpu_begin(const Gpu *gpu);
void gpu_submit_and_wait(const Gpu *gpu);

Buffer buffer_create(const Gpu *gpu, size_t size);
void buffer_destroy(const Gpu *gpu, Buffer buffer);
Image image_create(const Gpu *gpu, VkFormat format, VkImageAspectFlags aspects);
void image_destroy(const Gpu *gpu, Image image);
void image_transition(VkCommandBuffer cmd, Image image, VkImageLayout from, VkImageLayout to);

// `shadow_layout` becomes set 0.
Renderer renderer_create(const Gpu *gpu, VkDescriptorSetLayout shadow_layout);
void renderer_destroy(const Gpu *gpu, Renderer *renderer);
// `lamp` is a light's shader id.
void renderer_begin(const Renderer *renderer, VkCommandBuffer cmd, VkDescriptorSet shadow_set, uint32_t lamp);
void renderer_draw(const Renderer *renderer, VkCommandBuffer cmd, const Box *box);
// Copies the picture to `pixels`, from COLOR_ATTACHMENT_OPTIMAL and outside the pass.
void renderer_read(const Renderer *renderer, VkCommandBuffer cmd);
// Exits unless the pixel that shows this point of the ground has this brightness.
void renderer_expect(const Renderer *renderer, const float clip_from_world[16], float x, float z, Channel channel,
                     float brightness);

#endif
