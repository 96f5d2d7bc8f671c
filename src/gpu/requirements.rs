//! What the library needs of a device.

use std::ffi::CStr;

use ash::{khr, vk};

use crate::error::{Result, failed, require};

/// The most storage buffers that one of the library's shaders binds.
pub(super) const STORAGE_BUFFERS: u32 = 11;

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
    /// The Vulkan 1.2 features. None is needed, and only [`device_requirements`] sets any.
    pub features12: vk::PhysicalDeviceVulkan12Features<'static>,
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
        features12: vk::PhysicalDeviceVulkan12Features::default(),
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
    // SAFETY: as the caller promises.
    let needs = unsafe { device_requirements(instance, physical_device) }?;
    require!(
        needs.features.shader_clip_distance != vk::FALSE,
        Unsupported,
        "this device lacks shaderClipDistance; create it with antumbra::device_requirements"
    );
    Ok(())
}

/// The [`requirements`] as they suit one device: without `shaderClipDistance` if it lacks that, as
/// Mali does, and with `drawIndirectCount` if it has that. Tell the library of the latter through
/// [`Context::draw_indirect_count`](crate::Context::draw_indirect_count).
///
/// # Errors
/// [`Error::Unsupported`](crate::Error) names all that it lacks and the library cannot do without.
///
/// # Safety
/// As [`check`].
pub unsafe fn device_requirements(
    instance: &ash::Instance,
    physical_device: vk::PhysicalDevice,
) -> Result<Requirements> {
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
        "this device has Vulkan {}.{}, but Antumbra needs 1.3, or 1.2 with dynamic rendering and \
         synchronization2",
        vk::api_version_major(properties.api_version),
        vk::api_version_minor(properties.api_version)
    );
    let mut rendering = vk::PhysicalDeviceDynamicRenderingFeatures::default();
    let mut barriers = vk::PhysicalDeviceSynchronization2Features::default();
    let mut features12 = vk::PhysicalDeviceVulkan12Features::default();
    let all = vk::PhysicalDeviceFeatures2::default().push_next(&mut features12);
    let mut all = all.push_next(&mut rendering).push_next(&mut barriers);
    // SAFETY: as above, and the device knows the chained structs from 1.3 or from the extensions.
    unsafe { instance.get_physical_device_features2(physical_device, &mut all) };
    let features = all.features;
    let buffers = properties.limits.max_per_stage_descriptor_storage_buffers;
    let lacking: Vec<&str> = [
        ("multiDrawIndirect", features.multi_draw_indirect),
        ("drawIndirectFirstInstance", features.draw_indirect_first_instance),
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
    let mut needs = requirements();
    needs.features.shader_clip_distance = features.shader_clip_distance;
    needs.features12.draw_indirect_count = features12.draw_indirect_count;
    Ok(needs)
}
