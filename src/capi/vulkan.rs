//! Vulkan's types by their C names, which is how cbindgen must see them.

pub(super) use ash::vk::{
    Bool32 as VkBool32, Buffer as VkBuffer, CommandBuffer as VkCommandBuffer,
    DescriptorBufferInfo as VkDescriptorBufferInfo, DescriptorSet as VkDescriptorSet,
    DescriptorSetLayout as VkDescriptorSetLayout, Device as VkDevice,
    DeviceMemory as VkDeviceMemory, DeviceSize as VkDeviceSize, Format as VkFormat,
    Image as VkImage, ImageLayout as VkImageLayout, ImageView as VkImageView,
    IndexType as VkIndexType, Instance as VkInstance, MemoryRequirements as VkMemoryRequirements,
    PhysicalDevice as VkPhysicalDevice, PhysicalDeviceFeatures as VkPhysicalDeviceFeatures,
    PipelineCache as VkPipelineCache, Rect2D as VkRect2D, RenderPass as VkRenderPass,
    Result as VkResult, SampleCountFlags as VkSampleCountFlagBits, Sampler as VkSampler,
    SamplerAddressMode as VkSamplerAddressMode, Viewport as VkViewport,
};

/// cbindgen:ignore
pub(super) type VkPhysicalDeviceVulkan12Features = ash::vk::PhysicalDeviceVulkan12Features<'static>;

/// cbindgen:ignore
pub(super) type VkPhysicalDeviceVulkan13Features = ash::vk::PhysicalDeviceVulkan13Features<'static>;

/// cbindgen:ignore
#[allow(non_camel_case_types)]
pub(super) type PFN_vkGetInstanceProcAddr = Option<ash::vk::PFN_vkGetInstanceProcAddr>;
