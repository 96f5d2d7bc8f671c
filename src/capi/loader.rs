//! Loads Vulkan through the host's `vkGetInstanceProcAddr`.
//!
//! ash fills a function that did not load with one that aborts, so each is looked for here.

use std::ffi::CStr;

use super::input::required;
use super::vulkan::*;
use crate::error::{Result, require};

/// All that the library and its default allocator call on an instance. A host that talks to a driver
/// without a loader has no others to give.
const INSTANCE_FUNCTIONS: [&CStr; 7] = [
    c"vkEnumerateDeviceExtensionProperties",
    c"vkGetDeviceProcAddr",
    c"vkGetPhysicalDeviceFeatures2",
    c"vkGetPhysicalDeviceFormatProperties",
    c"vkGetPhysicalDeviceMemoryProperties",
    c"vkGetPhysicalDeviceProperties",
    c"vkGetPhysicalDeviceQueueFamilyProperties",
];

const DEBUG_FUNCTIONS: [&CStr; 3] = [
    c"vkCmdBeginDebugUtilsLabelEXT",
    c"vkCmdEndDebugUtilsLabelEXT",
    c"vkSetDebugUtilsObjectNameEXT",
];

/// An instance's functions, if the library can work on its physical device.
///
/// # Safety
/// The function and the handles are null or valid.
pub(super) unsafe fn instance(
    get_instance_proc_addr: PFN_vkGetInstanceProcAddr,
    handle: VkInstance,
    physical_device: VkPhysicalDevice,
) -> Result<ash::Instance> {
    let get_instance_proc_addr = required(get_instance_proc_addr, "get_instance_proc_addr")?;
    require!(handle != VkInstance::null(), InvalidInput, "instance is NULL");
    require!(physical_device != VkPhysicalDevice::null(), InvalidInput, "physical_device is NULL");
    // SAFETY: as the caller promises, and `device_requirements` calls only what has been found.
    unsafe {
        let lacks = |name: &&CStr| get_instance_proc_addr(handle, name.as_ptr()).is_none();
        refuse_missing("instance", INSTANCE_FUNCTIONS.into_iter().find(lacks))?;
        let instance = ash::Instance::load(&ash::StaticFn { get_instance_proc_addr }, handle);
        crate::device_requirements(&instance, physical_device)?;
        Ok(instance)
    }
}

/// A device's functions, of which all of Vulkan 1.0 must be there. [`Shadows::new`](crate::Shadows::new)
/// looks for the few later ones that the library calls.
///
/// # Safety
/// The handle is null, or a device of the instance.
pub(super) unsafe fn device(
    instance: &ash::Instance,
    handle: VkDevice,
    debug_utils: bool,
) -> Result<ash::Device> {
    require!(handle != VkDevice::null(), InvalidInput, "device is NULL");
    // SAFETY: as the caller promises.
    let find = |name: &CStr| unsafe { instance.get_device_proc_addr(handle, name.as_ptr()) };
    let mut missing = None;
    let mut note = |name: &CStr| {
        if find(name).is_none() {
            missing.get_or_insert_with(|| name.to_owned());
        }
        std::ptr::null()
    };
    ash::DeviceFnV1_0::load(&mut note);
    DEBUG_FUNCTIONS.into_iter().filter(|_| debug_utils).for_each(|name| _ = note(name));
    refuse_missing("device", missing.as_deref())?;
    // SAFETY: as the caller promises.
    Ok(unsafe { ash::Device::load(instance.fp_v1_0(), handle) })
}

fn refuse_missing(owner: &str, missing: Option<&CStr>) -> Result<()> {
    require!(
        missing.is_none(),
        Unsupported,
        "the {owner} has no {}; create the instance for Vulkan 1.3, and set debug_utils only if it \
         has VK_EXT_debug_utils",
        missing.unwrap_or_default().to_string_lossy()
    );
    Ok(())
}
