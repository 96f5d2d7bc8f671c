//! An image that casters are drawn into, in render passes of the library's own.

use std::sync::Arc;

use ash::vk::{self, Format, ImageUsageFlags as Usage};

use super::batches::Batches;
use super::list::Draws;
use super::pipelines::{CasterPipelines, Target};
use super::program::Writes;
use crate::error::Result;
use crate::gpu::{Attachment, Image, ImageDesc, Output, Recorder};

pub(crate) struct Canvas {
    pub image: Arc<Image>,
    /// Of the viewport. An empty texel is at 1.
    pub max_depth: f32,
}

impl Canvas {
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
    /// The vertex shader's one constant, if it wants any, is the image's side.
    pub fn draw(
        &self,
        rec: &mut Recorder<'_>,
        pipelines: &mut CasterPipelines,
        batches: &Batches,
        (draws, set): (&Draws, vk::DescriptorSet),
    ) -> Result<()> {
        let ImageDesc { name, format, size, .. } = self.image.desc;
        let (writes, output) = match self.image.desc.is_depth() {
            true => (Writes::Depth, Output::new(&[], format)),
            false => (Writes::Coverage, Output::new(&[format], Format::UNDEFINED)),
        };
        let [width, height] = size.map(|side| side as f32);
        let viewport =
            vk::Viewport { width, height, max_depth: self.max_depth, ..Default::default() };
        rec.pass(name, |rec| {
            (0..draws.shape.layers).try_for_each(|layer| {
                let target = Target { writes, output: &output, layer };
                rec.render(Attachment::Layer(&self.image, layer), viewport, |rec| {
                    pipelines.draw(rec, batches, (draws, set), target, &width)
                })
            })
        })
    }
}
