//! The descriptor set that receivers bind, which has the same layout for every technique.

use std::sync::Arc;

use ash::vk::{self, DescriptorType as Kind, Filter, Format, FormatFeatureFlags as Feature};

use super::images::Images;
use super::work::Work;
use crate::casters::textures::Texels;
use crate::error::{Error, Result};
use crate::gpu::{Binding, Device, Image, Owned, Recorder, SetLayout, sampler};

pub(crate) struct Receivers {
    pub layout: SetLayout,
    /// The device's depth format of more than 16 bits.
    pub deep_format: Format,
    /// Whether shaders weigh depth comparisons themselves.
    pub gathered: bool,
    /// One texel each, for the atlas, the scene map and the projector while they are not in use.
    pub placeholders: [Texels; 3],
    comparison: Owned<vk::Sampler>,
    bilinear: Owned<vk::Sampler>,
    nearest: Owned<vk::Sampler>,
}

impl Receivers {
    pub fn new(device: &Arc<Device>, filter_in_shader: bool) -> Result<Self> {
        let has =
            |format, features| device.format(format).optimal_tiling_features.contains(features);
        let deep_format = [Format::D32_SFLOAT, Format::X8_D24_UNORM_PACK32]
            .into_iter()
            .find(|&format| has(format, Feature::DEPTH_STENCIL_ATTACHMENT | Feature::SAMPLED_IMAGE))
            .ok_or_else(|| Error::Unsupported("this device cannot sample 24-bit depth".into()))?;
        let linear = |format| has(format, Feature::SAMPLED_IMAGE_FILTER_LINEAR);
        let gathered = filter_in_shader || !linear(Format::D16_UNORM) || !linear(deep_format);

        // As `antumbra.glsl` declares them.
        let kinds = [
            [Kind::UNIFORM_BUFFER; 2].as_slice(),
            &[Kind::STORAGE_BUFFER; 2],
            &[Kind::SAMPLED_IMAGE; 3],
            &[Kind::SAMPLER; 3],
        ];
        let stages = vk::ShaderStageFlags::VERTEX
            | vk::ShaderStageFlags::FRAGMENT
            | vk::ShaderStageFlags::COMPUTE;
        let full =
            |name, format, layers| Texels::new(device, name, format, [1, 1], layers, &[255; 2]);
        let edge = [vk::SamplerAddressMode::CLAMP_TO_EDGE; 2];
        let compared = if gathered { Filter::NEAREST } else { Filter::LINEAR };
        Ok(Self {
            layout: SetLayout::new(device, "receivers", stages, kinds.concat())?,
            deep_format,
            gathered,
            placeholders: [
                full("no atlas", Format::D16_UNORM, None)?,
                full("no scene map", Format::D16_UNORM, Some(1))?,
                full("white", Format::R8_UNORM, None)?,
            ],
            comparison: sampler(device, "comparison", compared, edge, true)?,
            bilinear: sampler(device, "bilinear", Filter::LINEAR, edge, false)?,
            nearest: sampler(device, "nearest", Filter::NEAREST, edge, false)?,
        })
    }

    /// A texture whose alpha is 1.
    pub fn opaque(&self) -> vk::DescriptorImageInfo {
        vk::DescriptorImageInfo {
            sampler: self.nearest.handle(),
            image_view: self.placeholders[2].image.sampled(),
            image_layout: Image::SAMPLED,
        }
    }

    pub fn set(
        &self,
        rec: &mut Recorder<'_>,
        work: &Work,
        images: &Images,
    ) -> Result<vk::DescriptorSet> {
        let image = |image: &Option<Image>, placeholder: usize| {
            let image = image.as_ref().unwrap_or(&self.placeholders[placeholder].image);
            Binding::Image(image.sampled(), Image::SAMPLED)
        };
        let bindings = [
            work.view.uniform(),
            work.found.uniform(),
            work.tiles.input(),
            work.grid.input(),
            image(&images.atlas, 0),
            image(&images.maps, 1),
            image(&images.projector, 2),
            Binding::Sampler(self.comparison.handle()),
            Binding::Sampler(self.bilinear.handle()),
            Binding::Sampler(self.nearest.handle()),
        ];
        rec.set(&self.layout, &bindings)
    }
}
