//! The recorder's graphics commands.

use ash::vk;
use bytemuck::Pod;

use super::Recorder;
use crate::gpu::pipeline::PUSHED;

/// The one attachment of a render pass.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Attachment {
    /// Cleared to the far end.
    Depth(vk::ImageView),
    /// Cleared to zero, or kept where it is not drawn.
    Color { view: vk::ImageView, clear: bool },
}

impl Recorder<'_> {
    /// Runs `body` in a render pass over the viewport.
    pub fn render<T>(
        &mut self,
        attachment: Attachment,
        viewport: vk::Viewport,
        body: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let stored = vk::RenderingAttachmentInfo::default()
            .load_op(vk::AttachmentLoadOp::CLEAR)
            .store_op(vk::AttachmentStoreOp::STORE);
        let target = [match attachment {
            Attachment::Depth(view) => {
                let depth_stencil = vk::ClearDepthStencilValue { depth: 1.0, stencil: 0 };
                let layout = vk::ImageLayout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL;
                let target = stored.image_view(view).image_layout(layout);
                target.clear_value(vk::ClearValue { depth_stencil })
            }
            Attachment::Color { view, clear } => {
                let layout = vk::ImageLayout::COLOR_ATTACHMENT_OPTIMAL;
                let target = stored.image_view(view).image_layout(layout);
                if clear { target } else { target.load_op(vk::AttachmentLoadOp::LOAD) }
            }
        }];
        let info = vk::RenderingInfo::default().render_area(covering(viewport)).layer_count(1);
        let info = match attachment {
            Attachment::Depth(_) => info.depth_attachment(&target[0]),
            Attachment::Color { .. } => info.color_attachments(&target),
        };
        // SAFETY: see the type. The attachment is in this layout and covers the viewport.
        unsafe { self.device.raw.cmd_begin_rendering(self.cmd, &info) };
        self.set_viewport(viewport);
        let result = body(self);
        // SAFETY: see the type. This ends the pass that began above.
        unsafe { self.device.raw.cmd_end_rendering(self.cmd) };
        result
    }

    /// Sets the viewport, and a scissor around it.
    pub fn set_viewport(&mut self, viewport: vk::Viewport) {
        // SAFETY: see the type.
        unsafe {
            self.device.raw.cmd_set_viewport(self.cmd, 0, &[viewport]);
            self.device.raw.cmd_set_scissor(self.cmd, 0, &[covering(viewport)]);
        }
    }

    /// Binds a graphics pipeline, its sets from 0 on, and its push constants.
    pub fn bind(
        &mut self,
        pipeline: vk::Pipeline,
        layout: vk::PipelineLayout,
        sets: &[vk::DescriptorSet],
        constants: &impl Pod,
    ) {
        let (raw, graphics) = (&self.device.raw, vk::PipelineBindPoint::GRAPHICS);
        // SAFETY: see the type. The sets and the constants are those of the layout.
        unsafe {
            raw.cmd_bind_pipeline(self.cmd, graphics, pipeline);
            raw.cmd_bind_descriptor_sets(self.cmd, graphics, layout, 0, sets, &[]);
            raw.cmd_push_constants(self.cmd, layout, PUSHED, 0, bytemuck::bytes_of(constants));
        }
    }

    /// Binds vertex buffers from 0 on, and an index buffer, each with its offset.
    pub fn bind_geometry(
        &mut self,
        streams: &[(vk::Buffer, u64)],
        indices: vk::Buffer,
        index_type: vk::IndexType,
    ) {
        let (buffers, offsets): (Vec<_>, Vec<_>) = streams.iter().copied().unzip();
        // SAFETY: see the type.
        unsafe {
            self.device.raw.cmd_bind_vertex_buffers(self.cmd, 0, &buffers, &offsets);
            self.device.raw.cmd_bind_index_buffer(self.cmd, indices, 0, index_type);
        }
    }

    /// Draws a range of a buffer of `VkDrawIndexedIndirectCommand`s.
    pub fn draw_indirect(&mut self, commands: vk::Buffer, range: std::ops::Range<u32>) {
        const STRIDE: u32 = size_of::<vk::DrawIndexedIndirectCommand>() as u32;
        let most = self.device.limits.max_draw_indirect_count;
        for first in range.clone().step_by(most as usize) {
            let (offset, count) =
                (u64::from(first) * u64::from(STRIDE), most.min(range.end - first));
            let raw = &self.device.raw;
            // SAFETY: see the type. The `draws` pass has written every command of the range.
            unsafe { raw.cmd_draw_indexed_indirect(self.cmd, commands, offset, count, STRIDE) };
            self.tally.commands += 1;
        }
    }

    pub fn draw_triangle(&mut self) {
        // SAFETY: see the type. The bound pipeline has no vertex input.
        unsafe { self.device.raw.cmd_draw(self.cmd, 3, 1, 0, 0) };
        self.tally.commands += 1;
    }
}

/// The pixels that a viewport touches. Its height may be negative.
fn covering(viewport: vk::Viewport) -> vk::Rect2D {
    let vk::Viewport { x, y, width, height, .. } = viewport;
    let (left, top) = (x.floor(), y.min(y + height).floor());
    let (right, bottom) = ((x + width).ceil(), y.max(y + height).ceil());
    vk::Rect2D {
        offset: vk::Offset2D { x: left as i32, y: top as i32 },
        extent: vk::Extent2D { width: (right - left) as u32, height: (bottom - top) as u32 },
    }
}
