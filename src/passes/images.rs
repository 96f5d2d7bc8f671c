//! A view's shadow images, and the render passes that fill them.

use std::sync::Arc;

use ash::vk::{self, Format, ImageLayout, ImageUsageFlags as Usage};
use bytemuck::Zeroable;

use super::caster_draws::{CasterPipelines, Draws, Target};
use super::setup::Setup;
use crate::error::Result;
use crate::gpu::{Access, Attachment, Device, Image, ImageDesc, Output, Recorder};
use crate::layout;

/// Each is there only while something uses it.
#[derive(Default)]
pub(crate) struct Images {
    pub atlas: Option<Image>,
    pub maps: Option<Image>,
    pub projector: Option<Image>,
}

impl Images {
    /// `deep` is the device's depth format of more than 16 bits.
    pub fn reserve(&mut self, device: &Arc<Device>, setup: &Setup, deep: Format) -> Result<()> {
        let desc = |name, format, side: f32, layers, usage| ImageDesc {
            name,
            format,
            size: [side as u32; 2],
            layers,
            usage,
        };
        let (lookup, uses, depth) =
            (&setup.view.lookup, setup.uses, Usage::DEPTH_STENCIL_ATTACHMENT);
        let format = if setup.shallow_maps { Format::D16_UNORM } else { deep };
        let atlas = desc("atlas", Format::D16_UNORM, lookup.atlas_size, None, depth);
        let maps = desc("scene map", format, lookup.map_size, Some(setup.map_layers), depth);
        let projector =
            desc("projector", Format::R8_UNORM, lookup.map_size, None, Usage::COLOR_ATTACHMENT);
        let mut images = [
            (&mut self.atlas, uses.tiles.then_some(atlas)),
            (&mut self.maps, uses.maps.then_some(maps)),
            (&mut self.projector, uses.projector.then_some(projector)),
        ];
        // All that is unwanted goes first, so that a host that is short of memory can turn to less.
        for (image, wanted) in &mut images {
            image.take_if(|image| Some(image.desc) != *wanted);
        }
        for (image, wanted) in images.into_iter().filter(|(image, _)| image.is_none()) {
            *image = wanted.map(|desc| Image::new(device, desc)).transpose()?;
        }
        Ok(())
    }

    fn all(&self) -> impl Iterator<Item = &Image> {
        [&self.atlas, &self.maps, &self.projector].into_iter().flatten()
    }

    pub fn bytes(&self) -> u64 {
        self.all().map(|image| image.desc.bytes()).sum()
    }

    /// Clears every image and draws its casters.
    pub fn draw(
        &self,
        rec: &mut Recorder<'_>,
        pipelines: &mut CasterPipelines,
        draws: &Draws,
        setup: &Setup,
    ) -> Result<()> {
        let written = self.all().map(|image| match image.desc.is_depth() {
            true => (image, Access::DEPTH, ImageLayout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL),
            false => (image, Access::COLOR, ImageLayout::COLOR_ATTACHMENT_OPTIMAL),
        });
        let passes = [
            ("atlas", Target::Atlas, &self.atlas, 1),
            ("scene map", Target::Map, &self.maps, setup.view.lookup.layer_count),
            ("projector", Target::Projector, &self.projector, 1),
        ];
        rec.overwrite(&written.collect::<Vec<_>>(), |rec| {
            for (name, target, image, layers) in passes {
                let Some(image) = image else { continue };
                rec.pass(name, |rec| {
                    (0..layers)
                        .try_for_each(|at| draw_layer(rec, pipelines, draws, target, image, at))
                })?;
            }
            Ok(())
        })
    }
}

fn draw_layer(
    rec: &mut Recorder<'_>,
    pipelines: &mut CasterPipelines,
    draws: &Draws,
    target: Target,
    image: &Image,
    layer: u32,
) -> Result<()> {
    let (view, format) = (image.attachment(layer as usize), image.desc.format);
    let (attachment, output) = match image.desc.is_depth() {
        true => (Attachment::Depth(view), Output::new(&[], format)),
        false => {
            (Attachment::Color { view, clear: true }, Output::new(&[format], Format::UNDEFINED))
        }
    };
    let [width, height] = image.desc.size.map(|side| side as f32);
    // Receivers beyond a tile's caster are held between its last depth and that of an empty texel.
    let max_depth = if target == Target::Atlas { 1.0 - 2.0 / 65535.0 } else { 1.0 };
    let viewport = vk::Viewport { x: 0.0, y: 0.0, width, height, min_depth: 0.0, max_depth };
    let constants = layout::Batch { layer, ..Zeroable::zeroed() };
    rec.render(attachment, viewport, |rec| {
        let solids = (target == Target::Atlas).then_some(Target::AtlasSolids);
        let mut targets = solids.into_iter().chain([target]);
        targets.try_for_each(|target| pipelines.draw(rec, draws, (target, &output), constants))
    })
}
