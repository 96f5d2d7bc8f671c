//! Descriptor sets of one layout.

use std::sync::Arc;

use ash::vk;

use super::{Access, Gpu, Owned};
use crate::{Result, failed};

/// What one binding points to.
#[derive(Clone, Copy)]
pub(crate) enum Descriptor {
    Buffer(vk::Buffer),
    Image(vk::ImageView),
    Texture(vk::ImageView, vk::Sampler),
}

/// A layout whose bindings count from 0, and a fixed number of sets of it.
pub(crate) struct Descriptors {
    pub(crate) layout: Owned<vk::DescriptorSetLayout>,
    pub(crate) sets: Vec<vk::DescriptorSet>,
    kinds: Vec<vk::DescriptorType>,
    pool: Owned<vk::DescriptorPool>,
}

impl Descriptors {
    pub(crate) fn new(
        gpu: &Arc<Gpu>,
        name: &str,
        stages: vk::ShaderStageFlags,
        kinds: &[vk::DescriptorType],
        count: usize,
    ) -> Result<Self> {
        let binding = |(index, &kind)| {
            vk::DescriptorSetLayoutBinding::default()
                .binding(index)
                .descriptor_type(kind)
                .descriptor_count(1)
                .stage_flags(stages)
        };
        let bindings: Vec<_> = (0..).zip(kinds).map(binding).collect();
        let sizes: Vec<_> = kinds
            .iter()
            .map(|&ty| vk::DescriptorPoolSize { ty, descriptor_count: count as u32 })
            .collect();
        let device = gpu.device();
        // SAFETY: the objects are new, and the pool has room for the sets and frees them.
        unsafe {
            let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
            let layout = device
                .create_descriptor_set_layout(&info, None)
                .map_err(failed("vkCreateDescriptorSetLayout"))?;
            let layout = gpu.own(name, layout, ash::Device::destroy_descriptor_set_layout);
            let info =
                vk::DescriptorPoolCreateInfo::default().max_sets(count as u32).pool_sizes(&sizes);
            let pool = device
                .create_descriptor_pool(&info, None)
                .map_err(failed("vkCreateDescriptorPool"))?;
            let pool = gpu.own(name, pool, ash::Device::destroy_descriptor_pool);
            let layouts = vec![*layout; count];
            let info = vk::DescriptorSetAllocateInfo::default()
                .descriptor_pool(*pool)
                .set_layouts(&layouts);
            let sets = device
                .allocate_descriptor_sets(&info)
                .map_err(failed("vkAllocateDescriptorSets"))?;
            Ok(Self { layout, sets, kinds: kinds.to_vec(), pool })
        }
    }

    /// Points a set's bindings, in order, at these resources.
    ///
    /// # Safety
    /// No pending command uses the set, and the resources are this device's and of the bindings' kinds.
    pub(crate) unsafe fn write(&self, set: usize, descriptors: &[Descriptor]) {
        for ((binding, &kind), &descriptor) in (0..).zip(&self.kinds).zip(descriptors) {
            let mut buffer = [vk::DescriptorBufferInfo::default().range(vk::WHOLE_SIZE)];
            let mut image =
                [vk::DescriptorImageInfo::default().image_layout(Access::SAMPLED.layout)];
            match descriptor {
                Descriptor::Buffer(handle) => buffer[0].buffer = handle,
                Descriptor::Image(view) => image[0].image_view = view,
                Descriptor::Texture(view, sampler) => {
                    image[0] = image[0].image_view(view).sampler(sampler)
                }
            }
            // Vulkan reads only the list that belongs to the kind.
            let write = vk::WriteDescriptorSet::default()
                .dst_set(self.sets[set])
                .dst_binding(binding)
                .descriptor_type(kind)
                .buffer_info(&buffer)
                .image_info(&image);
            // SAFETY: the caller's.
            unsafe { self.pool.gpu.device.update_descriptor_sets(&[write], &[]) }
        }
    }
}
