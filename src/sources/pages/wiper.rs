//! Empties the slots that are about to be drawn into. Only the GPU knows which, so it is a draw.

use std::sync::Arc;

use ash::vk;

use super::layout::AntumbraPoolSides;
use super::shared::Shared;
use crate::draw::Wipe;
use crate::error::Result;
use crate::gpu::{
    Binding, Device, Graphics, Output, Owned, Recorder, SetLayout, pipeline_layout, shader,
};

pub(super) struct Wiper {
    pipeline: Owned<vk::Pipeline>,
    layout: Owned<vk::PipelineLayout>,
    set_layout: SetLayout,
}

impl Wiper {
    /// `pages` is like the binding that its shader will be given.
    pub fn new(device: &Arc<Device>, format: vk::Format, pages: Binding) -> Result<Self> {
        let vertex = shader!("sources/pages/wipe.vert");
        let set_layout =
            SetLayout::new(device, vertex.name, vk::ShaderStageFlags::VERTEX, &[pages])?;
        let sets = [set_layout.handle()];
        let layout = pipeline_layout(device, vertex.name, &sets, size_of::<AntumbraPoolSides>())?;
        let graphics = Graphics {
            name: vertex.name,
            layout: layout.handle(),
            vertex,
            fragment: None,
            switches: &[],
            input: Default::default(),
            output: &Output::new(&[], format),
            raster: Default::default(),
            depth_stencil: vk::PipelineDepthStencilStateCreateInfo::default()
                .depth_test_enable(true)
                .depth_write_enable(true)
                .depth_compare_op(vk::CompareOp::ALWAYS),
            blend: Default::default(),
        };
        Ok(Self { pipeline: graphics.create(device)?, layout, set_layout })
    }

    pub fn wipe(&self, rec: &mut Recorder<'_>, shared: &Shared) -> Result<Wipe> {
        Ok(Wipe {
            pipeline: self.pipeline.handle(),
            layout: self.layout.handle(),
            set: rec.set(&self.set_layout, &[shared.pages.input()])?,
            vertices: 6 * shared.slots.count(),
        })
    }
}
