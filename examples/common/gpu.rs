//! An instance, a device and one command buffer.

use std::cell::RefCell;
use std::ffi::{CStr, c_void};
use std::sync::atomic::{AtomicUsize, Ordering};

use ash::vk;

use super::{Options, Result};

type Cleanup = Box<dyn FnOnce(&ash::Device)>;

pub struct Gpu {
    pub instance: ash::Instance,
    pub physical_device: vk::PhysicalDevice,
    pub device: ash::Device,
    pub queue_family: u32,
    /// Whether the instance has `VK_EXT_debug_utils`.
    pub debug_utils: bool,
    /// Whether the device has `drawIndirectCount` enabled.
    pub draw_indirect_count: bool,
    cmd: vk::CommandBuffer,
    cleanups: RefCell<Vec<Cleanup>>,
}

static MESSAGES: AtomicUsize = AtomicUsize::new(0);

unsafe extern "system" fn report(
    _: vk::DebugUtilsMessageSeverityFlagsEXT,
    _: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    _: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: the layers pass a valid message.
    eprintln!("{}", unsafe { (*data).message_as_c_str() }.unwrap_or_default().to_string_lossy());
    MESSAGES.fetch_add(1, Ordering::Relaxed);
    vk::FALSE
}

fn offers(extensions: &[vk::ExtensionProperties], name: &CStr) -> bool {
    extensions.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name))
}

/// Runs `host` on a new device, and destroys it. Fails if the validation layers said anything.
pub fn with_gpu(options: &Options, host: impl FnOnce(&Gpu) -> Result) -> Result {
    use vk::{
        DebugUtilsMessageSeverityFlagsEXT as Severity, DebugUtilsMessageTypeFlagsEXT as Kind,
    };
    // SAFETY: the system's loader is trusted, and outlives all that is made from it.
    let entry = unsafe { ash::Entry::load() }?;
    // SAFETY: no layer is named.
    let offered = unsafe { entry.enumerate_instance_extension_properties(None) }?;
    let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_3);
    let mut info = vk::InstanceCreateInfo::default().application_info(&application);
    let layers = [c"VK_LAYER_KHRONOS_validation".as_ptr()];
    let mut extensions = Vec::new();
    // The loader hides drivers such as MoltenVK from hosts that do not ask for them.
    if offers(&offered, vk::KHR_PORTABILITY_ENUMERATION_NAME) {
        extensions.push(vk::KHR_PORTABILITY_ENUMERATION_NAME.as_ptr());
        info = info.flags(vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR);
    }
    let checks = [vk::ValidationFeatureEnableEXT::SYNCHRONIZATION_VALIDATION];
    let mut checks = vk::ValidationFeaturesEXT::default().enabled_validation_features(&checks);
    if options.validate {
        extensions.push(vk::EXT_DEBUG_UTILS_NAME.as_ptr());
        extensions.push(vk::EXT_VALIDATION_FEATURES_NAME.as_ptr());
        info = info.enabled_layer_names(&layers).push_next(&mut checks);
    }
    let info = info.enabled_extension_names(&extensions);
    let listener = vk::DebugUtilsMessengerCreateInfoEXT::default()
        .message_severity(Severity::WARNING | Severity::ERROR)
        .message_type(Kind::VALIDATION | Kind::PERFORMANCE)
        .pfn_user_callback(Some(report));

    // SAFETY: the descriptions are valid. Each object is destroyed after its children, when idle.
    unsafe {
        let instance = entry.create_instance(&info, None)?;
        let debug = ash::ext::debug_utils::Instance::new(&entry, &instance);
        let listen = || debug.create_debug_utils_messenger(&listener, None);
        let messenger = options.validate.then(listen).transpose()?;
        let gpu = Gpu::new(&instance, options.validate)?;
        let result = host(&gpu);
        gpu.cleanups.take().into_iter().rev().for_each(|cleanup| cleanup(&gpu.device));
        gpu.device.destroy_device(None);
        messenger.into_iter().for_each(|it| debug.destroy_debug_utils_messenger(it, None));
        instance.destroy_instance(None);
        result?;
    }
    match MESSAGES.load(Ordering::Relaxed) {
        0 => Ok(()),
        count => Err(format!("the validation layers reported {count} message(s)").into()),
    }
}

impl Gpu {
    /// # Safety
    /// The instance is alive, and was created for Vulkan 1.3.
    unsafe fn new(instance: &ash::Instance, debug_utils: bool) -> Result<Self> {
        // SAFETY: as the caller promises, and the descriptions are valid.
        unsafe {
            let physical_device = (instance.enumerate_physical_devices()?.into_iter())
                .find(|&device| antumbra::device_requirements(instance, device).is_ok())
                .ok_or("no device has what Antumbra needs")?;
            let flags = vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE;
            let families = instance.get_physical_device_queue_family_properties(physical_device);
            let family = families.iter().position(|family| family.queue_flags.contains(flags));
            let queue_family = family.ok_or("the device has no graphics queue")? as u32;
            let queues = [vk::DeviceQueueCreateInfo::default()
                .queue_family_index(queue_family)
                .queue_priorities(&[1.0])];

            // A device that offers this one must be created with it. Antumbra uses none of its features.
            let subset = vk::KHR_PORTABILITY_SUBSET_NAME;
            let offered = instance.enumerate_device_extension_properties(physical_device)?;
            let extensions = Vec::from_iter(offers(&offered, subset).then_some(subset.as_ptr()));

            let mut needs = antumbra::device_requirements(instance, physical_device)?;
            let info = vk::DeviceCreateInfo::default()
                .queue_create_infos(&queues)
                .enabled_extension_names(&extensions)
                .enabled_features(&needs.features)
                .push_next(&mut needs.features12)
                .push_next(&mut needs.features13);
            let device = instance.create_device(physical_device, &info, None)?;

            let info = vk::CommandPoolCreateInfo::default()
                .flags(vk::CommandPoolCreateFlags::RESET_COMMAND_BUFFER)
                .queue_family_index(queue_family);
            let pool = device.create_command_pool(&info, None)?;
            let info =
                vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1);
            let cmd = device.allocate_command_buffers(&info)?[0];
            let (instance, cleanups) = (instance.clone(), RefCell::default());
            let gpu = Self {
                instance,
                physical_device,
                device,
                queue_family,
                draw_indirect_count: needs.features12.draw_indirect_count != 0,
                debug_utils,
                cmd,
                cleanups,
            };
            gpu.at_exit(move |device| device.destroy_command_pool(pool, None));
            Ok(gpu)
        }
    }

    /// Runs `cleanup` before the device is destroyed.
    pub fn at_exit(&self, cleanup: impl FnOnce(&ash::Device) + 'static) {
        self.cleanups.borrow_mut().push(Box::new(cleanup));
    }

    /// Records a command buffer, and does not submit it.
    pub fn record(&self, commands: impl FnOnce(vk::CommandBuffer) -> Result) -> Result {
        // SAFETY: `submit` waits, so the command buffer is not in use.
        unsafe {
            self.device.begin_command_buffer(self.cmd, &Default::default())?;
            commands(self.cmd)?;
            Ok(self.device.end_command_buffer(self.cmd)?)
        }
    }

    /// Records a command buffer, submits it and waits for it.
    pub fn submit(&self, commands: impl FnOnce(vk::CommandBuffer) -> Result) -> Result {
        self.record(commands)?;
        let buffers = [self.cmd];
        let submission = vk::SubmitInfo::default().command_buffers(&buffers);
        // SAFETY: the command buffer is complete, and one thread uses the queue.
        unsafe {
            let queue = self.device.get_device_queue(self.queue_family, 0);
            self.device.queue_submit(queue, &[submission], vk::Fence::null())?;
            Ok(self.device.queue_wait_idle(queue)?)
        }
    }
}
