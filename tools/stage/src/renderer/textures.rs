//! The scene's textures on the device.

use std::collections::hash_map::{Entry, HashMap};
use std::sync::Arc;

use antumbra_scene::{Scene, Texture, Wrap};
use ash::vk;

use crate::gpu::{Descriptor, Descriptors};
use crate::{Access, Buffer, Gpu, Image, ImageDesc, Owned, Result, failed};

/// A descriptor set for each texture, and a last one of plain white.
pub(super) struct Textures {
    pub(super) descriptors: Descriptors,
    _images: Vec<Image>,
    _samplers: HashMap<[Wrap; 2], Owned<vk::Sampler>>,
}

impl Textures {
    pub(super) fn new(gpu: &Arc<Gpu>, scene: &Scene) -> Result<Self> {
        let white = Texture {
            width: 1,
            height: 1,
            rgba: vec![255; 4],
            wrap: Default::default(),
            nearest: false,
        };
        let (stage, kind) =
            (vk::ShaderStageFlags::FRAGMENT, vk::DescriptorType::COMBINED_IMAGE_SAMPLER);
        let descriptors =
            Descriptors::new(gpu, "stage textures", stage, &[kind], scene.textures.len() + 1)?;
        let (mut images, mut samplers) = (Vec::new(), HashMap::new());
        for (index, texture) in scene.textures.iter().chain([&white]).enumerate() {
            let image = upload(gpu, &format!("stage texture {index}"), texture)?;
            if let Entry::Vacant(vacant) = samplers.entry(texture.wrap) {
                vacant.insert(sampler(gpu, texture.wrap)?);
            }
            // SAFETY: the set is new.
            unsafe {
                descriptors
                    .write(index, &[Descriptor::Texture(image.view(), *samplers[&texture.wrap])])
            };
            images.push(image);
        }
        Ok(Self { descriptors, _images: images, _samplers: samplers })
    }

    pub(super) fn set(&self, texture: Option<usize>) -> vk::DescriptorSet {
        let sets = &self.descriptors.sets;
        sets[texture.unwrap_or(sets.len() - 1)]
    }
}

pub(super) fn address_mode(wrap: Wrap) -> vk::SamplerAddressMode {
    match wrap {
        Wrap::Repeat => vk::SamplerAddressMode::REPEAT,
        Wrap::Mirror => vk::SamplerAddressMode::MIRRORED_REPEAT,
        Wrap::Clamp => vk::SamplerAddressMode::CLAMP_TO_EDGE,
    }
}

fn sampler(gpu: &Arc<Gpu>, wrap: [Wrap; 2]) -> Result<Owned<vk::Sampler>> {
    let info = vk::SamplerCreateInfo::default()
        .mag_filter(vk::Filter::LINEAR)
        .min_filter(vk::Filter::LINEAR)
        .mipmap_mode(vk::SamplerMipmapMode::LINEAR)
        .address_mode_u(address_mode(wrap[0]))
        .address_mode_v(address_mode(wrap[1]))
        .max_lod(vk::LOD_CLAMP_NONE);
    // SAFETY: the sampler is new.
    unsafe {
        let sampler =
            gpu.device().create_sampler(&info, None).map_err(failed("vkCreateSampler"))?;
        Ok(gpu.own("stage sampler", sampler, ash::Device::destroy_sampler))
    }
}

/// An image of the texture with all its mip levels, ready to be sampled.
fn upload(gpu: &Arc<Gpu>, name: &str, texture: &Texture) -> Result<Image> {
    use vk::ImageUsageFlags as Usage;
    let size = [texture.width, texture.height];
    let levels = size[0].max(size[1]).max(1).ilog2() + 1;
    let usage = Usage::SAMPLED | Usage::TRANSFER_SRC | Usage::TRANSFER_DST;
    let image = Image::new(
        gpu,
        name,
        ImageDesc { levels, ..ImageDesc::new(size, vk::Format::R8G8B8A8_SRGB, usage) },
    )?;
    assert_eq!(
        texture.rgba.len(),
        size[0] as usize * size[1] as usize * 4,
        "{name} has the wrong length"
    );
    let staging = Buffer::staging(gpu, &texture.rgba)?;

    let corners = |level: u32| {
        let [x, y] = size.map(|side| (side >> level).max(1) as i32);
        [vk::Offset3D::default(), vk::Offset3D { x, y, z: 1 }]
    };
    let (read, write, handle) = (Access::TRANSFER_READ, Access::TRANSFER_WRITE, image.handle());
    // SAFETY: the buffer holds the first level, every device blits this format linearly, each level
    // is written before it is read, and both resources outlive the wait.
    gpu.submit_and_wait(|cmd| unsafe {
        let device = gpu.device();
        gpu.image_barriers(cmd, &[image.barrier(Access::NONE, write)]);
        device.cmd_copy_buffer_to_image(
            cmd,
            staging.handle(),
            handle,
            write.layout,
            &[image.copy_region()],
        );
        for level in 0..levels {
            gpu.image_barriers(
                cmd,
                &[write.to(read, handle, image.range().base_mip_level(level).level_count(1))],
            );
            if level + 1 < levels {
                let halve = vk::ImageBlit::default()
                    .src_subresource(image.layers(level))
                    .src_offsets(corners(level))
                    .dst_subresource(image.layers(level + 1))
                    .dst_offsets(corners(level + 1));
                device.cmd_blit_image(
                    cmd,
                    handle,
                    read.layout,
                    handle,
                    write.layout,
                    &[halve],
                    vk::Filter::LINEAR,
                );
            }
        }
        gpu.image_barriers(cmd, &[image.barrier(read, Access::SAMPLED)]);
    })?;
    Ok(image)
}
