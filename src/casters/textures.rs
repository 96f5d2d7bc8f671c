//! Textures whose alpha cuts holes in casters.

use std::sync::Arc;

use ash::vk::{self, SamplerAddressMode as Wrap};

use crate::error::{Result, require};
use crate::gpu::{Access, Device, Image, ImageDesc, Owned, Recorder, Staging, Upload, sampler};
use crate::limits;

/// Alpha for [`Shadows::add_texture`](crate::Shadows::add_texture), filtered bilinearly.
#[derive(Debug, Clone, Copy)]
pub struct TextureDesc<'a> {
    size: [u32; 2],
    alpha: &'a [u8],
    wrap: [Wrap; 2],
}

impl<'a> TextureDesc<'a> {
    /// One byte for each texel, row by row from v = 0. It repeats.
    pub fn new(width: u32, height: u32, alpha: &'a [u8]) -> Self {
        Self { size: [width, height], alpha, wrap: [Wrap::REPEAT; 2] }
    }

    /// What lies outside 0 to 1 along u and v: `REPEAT`, `MIRRORED_REPEAT` or `CLAMP_TO_EDGE`.
    #[must_use]
    pub fn wrap(mut self, wrap: [vk::SamplerAddressMode; 2]) -> Self {
        self.wrap = wrap;
        self
    }
}

pub(crate) enum Texture {
    Library(Box<Texels>, Owned<vk::Sampler>),
    Host(vk::DescriptorImageInfo),
}

impl Texture {
    pub fn new(device: &Arc<Device>, desc: &TextureDesc<'_>) -> Result<Self> {
        let TextureDesc { size: size @ [width, height], alpha, wrap } = *desc;
        let largest = device.limits.max_image_dimension2_d.min(limits::MAX_IMAGE_SIZE);
        require!(
            width.max(height) <= largest,
            LimitExceeded,
            "the texture is {width}×{height}; the longest side may be {largest}"
        );
        require!(
            !alpha.is_empty() && alpha.len() == width as usize * height as usize,
            InvalidInput,
            "the texture is {width}×{height}, but has {} bytes; it needs one a texel, and not none",
            alpha.len()
        );
        let modes = [Wrap::REPEAT, Wrap::MIRRORED_REPEAT, Wrap::CLAMP_TO_EDGE];
        require!(
            wrap.iter().all(|mode| modes.contains(mode)),
            InvalidInput,
            "the texture wraps by {wrap:?}; the modes are {modes:?}"
        );
        let texels = Texels::new(device, "cut-out", vk::Format::R8_UNORM, size, None, alpha)?;
        let sampler = sampler(device, "cut-out", vk::Filter::LINEAR, wrap, false)?;
        Ok(Self::Library(Box::new(texels), sampler))
    }

    pub fn descriptor(&self) -> vk::DescriptorImageInfo {
        match self {
            Self::Library(texels, sampler) => vk::DescriptorImageInfo {
                sampler: sampler.handle(),
                image_view: texels.image.sampled(),
                image_layout: Image::SAMPLED,
            },
            Self::Host(descriptor) => *descriptor,
        }
    }
}

/// An image and the CPU's copy of it.
pub(crate) struct Texels {
    pub image: Image,
    bytes: Vec<u8>,
    pending: bool,
}

impl Texels {
    pub fn new(
        device: &Arc<Device>,
        name: &'static str,
        format: vk::Format,
        size: [u32; 2],
        layers: Option<u32>,
        bytes: &[u8],
    ) -> Result<Self> {
        let usage = vk::ImageUsageFlags::TRANSFER_DST;
        let image = Image::new(device, ImageDesc { name, format, size, layers, usage })?;
        Ok(Self { image, bytes: bytes.to_vec(), pending: true })
    }
}

impl Upload for Texels {
    fn prepare(&mut self, _: &Arc<Device>) -> Result<usize> {
        Ok(if self.pending { Staging::padded(self.bytes.len()) } else { 0 })
    }

    fn record(&mut self, rec: &mut Recorder<'_>, staging: &mut Staging) {
        if std::mem::take(&mut self.pending) {
            let offset = staging.push(&self.bytes);
            let target = (&self.image, Access::TRANSFER, vk::ImageLayout::TRANSFER_DST_OPTIMAL);
            rec.overwrite(&[target], |rec| {
                rec.copy_to_image(staging.handle(), offset, &self.image)
            });
        }
    }

    fn invalidate(&mut self) {
        self.pending = true;
    }
}
