//! An image that casters are drawn into, in render passes of the library's own.

use std::sync::Arc;

use ash::vk::{self, Format, ImageUsageFlags as Usage};

use super::batches::Batches;
use super::indirect::Indirect;
use super::pipelines::{CasterPipelines, Target};
use super::program::Writes;
use crate::error::Result;
use crate::gpu::{Attachment, Image, ImageDesc, Output, Recorder};

pub(crate) struct Canvas {
    pub image: Arc<Image>,
    /// Of the viewport.
    pub max_depth: f32,
    /// Whether an empty texel is at depth 0, and not at 1.
    pub reversed: bool,
    /// The source's own push constants.
    pub constants: [f32; 2],
    /// Without one, all of the image is cleared.
    pub wipe: Option<Wipe>,
}

/// A draw that empties parts of a kept image of one layer. Its push constants are the canvas's.
#[derive(Clone, Copy)]
pub(crate) struct Wipe {
    pub pipeline: vk::Pipeline,
    pub layout: vk::PipelineLayout,
    pub set: vk::DescriptorSet,
    pub vertices: u32,
}

impl Canvas {
    /// A greatest depth that leaves a step between casters and an empty texel, for receivers beyond them.
    pub const SHORT_OF_EMPTY: f32 = 1.0 - 2.0 / 65535.0;

    /// One that is cleared in every frame. Its first constant is its side.
    pub fn new(image: &Arc<Image>, max_depth: f32) -> Self {
        let constants = [image.desc.size[0] as f32, 0.0];
        Self { image: image.clone(), max_depth, reversed: false, constants, wipe: None }
    }

    /// A square image of depth, or of coverage if the format is `R8_UNORM`. Its name is its pass's too.
    pub fn describe(
        name: &'static str,
        format: Format,
        side: u32,
        layers: Option<u32>,
    ) -> ImageDesc {
        let usage = Usage::DEPTH_STENCIL_ATTACHMENT;
        let desc = ImageDesc { name, format, size: [side; 2], layers, usage, kept: false };
        if desc.is_depth() { desc } else { ImageDesc { usage: Usage::COLOR_ATTACHMENT, ..desc } }
    }

    /// Within [`Recorder::write_images`]: clears each of the list's layers, and draws its casters.
    pub fn draw(
        &self,
        rec: &mut Recorder<'_>,
        pipelines: &mut CasterPipelines,
        batches: &Batches,
        (draws, set): (&Indirect, vk::DescriptorSet),
    ) -> Result<()> {
        let ImageDesc { name, format, size, .. } = self.image.desc;
        let (writes, output) = match self.image.desc.is_depth() {
            true => (Writes::Depth { reversed: self.reversed }, Output::new(&[], format)),
            false => (Writes::Coverage, Output::new(&[format], Format::UNDEFINED)),
        };
        let [width, height] = size.map(|side| side as f32);
        let viewport =
            vk::Viewport { width, height, max_depth: self.max_depth, ..Default::default() };
        let empty = if self.reversed { 0.0 } else { 1.0 };
        rec.pass(name, |rec| {
            (0..draws.shape.layers).try_for_each(|layer| {
                let target = Target { writes, output: &output, layer };
                let attachment = match self.wipe {
                    Some(_) => Attachment::Kept(&self.image, empty),
                    None => Attachment::Layer(&self.image, layer, empty),
                };
                rec.render(attachment, viewport, |rec| {
                    if let Some(Wipe { pipeline, layout, set, vertices }) = self.wipe {
                        rec.set_viewport(vk::Viewport { max_depth: 1.0, ..viewport });
                        rec.bind(pipeline, layout, &[set], &self.constants);
                        rec.draw_vertices(vertices);
                        rec.set_viewport(viewport);
                    }
                    pipelines.draw(rec, batches, (draws, set), target, &self.constants)
                })
            })
        })
    }
}
