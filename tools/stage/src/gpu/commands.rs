//! Command buffers, barriers, labels and passes.

use std::ffi::CStr;
use std::sync::Arc;

use ash::vk;

use super::{Access, Gpu, Owned};
use crate::{Result, failed};

impl Gpu {
    /// Records commands, submits them and waits until they are done. Returns what `record` does.
    pub fn submit_and_wait<T>(
        self: &Arc<Self>,
        record: impl FnOnce(vk::CommandBuffer) -> T,
    ) -> Result<T> {
        let mut commands = Commands::new(self, "stage one-off")?;
        let result = record(commands.begin()?);
        commands.submit(Submission::default())?;
        commands.wait()?;
        Ok(result)
    }

    /// Records a barrier for all buffers.
    ///
    /// # Safety
    /// `cmd` is this device's, and is recording outside a pass.
    pub unsafe fn barrier(&self, cmd: vk::CommandBuffer, from: Access, to: Access) {
        let barriers = [vk::MemoryBarrier2::default()
            .src_stage_mask(from.stages)
            .src_access_mask(from.flags)
            .dst_stage_mask(to.stages)
            .dst_access_mask(to.flags)];
        // SAFETY: the caller's.
        unsafe {
            self.device.cmd_pipeline_barrier2(
                cmd,
                &vk::DependencyInfo::default().memory_barriers(&barriers),
            )
        }
    }

    /// Records barriers for images.
    ///
    /// # Safety
    /// As [`barrier`](Self::barrier), and each image is in its old layout when the command runs.
    pub unsafe fn image_barriers(
        &self,
        cmd: vk::CommandBuffer,
        barriers: &[vk::ImageMemoryBarrier2<'_>],
    ) {
        // SAFETY: the caller's.
        unsafe {
            self.device.cmd_pipeline_barrier2(
                cmd,
                &vk::DependencyInfo::default().image_memory_barriers(barriers),
            )
        }
    }

    /// Records a labelled pass around `draw`, with the viewport and scissor set to all of `size`.
    ///
    /// # Safety
    /// As [`barrier`](Self::barrier). The attachments are at least `size`, and are in their
    /// layouts when the pass runs. `depth_stencil` has both aspects.
    pub unsafe fn pass<T>(
        &self,
        cmd: vk::CommandBuffer,
        label: &CStr,
        [width, height]: [u32; 2],
        colors: &[vk::RenderingAttachmentInfo<'_>],
        depth_stencil: Option<&vk::RenderingAttachmentInfo<'_>>,
        draw: impl FnOnce() -> T,
    ) -> T {
        let area = vk::Rect2D::from(vk::Extent2D { width, height });
        let viewport =
            vk::Viewport::default().width(width as f32).height(height as f32).max_depth(1.0);
        let mut info =
            vk::RenderingInfo::default().render_area(area).layer_count(1).color_attachments(colors);
        if let Some(attachment) = depth_stencil {
            info = info.depth_attachment(attachment).stencil_attachment(attachment);
        }
        // SAFETY: the caller's.
        unsafe {
            if let Some(debug_utils) = &self.debug_utils {
                debug_utils.cmd_begin_debug_utils_label(
                    cmd,
                    &vk::DebugUtilsLabelEXT::default().label_name(label),
                );
            }
            self.device.cmd_begin_rendering(cmd, &info);
            self.device.cmd_set_viewport(cmd, 0, &[viewport]);
            self.device.cmd_set_scissor(cmd, 0, &[area]);
            let result = draw();
            self.device.cmd_end_rendering(cmd);
            if let Some(debug_utils) = &self.debug_utils {
                debug_utils.cmd_end_debug_utils_label(cmd);
            }
            result
        }
    }
}

/// The semaphores of a submission.
#[derive(Clone, Copy, Default)]
pub struct Submission<'a> {
    /// Those that it waits for.
    pub waits: &'a [vk::SemaphoreSubmitInfo<'a>],
    /// Those that it signals.
    pub signals: &'a [vk::SemaphoreSubmitInfo<'a>],
}

/// A command buffer that is used again and again, and its fence. Dropping it waits for it.
pub struct Commands {
    pool: Owned<vk::CommandPool>,
    fence: Owned<vk::Fence>,
    cmd: vk::CommandBuffer,
    state: State,
}

#[derive(PartialEq)]
enum State {
    Idle,
    Recording,
    Pending,
}

impl Commands {
    /// A command buffer for the device's queue.
    pub fn new(gpu: &Arc<Gpu>, name: &str) -> Result<Self> {
        let device = gpu.device();
        let info = vk::CommandPoolCreateInfo::default()
            .flags(vk::CommandPoolCreateFlags::TRANSIENT)
            .queue_family_index(gpu.queue_family());
        // SAFETY: the objects are new, and the pool frees its buffer.
        unsafe {
            let pool =
                device.create_command_pool(&info, None).map_err(failed("vkCreateCommandPool"))?;
            let pool = gpu.own(name, pool, ash::Device::destroy_command_pool);
            let fence =
                device.create_fence(&Default::default(), None).map_err(failed("vkCreateFence"))?;
            let fence = gpu.own(name, fence, ash::Device::destroy_fence);
            let info = vk::CommandBufferAllocateInfo::default()
                .command_pool(*pool)
                .command_buffer_count(1);
            let cmd = device
                .allocate_command_buffers(&info)
                .map_err(failed("vkAllocateCommandBuffers"))?[0];
            Ok(Self { pool, fence, cmd, state: State::Idle })
        }
    }

    /// Waits for the last submission, forgets whatever was recorded, and starts recording.
    pub fn begin(&mut self) -> Result<vk::CommandBuffer> {
        self.wait()?;
        let device = self.pool.gpu.device();
        let info = vk::CommandBufferBeginInfo::default()
            .flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: the pool's one buffer is not pending.
        unsafe {
            device
                .reset_command_pool(*self.pool, Default::default())
                .map_err(failed("vkResetCommandPool"))?;
            device.begin_command_buffer(self.cmd, &info).map_err(failed("vkBeginCommandBuffer"))?;
        }
        self.state = State::Recording;
        Ok(self.cmd)
    }

    /// Submits what was recorded, without waiting.
    ///
    /// # Panics
    /// If it is not recording.
    pub fn submit(&mut self, semaphores: Submission<'_>) -> Result<()> {
        assert!(self.state == State::Recording, "submit comes after begin");
        self.state = State::Idle;
        let gpu = &self.pool.gpu;
        let buffers = [vk::CommandBufferSubmitInfo::default().command_buffer(self.cmd)];
        let info = vk::SubmitInfo2::default()
            .wait_semaphore_infos(semaphores.waits)
            .command_buffer_infos(&buffers)
            .signal_semaphore_infos(semaphores.signals);
        // SAFETY: the buffer is recording, the fence is not in use, and the queue is locked. Whoever
        // recorded each command vouched for it.
        unsafe {
            gpu.device.end_command_buffer(self.cmd).map_err(failed("vkEndCommandBuffer"))?;
            gpu.device.reset_fences(&[*self.fence]).map_err(failed("vkResetFences"))?;
            gpu.device
                .queue_submit2(*gpu.queue(), &[info], *self.fence)
                .map_err(failed("vkQueueSubmit2"))?;
        }
        self.state = State::Pending;
        Ok(())
    }

    /// Waits until the last submission is done.
    pub fn wait(&mut self) -> Result<()> {
        if self.state == State::Pending {
            // SAFETY: the fence was submitted.
            unsafe { self.pool.gpu.device.wait_for_fences(&[*self.fence], true, u64::MAX) }
                .map_err(failed("vkWaitForFences"))?;
            self.state = State::Idle;
        }
        Ok(())
    }
}

impl Drop for Commands {
    fn drop(&mut self) {
        // A lost device's work is over as well.
        let _ = self.wait();
    }
}
