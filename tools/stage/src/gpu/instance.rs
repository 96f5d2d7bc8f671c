//! The loader, the instance and its devices.

use std::ffi::CStr;
use std::sync::OnceLock;

use ash::{ext, vk};

use super::validation::{LAYER, Validation};
use crate::{Error, Result, failed};

const NO_DRIVER: &str = "no Vulkan driver was found; install your GPU's, or lavapipe to run \
                         without a GPU (Debian: mesa-vulkan-drivers)";

/// What to make a [`Gpu`](crate::Gpu) with.
#[derive(Clone, Debug, Default)]
pub struct GpuOptions {
    /// Part of the device's name, in either case. The best device by default.
    pub device: Option<String>,
    /// Runs under the validation layers, synchronization included. See
    /// [`Gpu::validation`](crate::Gpu::validation).
    pub validate: bool,
    /// Leaves off the features that the library can do without, as on a device that lacks them.
    pub fewest_features: bool,
    /// Such as a window's surface.
    pub instance_extensions: Vec<&'static CStr>,
    /// Such as a swapchain.
    pub device_extensions: Vec<&'static CStr>,
}

/// One Vulkan device, and whether the library runs on it.
#[derive(Clone, Debug)]
pub struct DeviceInfo {
    /// As its driver gives it.
    pub name: String,
    /// Discrete, integrated, virtual or software.
    pub kind: vk::PhysicalDeviceType,
    /// The driver's name and version.
    pub driver: String,
    /// The version of Vulkan: major, minor and patch.
    pub api_version: [u32; 3],
    /// Why the library cannot run on it, if it cannot.
    pub lacks: Option<String>,
    pub(super) handle: vk::PhysicalDevice,
    pub(super) queue_family: u32,
}

/// The system's Vulkan devices, the best first.
pub fn devices() -> Result<Vec<DeviceInfo>> {
    Instance::new(&GpuOptions::default())?.devices()
}

pub(super) struct Instance {
    pub(super) entry: &'static ash::Entry,
    pub(super) raw: ash::Instance,
    pub(super) has_debug_utils: bool,
    pub(super) validation: Validation,
    messenger: Option<vk::DebugUtilsMessengerEXT>,
}

impl Instance {
    pub(super) fn new(options: &GpuOptions) -> Result<Self> {
        let entry = load()?;
        let layer = options.validate.then_some(LAYER);
        let offered = offered_extensions(entry, layer)?;
        let offers = |name: &CStr| has_extension(&offered, name);
        require_extensions(&offered, &options.instance_extensions, "this system's Vulkan")?;

        // The labels and names that a capture shows need debug utils, with or without validation.
        let mut optional = vec![ext::debug_utils::NAME, ash::khr::portability_enumeration::NAME];
        // The layer reads its settings without their extension enabled, and loaders that are older
        // than that extension refuse its name.
        let has_settings = options.validate && offers(ext::layer_settings::NAME);
        if options.validate && !has_settings {
            optional.push(ext::validation_features::NAME);
        }
        optional.retain(|name| offers(name));
        let extensions: Vec<_> =
            optional.iter().chain(&options.instance_extensions).map(|name| name.as_ptr()).collect();
        let layers: Vec<_> = layer.iter().map(|name| name.as_ptr()).collect();

        let application = vk::ApplicationInfo::default()
            .application_name(c"antumbra")
            .api_version(antumbra::requirements().api_version);
        let mut info = vk::InstanceCreateInfo::default()
            .application_info(&application)
            .enabled_layer_names(&layers)
            .enabled_extension_names(&extensions);
        if optional.contains(&ash::khr::portability_enumeration::NAME) {
            info = info.flags(vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR);
        }

        // Newer layers follow shaders' reads and writes only when asked to by a setting.
        let settings = [c"validate_sync", c"syncval_shader_accesses_heuristic"].map(switched_on);
        let mut settings = vk::LayerSettingsCreateInfoEXT::default().settings(&settings);
        let mut features = vk::ValidationFeaturesEXT::default().enabled_validation_features(&[
            vk::ValidationFeatureEnableEXT::SYNCHRONIZATION_VALIDATION,
        ]);
        if has_settings {
            info = info.push_next(&mut settings);
        } else if options.validate {
            info = info.push_next(&mut features);
        }

        // SAFETY: everything that `info` points to is alive.
        let raw = unsafe { entry.create_instance(&info, None) }
            .map_err(no_driver_or("vkCreateInstance"))?;
        let has_debug_utils = offers(ext::debug_utils::NAME);
        let mut instance = Self {
            entry,
            raw,
            has_debug_utils,
            validation: Validation::default(),
            messenger: None,
        };
        if options.validate {
            let info = instance.validation.messenger_info();
            // SAFETY: the layer brings the extension, and `drop` destroys the messenger before the
            // messages that it points to.
            let messenger =
                unsafe { instance.debug_utils().create_debug_utils_messenger(&info, None) };
            instance.messenger = Some(messenger.map_err(failed("vkCreateDebugUtilsMessengerEXT"))?);
        }
        Ok(instance)
    }

    /// The best usable device whose name contains `part`, in either case.
    pub(super) fn choose(&self, part: Option<&str>) -> Result<DeviceInfo> {
        let devices = self.devices()?;
        let part = part.unwrap_or_default();
        let matches =
            |device: &&DeviceInfo| device.name.to_lowercase().contains(&part.to_lowercase());
        let Some(device) = devices.iter().find(matches) else {
            let names: Vec<_> = devices.iter().map(|device| device.name.as_str()).collect();
            return Err(Error::Unavailable(format!(
                "no Vulkan device has \"{part}\" in its name; the devices are: {}",
                names.join("; ")
            )));
        };
        match &device.lacks {
            Some(lacks) => Err(Error::Unavailable(format!("{}: {lacks}", device.name))),
            None => Ok(device.clone()),
        }
    }

    fn devices(&self) -> Result<Vec<DeviceInfo>> {
        use vk::PhysicalDeviceType as Kind;
        const BEST_FIRST: [Kind; 5] =
            [Kind::DISCRETE_GPU, Kind::INTEGRATED_GPU, Kind::VIRTUAL_GPU, Kind::OTHER, Kind::CPU];
        // SAFETY: the instance is alive.
        let handles = unsafe { self.raw.enumerate_physical_devices() }
            .map_err(no_driver_or("vkEnumeratePhysicalDevices"))?;
        let mut devices: Vec<_> = handles.into_iter().map(|handle| self.describe(handle)).collect();
        devices.sort_by_key(|device| {
            (device.lacks.is_some(), BEST_FIRST.iter().position(|&kind| kind == device.kind))
        });
        if devices.is_empty() { Err(Error::Unavailable(NO_DRIVER.into())) } else { Ok(devices) }
    }

    fn describe(&self, handle: vk::PhysicalDevice) -> DeviceInfo {
        let mut driver = vk::PhysicalDeviceDriverProperties::default();
        // SAFETY: the handle is this instance's, and only a device of Vulkan 1.2 is asked for its driver.
        let (properties, families, checked) = unsafe {
            let properties = self.raw.get_physical_device_properties(handle);
            if properties.api_version >= vk::API_VERSION_1_2 {
                let mut chain = vk::PhysicalDeviceProperties2::default().push_next(&mut driver);
                self.raw.get_physical_device_properties2(handle, &mut chain);
            }
            let families = self.raw.get_physical_device_queue_family_properties(handle);
            (properties, families, antumbra::device_requirements(&self.raw, handle))
        };
        let needed = vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE;
        let queue_family = families.iter().position(|family| family.queue_flags.contains(needed));
        let no_queue = || "this device has no queue for both graphics and compute".to_owned();
        let text = |name: Result<&CStr, _>| name.unwrap_or_default().to_string_lossy().into_owned();
        DeviceInfo {
            name: text(properties.device_name_as_c_str()),
            kind: properties.device_type,
            driver: [driver.driver_name_as_c_str(), driver.driver_info_as_c_str()]
                .map(text)
                .join(" ")
                .trim()
                .into(),
            api_version: [vk::api_version_major, vk::api_version_minor, vk::api_version_patch]
                .map(|part| part(properties.api_version)),
            lacks: checked
                .err()
                .map(|error| error.to_string())
                .or_else(|| queue_family.is_none().then(no_queue)),
            handle,
            queue_family: queue_family.unwrap_or_default() as u32,
        }
    }

    fn debug_utils(&self) -> ext::debug_utils::Instance {
        ext::debug_utils::Instance::new(self.entry, &self.raw)
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: the device that was made from it is gone.
        unsafe {
            if let Some(messenger) = self.messenger {
                self.debug_utils().destroy_debug_utils_messenger(messenger, None);
            }
            self.raw.destroy_instance(None);
        }
    }
}

/// The loader, which stays loaded: drivers leave threads and exit handlers behind.
fn load() -> Result<&'static ash::Entry> {
    static ENTRY: OnceLock<Result<ash::Entry, ash::LoadingError>> = OnceLock::new();
    // SAFETY: the system's Vulkan loader is trusted, and is never unloaded.
    ENTRY.get_or_init(|| unsafe { ash::Entry::load() }).as_ref().map_err(|cause| {
        Error::Unavailable(format!(
            "no Vulkan loader was found ({cause}); install it (Debian: libvulkan1) and a driver"
        ))
    })
}

fn offered_extensions(
    entry: &ash::Entry,
    layer: Option<&CStr>,
) -> Result<Vec<vk::ExtensionProperties>> {
    let list = |layer| {
        // SAFETY: the loader is loaded.
        let listed = unsafe { entry.enumerate_instance_extension_properties(layer) };
        listed.map_err(no_driver_or("vkEnumerateInstanceExtensionProperties"))
    };
    let mut offered = list(None)?;
    if layer.is_some() {
        offered.extend(list(layer)?);
    }
    Ok(offered)
}

pub(super) fn has_extension(offered: &[vk::ExtensionProperties], name: &CStr) -> bool {
    offered.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name))
}

pub(super) fn require_extensions(
    offered: &[vk::ExtensionProperties],
    needed: &[&CStr],
    owner: &str,
) -> Result<()> {
    match needed.iter().find(|name| !has_extension(offered, name)) {
        Some(name) => Err(Error::Unavailable(format!("{owner} lacks {}", name.to_string_lossy()))),
        None => Ok(()),
    }
}

fn switched_on(name: &'static CStr) -> vk::LayerSettingEXT<'static> {
    static ON: vk::Bool32 = vk::TRUE;
    vk::LayerSettingEXT { value_count: 1, p_values: (&raw const ON).cast(), ..Default::default() }
        .layer_name(LAYER)
        .setting_name(name)
        .ty(vk::LayerSettingTypeEXT::BOOL32)
}

/// As [`failed`], but says what to install where that is the cause.
fn no_driver_or(call: &'static str) -> impl Fn(vk::Result) -> Error {
    move |result| match result {
        vk::Result::ERROR_INCOMPATIBLE_DRIVER | vk::Result::ERROR_INITIALIZATION_FAILED => {
            Error::Unavailable(NO_DRIVER.into())
        }
        vk::Result::ERROR_LAYER_NOT_PRESENT => Error::Unavailable(
            "the Vulkan validation layers are missing or do not load; install them \
             (Debian: vulkan-validationlayers) or the Vulkan SDK"
                .into(),
        ),
        _ => failed(call)(result),
    }
}
