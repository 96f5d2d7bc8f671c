//! Textures whose alpha cuts holes in casters.

use std::sync::Arc;

use ash::vk::{self, SamplerAddressMode as Wrap};

use crate::error::{Result, require};
use crate::gpu::{Device, Image, Owned, Texels, sampler};
use crate::limits;

/// Alpha for [`Shadows::add_texture`](crate::Shadows::add_texture).
#[derive(Debug, Clone, Copy)]
pub struct TextureDesc<'a> {
    size: [u32; 2],
    alpha: &'a [u8],
    wrap: [Wrap; 2],
    nearest: bool,
}

impl<'a> TextureDesc<'a> {
    /// One byte for each texel, row by row from v = 0. It repeats, and is filtered bilinearly.
    pub fn new(width: u32, height: u32, alpha: &'a [u8]) -> Self {
        Self { size: [width, height], alpha, wrap: [Wrap::REPEAT; 2], nearest: false }
    }

    /// What lies outside 0 to 1 along u and v: `REPEAT`, `MIRRORED_REPEAT` or `CLAMP_TO_EDGE`.
    #[must_use]
    pub fn wrap(mut self, wrap: [vk::SamplerAddressMode; 2]) -> Self {
        self.wrap = wrap;
        self
    }

    /// Reads the nearest texel, so that the holes keep their corners, as pixel art needs.
    #[must_use]
    pub fn nearest(mut self, nearest: bool) -> Self {
        self.nearest = nearest;
        self
    }
}

pub(crate) enum Texture {
    Library(Box<Texels>, Owned<vk::Sampler>),
    Host(vk::DescriptorImageInfo),
}

impl Texture {
    pub fn new(device: &Arc<Device>, desc: &TextureDesc<'_>) -> Result<Self> {
        let TextureDesc { size: size @ [width, height], alpha, wrap, nearest } = *desc;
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
        let filter = if nearest { vk::Filter::NEAREST } else { vk::Filter::LINEAR };
        let sampler = sampler(device, "cut-out", filter, wrap, false)?;
        Ok(Self::Library(Box::new(texels), sampler))
    }

    /// The channel that holds its alpha. Metal may be unable to swizzle one into another.
    pub fn channel(&self) -> u32 {
        match self {
            Self::Library(..) => 0,
            Self::Host(_) => 3,
        }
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
