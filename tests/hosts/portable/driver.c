// Lavapipe, presented as MoltenVK is: a portability driver that offers VK_KHR_portability_subset.
// It offers none of that extension's features, so the validation layers object to any use of them.
#define VK_ENABLE_BETA_EXTENSIONS
#define VK_NO_PROTOTYPES
#include <dlfcn.h>
#include <string.h>
#include <vulkan/vulkan.h>

#define SUBSET VK_KHR_PORTABILITY_SUBSET_EXTENSION_NAME
#define MOST_EXTENSIONS 512

static void *lavapipe;
static PFN_vkEnumerateDeviceExtensionProperties real_extensions;
static PFN_vkGetPhysicalDeviceProperties2 real_properties;
static PFN_vkCreateDevice real_create_device;

static VkResult extensions(VkPhysicalDevice device, const char *layer, uint32_t *count, VkExtensionProperties *found) {
    VkExtensionProperties all[MOST_EXTENSIONS] = {{SUBSET, 1}};
    uint32_t total = MOST_EXTENSIONS - 1;
    real_extensions(device, layer, &total, all + 1);
    total++;
    if (!found || *count > total) *count = total;
    if (found) memcpy(found, all, *count * sizeof *all);
    return *count < total ? VK_INCOMPLETE : VK_SUCCESS;
}

static void properties(VkPhysicalDevice device, VkPhysicalDeviceProperties2 *found) {
    real_properties(device, found);
    for (VkBaseOutStructure *next = found->pNext; next; next = next->pNext) {
        if (next->sType == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PORTABILITY_SUBSET_PROPERTIES_KHR) {
            ((VkPhysicalDevicePortabilitySubsetPropertiesKHR *)next)->minVertexInputBindingStrideAlignment = 4;
        }
    }
}

static VkResult create_device(VkPhysicalDevice physical, const VkDeviceCreateInfo *asked,
                              const VkAllocationCallbacks *allocator, VkDevice *device) {
    const char *names[MOST_EXTENSIONS];
    VkDeviceCreateInfo info = *asked;
    info.ppEnabledExtensionNames = names;
    info.enabledExtensionCount = 0;
    for (uint32_t i = 0; i < asked->enabledExtensionCount; i++) {
        const char *name = asked->ppEnabledExtensionNames[i];
        if (strcmp(name, SUBSET) != 0) names[info.enabledExtensionCount++] = name;
    }
    // A host that has not enabled the extension is refused, whichever layers it runs under.
    if (info.enabledExtensionCount == asked->enabledExtensionCount) return VK_ERROR_INITIALIZATION_FAILED;
    return real_create_device(physical, &info, allocator, device);
}

VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t *version) {
    if (!(lavapipe = dlopen("libvulkan_lvp.so", RTLD_NOW))) return VK_ERROR_INCOMPATIBLE_DRIVER;
    return ((VkResult(*)(uint32_t *))dlsym(lavapipe, __func__))(version);
}

PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance instance, const char *name) {
    PFN_vkVoidFunction real = ((PFN_vkGetInstanceProcAddr)dlsym(lavapipe, __func__))(instance, name);
#define REPLACE(function, own)                   \
    if (real && strcmp(name, #function) == 0) {  \
        real_##own = (PFN_##function)real;       \
        return (PFN_vkVoidFunction)own;          \
    }
    REPLACE(vkEnumerateDeviceExtensionProperties, extensions)
    REPLACE(vkGetPhysicalDeviceProperties2, properties)
    REPLACE(vkCreateDevice, create_device)
    return real;
}
