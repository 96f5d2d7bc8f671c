//! Records passes into the host's command buffer. A pass says what it reads and writes, and its
//! label, its timestamps and its barriers follow here.

mod drawing;

use std::sync::Arc;

use ash::vk::{self, AccessFlags2 as A, PipelineStageFlags2 as S};
pub(crate) use drawing::Attachment;

use super::buffer::Buffer;
use super::descriptors::{Binding, Descriptors, SetLayout};
use super::device::{Device, label};
use super::image::Image;
use super::pipeline::{Kernels, Shader};
use super::timer::Timer;
use crate::error::{Result, require};

/// One side of a barrier.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Access(S, A);

macro_rules! access {
    ($($stage:ident)|+, $($access:ident)|+) => {
        Access(S::from_raw($(S::$stage.as_raw())|+), A::from_raw($(A::$access.as_raw())|+))
    };
}

impl Access {
    /// The library's dispatches and transfers.
    const WORK: Self = access!(
        COMPUTE_SHADER | ALL_TRANSFER,
        SHADER_READ | SHADER_WRITE | UNIFORM_READ | TRANSFER_READ | TRANSFER_WRITE
    );
    const WORK_WRITES: Self = access!(COMPUTE_SHADER | ALL_TRANSFER, SHADER_WRITE | TRANSFER_WRITE);
    /// Everything that may read the library's buffers: its own draws, and the host's receivers.
    const READERS: Self = access!(
        DRAW_INDIRECT
            | VERTEX_INPUT
            | VERTEX_SHADER
            | FRAGMENT_SHADER
            | COMPUTE_SHADER
            | ALL_TRANSFER,
        INDIRECT_COMMAND_READ
            | INDEX_READ
            | VERTEX_ATTRIBUTE_READ
            | UNIFORM_READ
            | SHADER_READ
            | TRANSFER_READ
    );
    pub const SAMPLING: Self =
        access!(VERTEX_SHADER | FRAGMENT_SHADER | COMPUTE_SHADER, SHADER_READ);
    pub const TRANSFER: Self = access!(ALL_TRANSFER, TRANSFER_WRITE);
    pub const DEPTH: Self = access!(
        EARLY_FRAGMENT_TESTS | LATE_FRAGMENT_TESTS,
        DEPTH_STENCIL_ATTACHMENT_READ | DEPTH_STENCIL_ATTACHMENT_WRITE
    );
    pub const COLOR: Self = access!(COLOR_ATTACHMENT_OUTPUT, COLOR_ATTACHMENT_WRITE);
    const HOST: Self = access!(HOST, HOST_READ);
}

/// What has been recorded for a view.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Tally {
    /// Draws and dispatches.
    pub commands: u32,
    pub barriers: u32,
}

/// A command buffer that is being recorded.
///
/// Every method is sound because of what [`Recorder::new`] requires, and because the library's
/// objects outlive the frame in which they are dropped.
pub(crate) struct Recorder<'a> {
    pub device: &'a Arc<Device>,
    cmd: vk::CommandBuffer,
    descriptors: &'a mut Descriptors,
    kernels: &'a mut Kernels,
    timer: &'a mut Timer,
    tally: &'a mut Tally,
    /// The buffers touched since the last barrier, and whether they were written.
    touched: Vec<(vk::Buffer, bool)>,
}

impl<'a> Recorder<'a> {
    /// # Safety
    /// `cmd` is recording, for the context's queue family, and belongs to the current frame. It is
    /// inside a render pass only if all that is recorded is draws. The host's handles that are
    /// passed to the recorder are valid for their use.
    pub unsafe fn new(
        device: &'a Arc<Device>,
        cmd: vk::CommandBuffer,
        descriptors: &'a mut Descriptors,
        kernels: &'a mut Kernels,
        (timer, tally): (&'a mut Timer, &'a mut Tally),
    ) -> Self {
        Self { device, cmd, descriptors, kernels, timer, tally, touched: Vec::new() }
    }

    /// Readies the timer and the tally for a new frame.
    pub fn restart(&mut self) {
        *self.tally = Tally::default();
        if let Some((pool, count)) = self.timer.restart() {
            // SAFETY: see the type. The frame that last used the queries is complete.
            unsafe { self.device.raw.cmd_reset_query_pool(self.cmd, pool, 0, count) };
        }
    }

    /// Records `body` as a named region, which is closed even if it fails.
    pub fn region<T>(&mut self, name: &str, body: impl FnOnce(&mut Self) -> T) -> T {
        let Some(debug) = &self.device.debug else { return body(self) };
        let name = label(name);
        let info = vk::DebugUtilsLabelEXT::default().label_name(&name);
        // SAFETY: see the type. The host has enabled the extension.
        unsafe { debug.cmd_begin_debug_utils_label(self.cmd, &info) };
        let result = body(self);
        // SAFETY: see the type. This ends the label that began above.
        unsafe { debug.cmd_end_debug_utils_label(self.cmd) };
        result
    }

    /// Records `body` as a named and timed pass.
    pub fn pass<T>(&mut self, name: &'static str, body: impl FnOnce(&mut Self) -> T) -> T {
        self.region(name, |rec| {
            let queries = rec.timer.add(name);
            let stamp = |rec: &Self, end: u32| {
                if let Some((pool, first)) = queries {
                    let raw = &rec.device.raw;
                    // SAFETY: see the type. `restart` has reset the query, and it is written once.
                    unsafe {
                        raw.cmd_write_timestamp2(rec.cmd, S::ALL_COMMANDS, pool, first + end)
                    };
                }
            };
            stamp(rec, 0);
            let result = body(rec);
            stamp(rec, 1);
            result
        })
    }

    /// Records transfers and dispatches that rewrite the library's buffers: after all that read
    /// them before, in any frame, and before all that reads them next.
    pub fn rewrite<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        self.barrier(&[(Access(Access::READERS.0, Access::WORK_WRITES.1), Access::WORK)]);
        let result = body(self);
        self.barrier(&[(Access::WORK_WRITES, Access::READERS), (Access::TRANSFER, Access::HOST)]);
        result
    }

    fn barrier(&mut self, pairs: &[(Access, Access)]) {
        let barrier = |&(before, after): &(Access, Access)| {
            let barrier = vk::MemoryBarrier2::default().src_stage_mask(before.0);
            barrier.src_access_mask(before.1).dst_stage_mask(after.0).dst_access_mask(after.1)
        };
        let barriers: Vec<_> = pairs.iter().map(barrier).collect();
        self.depend(&vk::DependencyInfo::default().memory_barriers(&barriers));
        self.touched.clear();
    }

    fn depend(&mut self, info: &vk::DependencyInfo<'_>) {
        // SAFETY: see the type.
        unsafe { self.device.raw.cmd_pipeline_barrier2(self.cmd, info) };
        self.tally.barriers += 1;
    }

    /// Puts a barrier before a command if it conflicts with one since the last.
    fn touch(&mut self, buffers: &[(vk::Buffer, bool)]) {
        let conflicts = |&(buffer, writes): &(vk::Buffer, bool)| {
            self.touched.iter().any(|&(other, written)| other == buffer && (writes || written))
        };
        if buffers.iter().any(conflicts) {
            self.barrier(&[(Access::WORK_WRITES, Access::WORK)]);
        }
        self.touched.extend(buffers);
    }

    /// Runs `body`, which overwrites images as `access` in `layout`, and leaves them ready to sample.
    pub fn overwrite<T>(
        &mut self,
        images: &[(&Image, Access, vk::ImageLayout)],
        body: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let transition = |rec: &mut Self, done: bool| {
            let barriers = images.iter().map(|&(image, access, layout)| {
                // Reads need only be waited for, but the last frame's writes must also have landed.
                let earlier = Access(Access::SAMPLING.0 | access.0, access.1);
                let (before, after, old, new) = match done {
                    false => (earlier, access, vk::ImageLayout::UNDEFINED, layout),
                    true => (access, Access::SAMPLING, layout, Image::SAMPLED),
                };
                vk::ImageMemoryBarrier2::default()
                    .src_stage_mask(before.0)
                    .src_access_mask(before.1)
                    .dst_stage_mask(after.0)
                    .dst_access_mask(after.1)
                    .old_layout(old)
                    .new_layout(new)
                    .src_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
                    .dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
                    .image(image.handle())
                    .subresource_range(image.desc.whole())
            });
            let barriers: Vec<_> = barriers.collect();
            if !barriers.is_empty() {
                rec.depend(&vk::DependencyInfo::default().image_memory_barriers(&barriers));
            }
        };
        transition(self, false);
        let result = body(self);
        transition(self, true);
        result
    }

    pub fn zero(&mut self, buffer: &Buffer, bytes: u64) {
        self.touch(&[(buffer.handle(), true)]);
        // SAFETY: see the type. The size is a multiple of four within the buffer.
        unsafe { self.device.raw.cmd_fill_buffer(self.cmd, buffer.handle(), 0, bytes, 0) };
    }

    /// Writes at most 64 KiB to the start of a buffer.
    pub fn update(&mut self, buffer: &Buffer, bytes: &[u8]) {
        self.touch(&[(buffer.handle(), true)]);
        // SAFETY: see the type. The buffer was reserved for these bytes.
        unsafe { self.device.raw.cmd_update_buffer(self.cmd, buffer.handle(), 0, bytes) };
    }

    pub fn copy(&mut self, from: vk::Buffer, to: vk::Buffer, regions: &[vk::BufferCopy]) {
        if !regions.is_empty() {
            self.touch(&[(from, false), (to, true)]);
            // SAFETY: see the type. Both buffers were reserved for the regions.
            unsafe { self.device.raw.cmd_copy_buffer(self.cmd, from, to, regions) };
        }
    }

    /// Fills an image that is in `TRANSFER_DST_OPTIMAL` from tightly packed texels.
    pub fn copy_to_image(&mut self, from: vk::Buffer, offset: u64, image: &Image) {
        let [width, height] = image.desc.size;
        let aspect = image.desc.whole().aspect_mask;
        let region = vk::BufferImageCopy::default()
            .buffer_offset(offset)
            .image_subresource(
                vk::ImageSubresourceLayers::default().aspect_mask(aspect).layer_count(1),
            )
            .image_extent(vk::Extent3D { width, height, depth: 1 });
        let (raw, layout) = (&self.device.raw, vk::ImageLayout::TRANSFER_DST_OPTIMAL);
        // SAFETY: see the type. The buffer holds the whole image from `offset` on.
        unsafe { raw.cmd_copy_buffer_to_image(self.cmd, from, image.handle(), layout, &[region]) };
    }

    /// A descriptor set for this frame.
    pub fn set(&mut self, layout: &SetLayout, bindings: &[Binding]) -> Result<vk::DescriptorSet> {
        self.descriptors.write(self.device, layout, bindings)
    }

    /// Records a pass of one dispatch. `bindings` are in the order in which the shader declares them.
    pub fn dispatch(
        &mut self,
        name: &'static str,
        shader: Shader<'static>,
        bindings: &[Binding],
        [x, y]: [u32; 2],
    ) -> Result<()> {
        let [most_x, most_y, _] = self.device.limits.max_compute_work_group_count;
        require!(
            x <= most_x && y <= most_y,
            LimitExceeded,
            "the {name} pass needs {x}×{y} groups, but this device allows {most_x}×{most_y}"
        );
        let kernel = self.kernels.get(self.device, shader, bindings)?;
        let (pipeline, layout) = (kernel.pipeline.handle(), kernel.layout.handle());
        let set = self.descriptors.write(self.device, &kernel.set_layout, bindings)?;
        let buffers = bindings.iter().filter_map(|binding| match *binding {
            Binding::Uniform(range) | Binding::Read(range) => Some((range.buffer, false)),
            Binding::Write(range) => Some((range.buffer, true)),
            _ => None,
        });
        self.touch(&buffers.collect::<Vec<_>>());
        self.pass(name, |rec| {
            let (raw, compute) = (&rec.device.raw, vk::PipelineBindPoint::COMPUTE);
            // SAFETY: see the type. The set is of the pipeline's layout, and the counts are checked.
            unsafe {
                raw.cmd_bind_pipeline(rec.cmd, compute, pipeline);
                raw.cmd_bind_descriptor_sets(rec.cmd, compute, layout, 0, &[set], &[]);
                raw.cmd_dispatch(rec.cmd, x, y, 1);
            }
            rec.tally.commands += 1;
        });
        Ok(())
    }
}
