// An instance, a device, one command buffer, buffers and images.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "antumbra.h"
#include "host.h"

#define LOAD(instance, name) ((PFN_##name)vkGetInstanceProcAddr(instance, #name))

static int messages;

void require(bool condition, const char *message) {
    if (!condition) {
        fprintf(stderr, "%s\n", message);
        exit(1);
    }
}

static VKAPI_ATTR VkBool32 VKAPI_CALL report(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                                             VkDebugUtilsMessageTypeFlagsEXT types,
                                             const VkDebugUtilsMessengerCallbackDataEXT *data, void *user) {
    (void)severity, (void)types, (void)user;
    fprintf(stderr, "%s\n", data->pMessage);
    messages++;
    return VK_FALSE;
}

// Whether a device offers an extension or, without a device, whether the loader does.
static bool offers(VkPhysicalDevice device, const char *name) {
    static VkExtensionProperties all[1024];
    uint32_t count = 1024;
    VK(device ? vkEnumerateDeviceExtensionProperties(device, NULL, &count, all)
              : vkEnumerateInstanceExtensionProperties(NULL, &count, all));
    for (uint32_t i = 0; i < count; i++) {
        if (strcmp(all[i].extensionName, name) == 0) return true;
    }
    return false;
}

static void create_instance(Gpu *gpu, bool validate) {
    const char *layer = "VK_LAYER_KHRONOS_validation";
    const char *extensions[3] = {VK_EXT_DEBUG_UTILS_EXTENSION_NAME, VK_EXT_VALIDATION_FEATURES_EXTENSION_NAME};
    VkValidationFeatureEnableEXT synchronization = VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT;
    VkValidationFeaturesEXT checks = {.sType = VK_STRUCTURE_TYPE_VALIDATION_FEATURES_EXT,
                                      .enabledValidationFeatureCount = 1,
                                      .pEnabledValidationFeatures = &synchronization};
    VkApplicationInfo application = {.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                     .apiVersion = antumbra_vulkan_version()};
    VkInstanceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                 .pNext = validate ? &checks : NULL,
                                 .pApplicationInfo = &application,
                                 .enabledLayerCount = validate ? 1 : 0,
                                 .ppEnabledLayerNames = &layer,
                                 .enabledExtensionCount = validate ? 2 : 0,
                                 .ppEnabledExtensionNames = extensions};
    // The loader hides drivers such as MoltenVK from hosts that do not ask for them.
    if (offers(VK_NULL_HANDLE, "VK_KHR_portability_enumeration")) {
        extensions[info.enabledExtensionCount++] = "VK_KHR_portability_enumeration";
        info.flags = VK_INSTANCE_CREATE_ENUMERATE_PORTABILITY_BIT_KHR;
    }
    VK(vkCreateInstance(&info, NULL, &gpu->instance));

    VkDebugUtilsMessengerCreateInfoEXT listener = {
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
        .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT,
        .pfnUserCallback = report};
    if (validate) {
        VK(LOAD(gpu->instance, vkCreateDebugUtilsMessengerEXT)(gpu->instance, &listener, NULL, &gpu->messenger));
    }
}

static void choose_device(Gpu *gpu) {
    VkPhysicalDevice devices[16];
    uint32_t count = 16;
    require(vkEnumeratePhysicalDevices(gpu->instance, &count, devices) >= 0 && count, "there is no Vulkan device");
    for (uint32_t i = 0; i < count && !gpu->physical_device; i++) {
        VkPhysicalDeviceFeatures features = {0};
        VkPhysicalDeviceVulkan13Features features13 = {0};
        if (antumbra_enable_device_features(vkGetInstanceProcAddr, gpu->instance, devices[i], &features, NULL,
                                            &features13) == ANTUMBRA_STATUS_OK) {
            gpu->physical_device = devices[i];
        }
    }
    require(gpu->physical_device, antumbra_error_message());

    VkQueueFamilyProperties families[16];
    VkQueueFlags needed = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT;
    count = 16;
    vkGetPhysicalDeviceQueueFamilyProperties(gpu->physical_device, &count, families);
    while ((families[gpu->queue_family].queueFlags & needed) != needed) {
        require(++gpu->queue_family < count, "the device has no graphics queue");
    }
}

Gpu gpu_create(bool validate) {
    Gpu gpu = {0};
    create_instance(&gpu, validate);
    choose_device(&gpu);

    VkPhysicalDeviceFeatures features = {0};
    VkPhysicalDeviceVulkan12Features features12 = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES};
    VkPhysicalDeviceVulkan13Features features13 = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES};
    antumbra_enable_device_features(vkGetInstanceProcAddr, gpu.instance, gpu.physical_device,
                                    &features, &features12, &features13);
    features13.pNext = &features12;
    gpu.draw_indirect_count = features12.drawIndirectCount;

    // A device that offers this one must be created with it. Antumbra uses none of its features.
    const char *subset = "VK_KHR_portability_subset";
    float priority = 1.0f;
    VkDeviceQueueCreateInfo queue = {.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                     .queueFamilyIndex = gpu.queue_family,
                                     .queueCount = 1,
                                     .pQueuePriorities = &priority};
    VkDeviceCreateInfo device = {.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                 .pNext = &features13,
                                 .queueCreateInfoCount = 1,
                                 .pQueueCreateInfos = &queue,
                                 .enabledExtensionCount = offers(gpu.physical_device, subset) ? 1 : 0,
                                 .ppEnabledExtensionNames = &subset,
                                 .pEnabledFeatures = &features};
    VK(vkCreateDevice(gpu.physical_device, &device, NULL, &gpu.device));

    VkCommandPoolCreateInfo pool = {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                    .queueFamilyIndex = gpu.queue_family};
    VK(vkCreateCommandPool(gpu.device, &pool, NULL, &gpu.pool));
    VkCommandBufferAllocateInfo cmd = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
                                       .commandPool = gpu.pool,
                                       .commandBufferCount = 1};
    VK(vkAllocateCommandBuffers(gpu.device, &cmd, &gpu.cmd));
    return gpu;
}

void gpu_destroy(Gpu *gpu) {
    vkDestroyCommandPool(gpu->device, gpu->pool, NULL);
    vkDestroyDevice(gpu->device, NULL);
    if (gpu->messenger) {
        LOAD(gpu->instance, vkDestroyDebugUtilsMessengerEXT)(gpu->instance, gpu->messenger, NULL);
    }
    vkDestroyInstance(gpu->instance, NULL);
    require(messages == 0, "the validation layers reported a message");
}

VkResult gpu_allocate(const Gpu *gpu, VkMemoryRequirements needs, bool mappable, VkDeviceMemory *memory) {
    VkMemoryPropertyFlags flags = mappable ? VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT
                                           : VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT;
    VkPhysicalDeviceMemoryProperties types;
    vkGetPhysicalDeviceMemoryProperties(gpu->physical_device, &types);
    for (uint32_t i = 0; i < types.memoryTypeCount; i++) {
        if ((needs.memoryTypeBits >> i & 1) && (types.memoryTypes[i].propertyFlags & flags) == flags) {
            VkMemoryAllocateInfo info = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, NULL, needs.size, i};
            return vkAllocateMemory(gpu->device, &info, NULL, memory);
        }
    }
    return VK_ERROR_OUT_OF_DEVICE_MEMORY;
}

VkCommandBuffer gpu_begin(const Gpu *gpu) {
    VkCommandBufferBeginInfo info = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    VK(vkResetCommandPool(gpu->device, gpu->pool, 0));
    VK(vkBeginCommandBuffer(gpu->cmd, &info));
    return gpu->cmd;
}

void gpu_submit_and_wait(const Gpu *gpu) {
    VkSubmitInfo info = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &gpu->cmd};
    VkQueue queue;
    vkGetDeviceQueue(gpu->device, gpu->queue_family, 0, &queue);
    VK(vkEndCommandBuffer(gpu->cmd));
    VK(vkQueueSubmit(queue, 1, &info, VK_NULL_HANDLE));
    VK(vkQueueWaitIdle(queue));
}

Buffer buffer_create(const Gpu *gpu, size_t size) {
    VkBufferCreateInfo info = {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                               .size = size,
                               .usage = VK_BUFFER_USAGE_VERTEX_BUFFER_BIT | VK_BUFFER_USAGE_INDEX_BUFFER_BIT |
                                        VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    Buffer buffer;
    VkMemoryRequirements needs;
    VK(vkCreateBuffer(gpu->device, &info, NULL, &buffer.handle));
    vkGetBufferMemoryRequirements(gpu->device, buffer.handle, &needs);
    VK(gpu_allocate(gpu, needs, true, &buffer.memory));
    VK(vkBindBufferMemory(gpu->device, buffer.handle, buffer.memory, 0));
    VK(vkMapMemory(gpu->device, buffer.memory, 0, VK_WHOLE_SIZE, 0, &buffer.mapped));
    return buffer;
}

void buffer_destroy(const Gpu *gpu, Buffer buffer) {
    vkDestroyBuffer(gpu->device, buffer.handle, NULL);
    vkFreeMemory(gpu->device, buffer.memory, NULL);
}

Image image_create(const Gpu *gpu, VkFormat format, VkImageAspectFlags aspects) {
    VkImageUsageFlags usage = aspects == VK_IMAGE_ASPECT_COLOR_BIT
                                  ? VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT
                                  : VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT;
    VkImageCreateInfo info = {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                              .imageType = VK_IMAGE_TYPE_2D,
                              .format = format,
                              .extent = {SIZE, SIZE, 1},
                              .mipLevels = 1,
                              .arrayLayers = 1,
                              .samples = VK_SAMPLE_COUNT_1_BIT,
                              .usage = usage | VK_IMAGE_USAGE_SAMPLED_BIT};
    Image image = {.aspects = aspects};
    VkMemoryRequirements needs;
    VK(vkCreateImage(gpu->device, &info, NULL, &image.handle));
    vkGetImageMemoryRequirements(gpu->device, image.handle, &needs);
    VK(gpu_allocate(gpu, needs, false, &image.memory));
    VK(vkBindImageMemory(gpu->device, image.handle, image.memory, 0));
    VkImageViewCreateInfo view = {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                  .image = image.handle,
                                  .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                  .format = format,
                                  .subresourceRange = {aspects, 0, 1, 0, 1}};
    VK(vkCreateImageView(gpu->device, &view, NULL, &image.view));
    return image;
}

void image_destroy(const Gpu *gpu, Image image) {
    vkDestroyImageView(gpu->device, image.view, NULL);
    vkDestroyImage(gpu->device, image.handle, NULL);
    vkFreeMemory(gpu->device, image.memory, NULL);
}

void image_transition(VkCommandBuffer cmd, Image image, VkImageLayout from, VkImageLayout to) {
    VkImageMemoryBarrier barrier = {.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                    .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                                    .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
                                    .oldLayout = from,
                                    .newLayout = to,
                                    .image = image.handle,
                                    .subresourceRange = {image.aspects, 0, 1, 0, 1}};
    VkPipelineStageFlags all = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    vkCmdPipelineBarrier(cmd, all, all, 0, 0, NULL, 0, NULL, 1, &barrier);
}
