//! A device under the validation layers, one command buffer, buffers and images.
//!
//! Its barriers cover the host's own resources alone, so they hide none that the library lacks.

use std::cell::RefCell;
use std::ffi::c_void;
use std::sync::atomic::{AtomicUsize, Ordering};

use antumbra::Context;
use antumbra::ash::vk::{AccessFlags2 as Access, PipelineStageFlags2 as Stage};
use antumbra::ash::{self, vk};

/// The side of every image, in pixels.
pub const SIZE: u32 = 128;
pub const COLOR: vk::Format = vk::Format::R8G8B8A8_UNORM;
pub const DEPTH: vk::Format = vk::Format::D32_SFLOAT_S8_UINT;
pub const READ: vk::ImageLayout = vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL;

pub struct Gpu {
    pub device: ash::Device,
    pub cmd: vk::CommandBuffer,
    pub memory_types: vk::PhysicalDeviceMemoryProperties,
    entry: ash::Entry,
    instance: ash::Instance,
    physical: vk::PhysicalDevice,
    family: u32,
    messenger: vk::DebugUtilsMessengerEXT,
    cleanups: RefCell<Vec<Box<dyn FnOnce(&ash::Device)>>>,
}

/// Mapped, and with every usage that the host has.
#[derive(Clone, Copy)]
pub struct Buffer {
    pub handle: vk::Buffer,
    mapped: *mut u8,
    size: usize,
}

#[derive(Clone, Copy)]
pub struct Image {
    pub handle: vk::Image,
    pub view: vk::ImageView,
    aspects: vk::ImageAspectFlags,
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

/// What the release required. A host may have written these into its own list.
pub fn released_features()
-> (vk::PhysicalDeviceFeatures, vk::PhysicalDeviceVulkan13Features<'static>) {
    let features = vk::PhysicalDeviceFeatures::default()
        .multi_draw_indirect(true)
        .draw_indirect_first_instance(true)
        .shader_clip_distance(true)
        .depth_clamp(true)
        .independent_blend(true);
    (
        features,
        vk::PhysicalDeviceVulkan13Features::default()
            .dynamic_rendering(true)
            .synchronization2(true),
    )
}

impl Gpu {
    pub fn new() -> Self {
        use vk::{
            DebugUtilsMessageSeverityFlagsEXT as Severity, DebugUtilsMessageTypeFlagsEXT as Kind,
        };
        let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_3);
        let layers = [c"VK_LAYER_KHRONOS_validation".as_ptr()];
        let extensions =
            [vk::EXT_DEBUG_UTILS_NAME.as_ptr(), vk::EXT_VALIDATION_FEATURES_NAME.as_ptr()];
        let checks = [vk::ValidationFeatureEnableEXT::SYNCHRONIZATION_VALIDATION];
        let mut checks = vk::ValidationFeaturesEXT::default().enabled_validation_features(&checks);
        let info = vk::InstanceCreateInfo::default()
            .application_info(&application)
            .enabled_layer_names(&layers)
            .enabled_extension_names(&extensions)
            .push_next(&mut checks);
        let listener = vk::DebugUtilsMessengerCreateInfoEXT::default()
            .message_severity(Severity::WARNING | Severity::ERROR)
            .message_type(Kind::VALIDATION)
            .pfn_user_callback(Some(report));

        // SAFETY: the descriptions are valid, and `finish` destroys each object after its children.
        unsafe {
            let entry = ash::Entry::load().unwrap();
            let instance = entry.create_instance(&info, None).unwrap();
            let debug = ash::ext::debug_utils::Instance::new(&entry, &instance);
            let messenger = debug.create_debug_utils_messenger(&listener, None).unwrap();
            let physical = (instance.enumerate_physical_devices().unwrap().into_iter())
                .find(|&device| antumbra::check(&instance, device).is_ok())
                .expect("no device has what Antumbra needs");
            let flags = vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE;
            let families = instance.get_physical_device_queue_family_properties(physical);
            let family =
                families.iter().position(|it| it.queue_flags.contains(flags)).unwrap() as u32;
            let queues = [vk::DeviceQueueCreateInfo::default()
                .queue_family_index(family)
                .queue_priorities(&[1.0])];
            let (features, mut features13) = released_features();
            let info = vk::DeviceCreateInfo::default()
                .queue_create_infos(&queues)
                .enabled_features(&features)
                .push_next(&mut features13);
            let device = instance.create_device(physical, &info, None).unwrap();

            let info = vk::CommandPoolCreateInfo::default()
                .flags(vk::CommandPoolCreateFlags::RESET_COMMAND_BUFFER)
                .queue_family_index(family);
            let pool = device.create_command_pool(&info, None).unwrap();
            let info =
                vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1);
            let cmd = device.allocate_command_buffers(&info).unwrap()[0];
            let memory_types = instance.get_physical_device_memory_properties(physical);
            let cleanups = RefCell::default();
            let gpu = Self {
                device,
                cmd,
                memory_types,
                entry,
                instance,
                physical,
                family,
                messenger,
                cleanups,
            };
            gpu.at_exit(move |device| device.destroy_command_pool(pool, None));
            gpu
        }
    }

    /// Destroys it all, and fails if the layers have said anything.
    pub fn finish(self) {
        self.cleanups.take().into_iter().rev().for_each(|cleanup| cleanup(&self.device));
        // SAFETY: the device is idle, and its objects are gone.
        unsafe {
            self.device.destroy_device(None);
            ash::ext::debug_utils::Instance::new(&self.entry, &self.instance)
                .destroy_debug_utils_messenger(self.messenger, None);
            self.instance.destroy_instance(None);
        }
        assert_eq!(MESSAGES.load(Ordering::Relaxed), 0, "the validation layers spoke");
    }

    pub fn context(&self) -> Context<'_> {
        Context::new(&self.instance, self.physical, &self.device, self.family)
            .debug_utils(true)
            .pipeline_cache(vk::PipelineCache::null())
    }

    pub fn at_exit(&self, cleanup: impl FnOnce(&ash::Device) + 'static) {
        self.cleanups.borrow_mut().push(Box::new(cleanup));
    }

    /// Starts the command buffer anew.
    pub fn begin(&self) -> vk::CommandBuffer {
        // SAFETY: `submit` waits, so the command buffer is not in use.
        unsafe { self.device.begin_command_buffer(self.cmd, &Default::default()) }.unwrap();
        self.cmd
    }

    pub fn end(&self) {
        // SAFETY: the command buffer is recording.
        unsafe { self.device.end_command_buffer(self.cmd) }.unwrap();
    }

    /// Submits the command buffer and waits for it.
    pub fn submit(&self) {
        self.end();
        // SAFETY: the command buffer is complete, and one thread uses the queue.
        unsafe {
            let (queue, buffers) = (self.device.get_device_queue(self.family, 0), [self.cmd]);
            let submission = vk::SubmitInfo::default().command_buffers(&buffers);
            self.device.queue_submit(queue, &[submission], vk::Fence::null()).unwrap();
            self.device.queue_wait_idle(queue).unwrap();
        }
        assert_eq!(MESSAGES.load(Ordering::Relaxed), 0, "the validation layers spoke");
    }

    /// A buffer of these values, whose type has no padding.
    pub fn buffer<T: Copy>(&self, values: &[T]) -> Buffer {
        use vk::BufferUsageFlags as Usage;
        let usage = Usage::VERTEX_BUFFER
            | Usage::INDEX_BUFFER
            | Usage::STORAGE_BUFFER
            | Usage::TRANSFER_DST;
        let (device, size) = (&self.device, size_of_val(values));
        let info = vk::BufferCreateInfo::default().size(size as u64).usage(usage);
        // SAFETY: the memory suits the buffer, is mapped, and holds the values.
        unsafe {
            let handle = device.create_buffer(&info, None).unwrap();
            let memory = allocate(
                device,
                &self.memory_types,
                device.get_buffer_memory_requirements(handle),
                true,
            );
            self.at_exit(move |device| {
                device.destroy_buffer(handle, None);
                device.free_memory(memory, None);
            });
            device.bind_buffer_memory(handle, memory, 0).unwrap();
            let mapped =
                device.map_memory(memory, 0, vk::WHOLE_SIZE, Default::default()).unwrap().cast();
            std::ptr::copy_nonoverlapping(values.as_ptr().cast(), mapped, size);
            Buffer { handle, mapped, size }
        }
    }

    /// Records a copy of a range of one of the library's buffers, with no barrier before it.
    pub fn copy(&self, from: vk::DescriptorBufferInfo) -> Buffer {
        let to = self.buffer(&vec![0_u8; from.range as usize]);
        let region = vk::BufferCopy::default().src_offset(from.offset).size(from.range);
        // SAFETY: the command buffer is recording, and both buffers hold the range.
        unsafe { self.device.cmd_copy_buffer(self.cmd, from.buffer, to.handle, &[region]) };
        self.hand_to_cpu(to);
        to
    }

    pub fn hand_to_cpu(&self, buffer: Buffer) {
        let barriers = [vk::BufferMemoryBarrier2::default()
            .src_stage_mask(Stage::ALL_COMMANDS)
            .src_access_mask(Access::MEMORY_WRITE)
            .dst_stage_mask(Stage::HOST)
            .dst_access_mask(Access::HOST_READ)
            .buffer(buffer.handle)
            .size(vk::WHOLE_SIZE)];
        let info = vk::DependencyInfo::default().buffer_memory_barriers(&barriers);
        // SAFETY: the command buffer is recording, outside a render pass.
        unsafe { self.device.cmd_pipeline_barrier2(self.cmd, &info) };
    }

    pub fn image(&self, format: vk::Format) -> Image {
        use vk::{ImageAspectFlags as Aspect, ImageUsageFlags as Usage};
        let (aspects, usage) = match format {
            DEPTH => (Aspect::DEPTH | Aspect::STENCIL, Usage::DEPTH_STENCIL_ATTACHMENT),
            _ => {
                (Aspect::COLOR, Usage::COLOR_ATTACHMENT | Usage::TRANSFER_SRC | Usage::TRANSFER_DST)
            }
        };
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(format)
            .extent(vk::Extent3D { width: SIZE, height: SIZE, depth: 1 })
            .mip_levels(1)
            .array_layers(1)
            .samples(vk::SampleCountFlags::TYPE_1)
            .usage(usage | Usage::SAMPLED);
        let device = &self.device;
        // SAFETY: the memory suits the image.
        let handle = unsafe {
            let handle = device.create_image(&info, None).unwrap();
            let memory = allocate(
                device,
                &self.memory_types,
                device.get_image_memory_requirements(handle),
                false,
            );
            self.at_exit(move |device| {
                device.destroy_image(handle, None);
                device.free_memory(memory, None);
            });
            device.bind_image_memory(handle, memory, 0).unwrap();
            handle
        };
        Image {
            handle,
            view: self.view(handle, vk::ImageViewType::TYPE_2D, format, aspects),
            aspects,
        }
    }

    pub fn view(
        &self,
        image: vk::Image,
        kind: vk::ImageViewType,
        format: vk::Format,
        aspects: vk::ImageAspectFlags,
    ) -> vk::ImageView {
        let info = vk::ImageViewCreateInfo::default()
            .image(image)
            .view_type(kind)
            .format(format)
            .subresource_range(whole(aspects));
        // SAFETY: the view suits the image, and nothing uses it at exit.
        unsafe {
            let view = self.device.create_image_view(&info, None).unwrap();
            self.at_exit(move |device| device.destroy_image_view(view, None));
            view
        }
    }

    /// An image of one colour, in [`READ`].
    pub fn filled_image(&self, format: vk::Format, color: vk::ClearColorValue) -> Image {
        let (image, layout) = (self.image(format), vk::ImageLayout::TRANSFER_DST_OPTIMAL);
        let cmd = self.begin();
        self.transition(image, vk::ImageLayout::UNDEFINED, layout);
        // SAFETY: the command buffer is recording, and the image is in that layout.
        unsafe {
            self.device.cmd_clear_color_image(
                cmd,
                image.handle,
                layout,
                &color,
                &[whole(image.aspects)],
            )
        };
        self.transition(image, layout, READ);
        self.submit();
        image
    }

    pub fn transition(&self, image: Image, old: vk::ImageLayout, new: vk::ImageLayout) {
        let barriers = [vk::ImageMemoryBarrier2::default()
            .src_stage_mask(Stage::ALL_COMMANDS)
            .src_access_mask(Access::MEMORY_WRITE)
            .dst_stage_mask(Stage::ALL_COMMANDS)
            .dst_access_mask(Access::MEMORY_READ | Access::MEMORY_WRITE)
            .old_layout(old)
            .new_layout(new)
            .image(image.handle)
            .subresource_range(whole(image.aspects))];
        let info = vk::DependencyInfo::default().image_memory_barriers(&barriers);
        // SAFETY: the command buffer is recording, outside a render pass.
        unsafe { self.device.cmd_pipeline_barrier2(self.cmd, &info) };
    }

    /// A set of one descriptor, at binding 0, for every stage.
    pub fn set(&self, kind: vk::DescriptorType) -> (vk::DescriptorSetLayout, vk::DescriptorSet) {
        let bindings = [vk::DescriptorSetLayoutBinding::default()
            .descriptor_type(kind)
            .descriptor_count(1)
            .stage_flags(vk::ShaderStageFlags::ALL)];
        let (device, sizes) =
            (&self.device, [vk::DescriptorPoolSize { ty: kind, descriptor_count: 1 }]);
        // SAFETY: the descriptions are valid, and the device is idle at exit.
        unsafe {
            let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
            let layouts = [device.create_descriptor_set_layout(&info, None).unwrap()];
            let info = vk::DescriptorPoolCreateInfo::default().max_sets(1).pool_sizes(&sizes);
            let pool = device.create_descriptor_pool(&info, None).unwrap();
            self.at_exit(move |device| {
                device.destroy_descriptor_pool(pool, None);
                device.destroy_descriptor_set_layout(layouts[0], None);
            });
            let info = vk::DescriptorSetAllocateInfo::default()
                .descriptor_pool(pool)
                .set_layouts(&layouts);
            (layouts[0], device.allocate_descriptor_sets(&info).unwrap()[0])
        }
    }

    pub fn buffer_set(
        &self,
        range: vk::DescriptorBufferInfo,
    ) -> (vk::DescriptorSetLayout, vk::DescriptorSet) {
        let kind = vk::DescriptorType::STORAGE_BUFFER;
        let (layout, set) = self.set(kind);
        let write = vk::WriteDescriptorSet::default().dst_set(set).descriptor_type(kind);
        // SAFETY: the set is new, and the buffer is alive.
        unsafe { self.device.update_descriptor_sets(&[write.buffer_info(&[range])], &[]) };
        (layout, set)
    }
}

impl Buffer {
    pub fn range(&self) -> vk::DescriptorBufferInfo {
        vk::DescriptorBufferInfo { buffer: self.handle, offset: 0, range: vk::WHOLE_SIZE }
    }

    /// The numbers that start at this byte, once the GPU has finished.
    pub fn read<T: Copy>(&self, offset: u32) -> T {
        assert!(
            offset as usize + size_of::<T>() <= self.size,
            "byte {offset} is past the buffer's end"
        );
        // SAFETY: the bytes are mapped, and any bytes make numbers.
        unsafe { self.mapped.add(offset as usize).cast::<T>().read_unaligned() }
    }

    /// Between frames.
    pub fn write<T: Copy>(&self, offset: u32, value: T) {
        assert!(
            offset as usize + size_of::<T>() <= self.size,
            "byte {offset} is past the buffer's end"
        );
        // SAFETY: the bytes are mapped, and the GPU is idle.
        unsafe { self.mapped.add(offset as usize).cast::<T>().write_unaligned(value) }
    }
}

pub fn allocate(
    device: &ash::Device,
    types: &vk::PhysicalDeviceMemoryProperties,
    needs: vk::MemoryRequirements,
    mappable: bool,
) -> vk::DeviceMemory {
    use vk::MemoryPropertyFlags as Flags;
    let flags =
        if mappable { Flags::HOST_VISIBLE | Flags::HOST_COHERENT } else { Flags::DEVICE_LOCAL };
    let suits = |&index: &u32| {
        needs.memory_type_bits >> index & 1 == 1
            && types.memory_types[index as usize].property_flags.contains(flags)
    };
    let index = (0..types.memory_type_count).find(suits).unwrap();
    let info =
        vk::MemoryAllocateInfo::default().allocation_size(needs.size).memory_type_index(index);
    // SAFETY: the type is one of the device's.
    unsafe { device.allocate_memory(&info, None) }.unwrap()
}

fn whole(aspects: vk::ImageAspectFlags) -> vk::ImageSubresourceRange {
    vk::ImageSubresourceRange::default()
        .aspect_mask(aspects)
        .level_count(1)
        .layer_count(vk::REMAINING_ARRAY_LAYERS)
}
