//! The recorder's graphics commands.

use std::ops::Range;

use ash::vk;
use bytemuck::Pod;

use super::buffer::Slice;
use super::image::Image;
use super::pipeline::GRAPHICS_STAGES;
use super::recorder::Recorder;

const COMMAND_BYTES: u32 = size_of::<vk::DrawIndexedIndirectCommand>() as u32;

/// The one attachment of a render pass.
#[derive(Clone, Copy)]
pub(crate) enum Attachment<'a> {
    /// Depth is cleared to the float, and colour to zero.
    Layer(&'a Image, u32, f32),
    /// Likewise, but only if the image has no contents to keep.
    Kept(&'a Image, f32),
    /// A colour image that is kept where it is not drawn.
    Host(vk::ImageView),
}

impl Recorder<'_> {
    /// Runs `body` in a render pass over the viewport.
    pub fn render<T>(
        &mut self,
        attachment: Attachment<'_>,
        viewport: vk::Viewport,
        body: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let (view, is_depth, loaded, depth) = match attachment {
            Attachment::Layer(image, layer, empty) => {
                (image.attachment(layer), image.desc.is_depth(), false, empty)
            }
            Attachment::Kept(image, empty) => {
                (image.attachment(0), image.desc.is_depth(), image.has_contents(), empty)
            }
            Attachment::Host(view) => (view, false, true, 0.0),
        };
        let target = vk::RenderingAttachmentInfo::default()
            .image_view(view)
            .load_op(if loaded { vk::AttachmentLoadOp::LOAD } else { vk::AttachmentLoadOp::CLEAR })
            .store_op(vk::AttachmentStoreOp::STORE);
        let depth_stencil = vk::ClearDepthStencilValue { depth, stencil: 0 };
        let depth = target.image_layout(vk::ImageLayout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL);
        let depth = depth.clear_value(vk::ClearValue { depth_stencil });
        let color = [target.image_layout(vk::ImageLayout::COLOR_ATTACHMENT_OPTIMAL)];
        let info = vk::RenderingInfo::default().render_area(covering(viewport)).layer_count(1);
        let info =
            if is_depth { info.depth_attachment(&depth) } else { info.color_attachments(&color) };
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
            raw.cmd_push_constants(
                self.cmd,
                layout,
                GRAPHICS_STAGES,
                0,
                bytemuck::bytes_of(constants),
            );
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
    pub fn draw_indirect(&mut self, commands: Slice, range: Range<u32>) {
        let (raw, most) = (&self.device.raw, self.device.limits.max_draw_indirect_count);
        for first in range.clone().step_by(most as usize) {
            let (buffer, offset) = (commands.range.buffer, u64::from(first * COMMAND_BYTES));
            let count = most.min(range.end - first);
            // SAFETY: see the type. Every command of the range has been written.
            unsafe {
                raw.cmd_draw_indexed_indirect(self.cmd, buffer, offset, count, COMMAND_BYTES)
            };
            self.measures.commands += 1;
            self.measures.draws += count;
        }
    }

    /// Draws as many of such a range as word `at` of `counts` says. The device
    /// [can count](super::device::Device::can_count) that many.
    pub fn draw_counted(&mut self, commands: Slice, range: Range<u32>, (counts, at): (Slice, u32)) {
        // SAFETY: see the type. The host has enabled the feature, and the count is within the range.
        unsafe {
            self.device.raw.cmd_draw_indexed_indirect_count(
                self.cmd,
                commands.range.buffer,
                u64::from(range.start * COMMAND_BYTES),
                counts.range.buffer,
                4 * u64::from(at),
                range.len() as u32,
                COMMAND_BYTES,
            );
        }
        self.measures.commands += 1;
    }

    pub fn draw_vertices(&mut self, count: u32) {
        // SAFETY: see the type. The bound pipeline has no vertex input.
        unsafe { self.device.raw.cmd_draw(self.cmd, count, 1, 0, 0) };
        self.measures.commands += 1;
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
