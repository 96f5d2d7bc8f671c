// Creating the library's object: handles, Vulkan functions, the allocator and struct sizes.
#include "expect.h"

static const char *hidden = "";

static VKAPI_ATTR PFN_vkVoidFunction VKAPI_CALL device_function(VkDevice device, const char *name) {
    return strcmp(name, hidden) == 0 ? NULL : vkGetDeviceProcAddr(device, name);
}

static VKAPI_ATTR PFN_vkVoidFunction VKAPI_CALL instance_function(VkInstance instance, const char *name) {
    if (strcmp(name, hidden) == 0) return NULL;
    return strcmp(name, "vkGetDeviceProcAddr") == 0 ? (PFN_vkVoidFunction)device_function
                                                    : vkGetInstanceProcAddr(instance, name);
}

static VkResult refuse(void *user, const AntumbraAllocationRequest *request, AntumbraAllocation *allocation) {
    HOLDS(request->size == sizeof *request && request->name[0] && request->requirements.size && !allocation->memory);
    return *(VkResult *)user;
}

static void release(void *user, const AntumbraAllocation *allocation) {
    (void)user, (void)allocation;
    require(false, "nothing was allocated, but something was released");
}

static void bad_infos_are_refused(const Gpu *gpu) {
    AntumbraCreateInfo info = info_for(gpu);
    AntumbraShadows *shadows = (AntumbraShadows *)&info;
#define CREATE antumbra_create(&info, &shadows)
    FAILS(antumbra_create(NULL, &shadows), INVALID_INPUT, "AntumbraCreateInfo is NULL");
    HOLDS(shadows == NULL);
    FAILS(antumbra_create(&info, NULL), INVALID_INPUT, "shadows is NULL");
    FAILS_WITH(info, size, 0, CREATE, INVALID_INPUT, "init function");
    FAILS_WITH(info, size, 0xcdcdcdcd, CREATE, INVALID_INPUT, "init function");
    FAILS_WITH(info, get_instance_proc_addr, NULL, CREATE, INVALID_INPUT, "get_instance_proc_addr");
    FAILS_WITH(info, instance, NULL, CREATE, INVALID_INPUT, "instance");
    FAILS_WITH(info, physical_device, NULL, CREATE, INVALID_INPUT, "physical_device");
    FAILS_WITH(info, device, NULL, CREATE, INVALID_INPUT, "device is NULL");
    FAILS_WITH(info, queue_family, 99, CREATE, INVALID_INPUT, "queue family 99");
    FAILS_WITH(info, up[1], 0, CREATE, INVALID_INPUT, "up");
    FAILS_WITH(info, units_per_metre, -1, CREATE, INVALID_INPUT, "units_per_metre");
    FAILS_WITH(info, allocate, refuse, CREATE, INVALID_INPUT, "both");

    const char *names[] = {"vkGetDeviceProcAddr", "vkGetPhysicalDeviceFeatures2", "vkGetPhysicalDeviceMemoryProperties",
                           "vkEnumerateDeviceExtensionProperties", "vkCreateSampler", "vkCmdPipelineBarrier2",
                           "vkSetDebugUtilsObjectNameEXT"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        hidden = names[i];
        FAILS_WITH(info, get_instance_proc_addr, instance_function, CREATE, UNSUPPORTED, hidden);
    }

    info.allocate = refuse;
    info.release = release;
    FAILS_WITH(info, user, &(VkResult){VK_ERROR_OUT_OF_DEVICE_MEMORY}, CREATE, OUT_OF_MEMORY, "OUT_OF_DEVICE_MEMORY");
    FAILS_WITH(info, user, &(VkResult){VK_SUCCESS}, CREATE, OUT_OF_MEMORY, "the host's allocator gave no");
    antumbra_destroy(NULL);
}

static void a_newer_header_works_until_it_uses_a_new_field(AntumbraShadows *shadows) {
    struct {
        AntumbraSettings known;
        uint32_t appended, beyond;
    } newer;
    memset(&newer, 0xcd, sizeof newer);
    antumbra_init_settings(&newer.known, sizeof newer - sizeof newer.beyond);
    HOLDS(newer.known.atlas_size == 4096 && newer.known.filter == ANTUMBRA_FILTER_TENT3);
    HOLDS(newer.appended == 0 && newer.beyond == 0xcdcdcdcd);
    AntumbraView view;
    WORKS(antumbra_add_view(shadows, &newer.known, &view));
    FAILS_WITH(newer, appended, 1, antumbra_add_view(shadows, &newer.known, &view), UNSUPPORTED, "this release");

    // The size of a pointer, in place of the struct's.
    antumbra_init_settings(&newer.known, sizeof &newer);
    FAILS(antumbra_add_view(shadows, &newer.known, &view), INVALID_INPUT, "sizeof");
    antumbra_init_settings(NULL, sizeof newer.known);
}

static void features_are_added_to_the_hosts(void) {
    VkPhysicalDeviceFeatures features = {.wideLines = VK_TRUE};
    VkPhysicalDeviceVulkan13Features features13 = {.pNext = &features, .maintenance4 = VK_TRUE};
    WORKS(antumbra_enable_features(&features, &features13));
    HOLDS(features.wideLines && features.multiDrawIndirect && !features.geometryShader);
    HOLDS(features13.pNext == &features && features13.maintenance4 && features13.dynamicRendering);
    FAILS(antumbra_enable_features(&features, NULL), INVALID_INPUT, "features13");
}

static void features_are_chosen_for_a_device(const Gpu *gpu) {
    VkPhysicalDeviceVulkan12Features offered12 = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES};
    VkPhysicalDeviceFeatures2 offered = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, .pNext = &offered12};
    vkGetPhysicalDeviceFeatures2(gpu->physical_device, &offered);
    VkPhysicalDeviceFeatures features = {0};
    VkPhysicalDeviceVulkan12Features features12 = {.timelineSemaphore = VK_TRUE};
    VkPhysicalDeviceVulkan13Features features13 = {0};
#define ENABLE(...) antumbra_enable_device_features(vkGetInstanceProcAddr, gpu->instance, gpu->physical_device, __VA_ARGS__)
    WORKS(ENABLE(&features, &features12, &features13));
    HOLDS(features.shaderClipDistance == offered.features.shaderClipDistance && features.multiDrawIndirect);
    HOLDS(features12.drawIndirectCount == offered12.drawIndirectCount && features12.timelineSemaphore);
    HOLDS(features13.dynamicRendering);
    HOLDS((antumbra_check_device(vkGetInstanceProcAddr, gpu->instance, gpu->physical_device) == ANTUMBRA_STATUS_OK) ==
          offered.features.shaderClipDistance);
    WORKS(ENABLE(&features, NULL, &features13));
    FAILS(ENABLE(NULL, &features12, &features13), INVALID_INPUT, "features");
}

static void includes_are_found_by_name(void) {
    const char *source;
    size_t length;
    WORKS(antumbra_get_shader_include("antumbra.hlsl", &source, &length));
    HOLDS(length > 100 && memcmp(source, "// Antumbra's shadows for HLSL", 30) == 0);
    FAILS(antumbra_get_shader_include("\xff.glsl", &source, &length), INVALID_INPUT, ".glsl");
    FAILS(antumbra_get_shader_include(NULL, &source, &length), INVALID_INPUT, "name");
}

int main(void) {
    HOLDS(antumbra_error_message()[0] == 0 && strchr(antumbra_version(), '.'));
    features_are_added_to_the_hosts();
    includes_are_found_by_name();
    Gpu gpu = gpu_create(true);
    features_are_chosen_for_a_device(&gpu);
    bad_infos_are_refused(&gpu);
    AntumbraCreateInfo info = info_for(&gpu);
    AntumbraShadows *shadows;
    WORKS(CREATE);
    a_newer_header_works_until_it_uses_a_new_field(shadows);
    antumbra_destroy(shadows);
    gpu_destroy(&gpu);
    return 0;
}
