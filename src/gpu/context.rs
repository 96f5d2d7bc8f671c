//! What the library needs of a device, and the handles that the host lends it.

use std::ffi::{CStr, CString};

use ash::{khr, vk};

use crate::error::{Result, failed, require};

/// The most storage buffers that one of the library's shaders binds.
const STORAGE_BUFFERS: u32 = 11;

/// What a Vulkan 1.2 device needs in place of 1.3.
const EXTENSIONS_FOR_1_2: [&CStr; 2] = [khr::dynamic_rendering::NAME, khr::synchronization2::NAME];

/// What the host enables when it creates its instance and device. No extension is needed.
///
/// A Vulkan 1.2 device also works, with `VK_KHR_dynamic_rendering`, `VK_KHR_synchronization2` and
/// their features in place of `features13`. RenderDoc reports some 1.3 devices as 1.2.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Requirements {
    /// The least Vulkan version, for `VkApplicationInfo` and for the device.
    pub api_version: u32,
    /// The Vulkan 1.0 features.
    pub features: vk::PhysicalDeviceFeatures,
    /// The Vulkan 1.3 features.
    pub features13: vk::PhysicalDeviceVulkan13Features<'static>,
}

/// The version and features to enable, in addition to the host's own.
pub fn requirements() -> Requirements {
    Requirements {
        api_version: vk::API_VERSION_1_3,
        features: vk::PhysicalDeviceFeatures::default()
            .multi_draw_indirect(true)
            .draw_indirect_first_instance(true)
            .shader_clip_distance(true)
            .depth_clamp(true)
            .independent_blend(true),
        features13: vk::PhysicalDeviceVulkan13Features::default()
            .dynamic_rendering(true)
            .synchronization2(true),
    }
}

/// Whether a device can meet the [`requirements`].
///
/// # Errors
/// [`Error::Unsupported`](crate::Error) names all that it lacks.
///
/// # Safety
/// `physical_device` belongs to `instance`, which is alive and was created for Vulkan 1.3 or newer.
pub unsafe fn check(instance: &ash::Instance, physical_device: vk::PhysicalDevice) -> Result<()> {
    // SAFETY: the caller vouches for both handles.
    let properties = unsafe { instance.get_physical_device_properties(physical_device) };
    // SAFETY: as above.
    let offered = unsafe { instance.enumerate_device_extension_properties(physical_device) }
        .map_err(failed("vkEnumerateDeviceExtensionProperties"))?;
    let offers = |name| offered.iter().any(|each| each.extension_name_as_c_str() == Ok(name));
    let extended = EXTENSIONS_FOR_1_2.into_iter().all(offers);
    require!(
        properties.api_version >= if extended { vk::API_VERSION_1_2 } else { vk::API_VERSION_1_3 },
        Unsupported,
        "this device has Vulkan {}.{}, but Antumbra needs 1.3",
        vk::api_version_major(properties.api_version),
        vk::api_version_minor(properties.api_version)
    );
    let mut rendering = vk::PhysicalDeviceDynamicRenderingFeatures::default();
    let mut barriers = vk::PhysicalDeviceSynchronization2Features::default();
    let mut all =
        vk::PhysicalDeviceFeatures2::default().push_next(&mut rendering).push_next(&mut barriers);
    // SAFETY: as above, and the device knows the chained structs from 1.3 or from the extensions.
    unsafe { instance.get_physical_device_features2(physical_device, &mut all) };
    let features = all.features;
    let buffers = properties.limits.max_per_stage_descriptor_storage_buffers;
    let lacking: Vec<&str> = [
        ("multiDrawIndirect", features.multi_draw_indirect),
        ("drawIndirectFirstInstance", features.draw_indirect_first_instance),
        ("shaderClipDistance", features.shader_clip_distance),
        ("depthClamp", features.depth_clamp),
        ("independentBlend", features.independent_blend),
        ("dynamicRendering", rendering.dynamic_rendering),
        ("synchronization2", barriers.synchronization2),
        ("11 storage buffers in a stage", (buffers >= STORAGE_BUFFERS).into()),
    ]
    .into_iter()
    .filter_map(|(name, present)| (present == vk::FALSE).then_some(name))
    .collect();
    require!(lacking.is_empty(), Unsupported, "this device lacks {}", lacking.join(", "));
    Ok(())
}

/// The host's Vulkan handles.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub(crate) instance: &'a ash::Instance,
    pub(crate) physical_device: vk::PhysicalDevice,
    pub(crate) device: &'a ash::Device,
    pub(crate) queue_family: u32,
    pub(crate) debug_utils: bool,
    pub(crate) pipeline_cache: vk::PipelineCache,
}

impl<'a> Context<'a> {
    /// `queue_family` is that of the command buffers that the library records into. It supports
    /// both graphics and compute.
    pub fn new(
        instance: &'a ash::Instance,
        physical_device: vk::PhysicalDevice,
        device: &'a ash::Device,
        queue_family: u32,
    ) -> Self {
        let pipeline_cache = vk::PipelineCache::null();
        Self { instance, physical_device, device, queue_family, debug_utils: false, pipeline_cache }
    }

    /// Says that the instance has `VK_EXT_debug_utils` enabled. The library then names its objects
    /// and labels its passes.
    #[must_use]
    pub fn debug_utils(mut self, enabled: bool) -> Self {
        self.debug_utils = enabled;
        self
    }

    /// A cache for the library's pipelines, which outlives it. Each is created on first use.
    #[must_use]
    pub fn pipeline_cache(mut self, cache: vk::PipelineCache) -> Self {
        self.pipeline_cache = cache;
        self
    }
}

impl Context<'_> {
    /// A command of the device, or else the extension's command that it was promoted from.
    ///
    /// # Safety
    /// The handles are valid.
    pub(crate) unsafe fn command(&self, name: &CStr) -> vk::PFN_vkVoidFunction {
        let extended = CString::new([name.to_bytes(), b"KHR"].concat()).unwrap_or_default();
        [name, extended.as_c_str()].into_iter().find_map(|name| {
            // SAFETY: the caller's, and the name ends with a zero.
            unsafe { self.instance.get_device_proc_addr(self.device.handle(), name.as_ptr()) }
        })
    }
}

impl std::fmt::Debug for Context<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("Context");
        fields.field("device", &self.device.handle()).finish_non_exhaustive()
    }
}
