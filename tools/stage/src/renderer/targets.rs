//! The images that a frame is drawn into.

use std::sync::Arc;

use ash::vk::{Format, ImageUsageFlags as Usage};

use crate::{Gpu, Image, ImageDesc, Result};

/// The surface that each sample sees, as `surface.glsl` lays it out. Only a lit picture has the last.
pub(super) const SURFACE_FORMATS: [Format; 3] =
    [Format::R32G32B32A32_UINT, Format::R32G32_UINT, Format::R8G8B8A8_SRGB];
/// Shaders encode for the display themselves, since a mask is linear and a picture is not.
pub(super) const OUTPUT_FORMAT: Format = Format::R8G8B8A8_UNORM;
/// Linear, with room for the sum of many lamps.
pub(super) const LAMPLIGHT_FORMAT: Format = Format::R16G16B16A16_SFLOAT;
/// The stencil bit that scenery sets, and that planar shadows stay within.
pub(super) const RECEIVER_BIT: u32 = 6;

/// Shared by the frames in flight, which barriers keep apart.
pub(super) struct Targets {
    /// Samples along each side of a pixel of the output. The other images have a texel for each.
    pub(super) samples_across: u32,
    pub(super) surfaces: [Image; 3],
    pub(super) depth: Image,
    /// The shadows that the output does not show: the sun's in a lit picture, or else lamps'.
    pub(super) mask: Image,
    /// What lamps add to a lit picture, once one has had any.
    pub(super) lamplight: Option<Image>,
    pub(super) output: Image,
}

impl Targets {
    pub(super) fn new(
        gpu: &Arc<Gpu>,
        size: [u32; 2],
        samples_across: u32,
        lamplit: bool,
    ) -> Result<Self> {
        let sampled = |name, format, usage| {
            let size = size.map(|side| side * samples_across);
            Image::new(gpu, name, ImageDesc::new(size, format, usage | Usage::SAMPLED))
        };
        let color = Usage::COLOR_ATTACHMENT;
        Ok(Self {
            samples_across,
            surfaces: [
                sampled("stage positions", SURFACE_FORMATS[0], color)?,
                sampled("stage casters and normals", SURFACE_FORMATS[1], color)?,
                sampled("stage colours", SURFACE_FORMATS[2], color)?,
            ],
            depth: sampled(
                "stage depth",
                gpu.depth_stencil_format(),
                Usage::DEPTH_STENCIL_ATTACHMENT,
            )?,
            mask: sampled("stage mask", OUTPUT_FORMAT, color | Usage::TRANSFER_SRC)?,
            lamplight: lamplit
                .then(|| sampled("stage lamplight", LAMPLIGHT_FORMAT, color))
                .transpose()?,
            output: Image::new(
                gpu,
                "stage output",
                ImageDesc::new(size, OUTPUT_FORMAT, color | Usage::TRANSFER_SRC),
            )?,
        })
    }

    /// Of every image but the output.
    pub(super) fn size_in_samples(&self) -> [u32; 2] {
        self.depth.desc().size
    }

    /// The surface images that a frame draws.
    pub(super) fn surfaces(&self, lit: bool) -> &[Image] {
        &self.surfaces[..2 + usize::from(lit)]
    }
}
