//! The library's one object: its creation, and a frame's passes in order.

mod content;
mod views;

use std::sync::Arc;

use ash::vk;

pub use self::views::Resources;
use self::views::{Computed, View};
use crate::casters::Store;
use crate::error::Result;
use crate::frame::Frame;
use crate::gpu::allocator::Allocator;
use crate::gpu::context::Context;
use crate::gpu::{Device, Kernels, Recorder, Tally, Timer, Upload};
use crate::handles::{Slots, ViewId};
use crate::in_flight::{Frames, Measure};
use crate::passes::caster_draws::CasterPipelines;
use crate::passes::mask::{MaskPass, MaskPipelines};
use crate::passes::planar::PlanarPass;
use crate::passes::receivers::Receivers;
use crate::passes::setup::Setup;
use crate::passes::{Job, bin, draws, fit, pack, work};
use crate::settings::Config;
use crate::stats::Stats;

/// Casters, the views that shadow them, and all their GPU resources.
///
/// It records into the host's command buffers, and never submits or waits. It may move between
/// threads. Drop it before the device, once the GPU has finished every frame that it recorded.
///
/// # Recording
/// The `record` functions share these conditions, which is why they are `unsafe`:
/// - The command buffer is recording, for the context's queue family. It is outside a render pass,
///   except for [`record_planar`](Self::record_planar).
/// - Command buffers are submitted once each, to one queue, in the order in which they were recorded.
///   If a frame's are not submitted, the host calls [`discard_frame`](Self::discard_frame).
/// - Whatever of the host's the library was given stays valid until the frame is complete.
///
/// They leave the bound pipelines, descriptor sets, buffers, push constants and all dynamic state
/// undefined. After an error the command buffer is still valid, and the frame may be submitted or
/// discarded, but the view has no shadows in it unless it is recorded again.
pub struct Shadows {
    config: Config,
    store: Store,
    views: Slots<ViewId, View>,
    frames: Frames,
    receivers: Receivers,
    kernels: Kernels,
    caster_pipelines: CasterPipelines,
    mask_pipelines: MaskPipelines,
    device: Arc<Device>,
}

impl Shadows {
    /// Creates the library's samplers, layouts and placeholders. Pipelines are made on first use.
    ///
    /// # Errors
    /// If the device fails [`check`](crate::check), the configuration is out of range, or the
    /// allocator fails.
    ///
    /// # Safety
    /// The context's handles are valid and outlive the result. The device was created with the
    /// [`requirements`](crate::requirements), and the allocator allocates on it.
    pub unsafe fn new(
        context: &Context<'_>,
        allocator: impl Allocator + 'static,
        config: Config,
    ) -> Result<Self> {
        config.check()?;
        // SAFETY: as the caller promises.
        let device = unsafe { Device::new(context, Box::new(allocator)) }?;
        let receivers = Receivers::new(&device, config.filter_in_shader)?;
        Ok(Self {
            config,
            store: Store::new(config.up),
            views: Slots::default(),
            frames: Frames::default(),
            kernels: Kernels::default(),
            caster_pipelines: CasterPipelines::new(&device)?,
            mask_pipelines: MaskPipelines::new(&device, &receivers)?,
            receivers,
            device,
        })
    }

    /// The layout of the set that receivers bind, for their pipeline layouts. It is the same for
    /// every view and technique, and lives as long as `self`.
    pub fn set_layout(&self) -> vk::DescriptorSetLayout {
        self.receivers.layout.handle()
    }

    /// Opens a frame. Frees what the frames up to `completed` held, and collects their statistics.
    ///
    /// # Errors
    /// If `frame` is not above the last one and above `completed`, or too many are in flight.
    ///
    /// # Safety
    /// The GPU has finished every frame up to `completed`, and the host has waited to learn that.
    pub unsafe fn begin_frame(&mut self, frame: u64, completed: Option<u64>) -> Result<()> {
        let collect = |view, stats, inspection| {
            if let Ok(view) = self.views.get_mut(view) {
                (view.stats, view.inspection) = (Some(stats), inspection);
            }
        };
        // SAFETY: as the caller promises.
        unsafe { self.frames.begin(&self.device, frame, completed, collect) }?;
        self.views.values_mut().for_each(|view| view.computed = None);
        self.store.meshes.begin_frame();
        self.store.poses.begin_frame();
        self.caster_pipelines.begin_frame(&self.store);
        Ok(())
    }

    /// Closes the open frame, whose command buffers will not be submitted. Its number may be used
    /// again, and the next frame uploads everything anew.
    ///
    /// # Safety
    /// None of the command buffers that the library recorded into in this frame is ever submitted.
    pub unsafe fn discard_frame(&mut self) {
        // SAFETY: as the caller promises.
        if unsafe { self.frames.discard(&self.device) } {
            uploads(&mut self.store, &mut self.receivers).iter_mut().for_each(|it| it.invalidate());
        }
        self.views.values_mut().for_each(|view| view.computed = None);
    }

    /// Records a view's shadows: [`record_compute`](Self::record_compute), then
    /// [`record_graphics`](Self::record_graphics). Returns the set for its receivers in this frame.
    ///
    /// # Errors
    /// As those two.
    ///
    /// # Safety
    /// See [Recording](Self#recording).
    pub unsafe fn record(
        &mut self,
        cmd: vk::CommandBuffer,
        view: ViewId,
        frame: &Frame,
    ) -> Result<vk::DescriptorSet> {
        // SAFETY: as the caller promises.
        unsafe {
            self.record_compute(cmd, view, frame)?;
            self.record_graphics(cmd, view)
        }
    }

    /// Records the copies of all that has changed. [`record_compute`](Self::record_compute) does so
    /// by itself; call this to put them in an earlier command buffer.
    ///
    /// # Errors
    /// If no frame is open, or memory runs out.
    ///
    /// # Safety
    /// See [Recording](Self#recording).
    pub unsafe fn record_uploads(&mut self, cmd: vk::CommandBuffer) -> Result<()> {
        let (device, frame) = (&self.device, self.frames.current()?);
        let mut uploads = uploads(&mut self.store, &mut self.receivers);
        let bytes =
            uploads.iter_mut().map(|upload| upload.prepare(device)).sum::<Result<usize>>()?;
        if bytes == 0 {
            return Ok(());
        }
        frame.staging.reserve(device, bytes)?;
        let timer = frame.upload_timer.take().map_or_else(|| Timer::new(device), Ok)?;
        let measures = (frame.upload_timer.insert(timer), &mut Tally::default());
        // SAFETY: as the caller promises.
        let mut rec = unsafe {
            Recorder::new(device, cmd, &mut frame.descriptors, &mut self.kernels, measures)
        };
        if !std::mem::replace(&mut frame.has_uploads, true) {
            rec.restart();
        }
        rec.pass("upload", |rec| {
            rec.rewrite(|rec| uploads.iter_mut().for_each(|it| it.record(rec, &mut frame.staging)));
        });
        Ok(())
    }

    /// Records any uploads, then the dispatches that cull a view's casters, pack its tiles and
    /// build its draws. Changes to casters after this call do not reach the view in this frame.
    /// Leave the joints and weights of its poses as they are until its last draw: its tiles were
    /// fitted to them, and another view's uploads would replace them.
    ///
    /// # Errors
    /// If no frame is open, the camera, the light or the bounds are malformed, a buffer would pass
    /// the device's limit, or memory runs out.
    ///
    /// # Safety
    /// See [Recording](Self#recording).
    pub unsafe fn record_compute(
        &mut self,
        cmd: vk::CommandBuffer,
        view: ViewId,
        frame: &Frame,
    ) -> Result<()> {
        self.views.get_mut(view)?.computed = None;
        // SAFETY: as the caller promises.
        unsafe { self.record_uploads(cmd) }?;
        let Self { device, store, receivers, .. } = self;
        let View { settings, work, images, computed, .. } = self.views.get_mut(view)?;
        let setup = Setup::new(frame, settings, &self.config, store, receivers.gathered)?;
        let (descriptors, measure) = self.frames.current()?.measure(device, view)?;
        let Measure { timer, tally, readback, .. } = measure;
        readback.stats = None;
        work.reserve(device, store, &setup)?;
        images.reserve(device, &setup, receivers.deep_format)?;

        // SAFETY: as the caller promises.
        let mut rec =
            unsafe { Recorder::new(device, cmd, descriptors, &mut self.kernels, (timer, tally)) };
        let job = Job { store, work, setup: &setup };
        let draws = self.caster_pipelines.prepare(&mut rec, job, receivers.opaque())?;
        let set = receivers.set(&mut rec, work, images)?;
        rec.restart();
        rec.region("compute", |rec| {
            rec.rewrite(|rec| compute(rec, job).and_then(|()| readback.record(rec, job)))
        })?;

        readback.stats = Some(Stats {
            casters: store.casters.len() as u32,
            triangles_scene: store.totals.triangles as u64,
            map_bytes: images.bytes(),
            gpu_bytes: device.allocated_bytes(),
            warp_fell_back: setup.warp_fell_back,
            ..Stats::default()
        });
        *computed = Some(Computed { setup, draws, set, drawn: false });
        Ok(())
    }

    /// Records the render passes that fill a view's shadow images. Returns the set for its receivers,
    /// which is valid in this frame, after these commands.
    ///
    /// # Errors
    /// If the view has not been computed in this frame, or a pipeline cannot be created.
    ///
    /// # Safety
    /// See [Recording](Self#recording).
    pub unsafe fn record_graphics(
        &mut self,
        cmd: vk::CommandBuffer,
        view: ViewId,
    ) -> Result<vk::DescriptorSet> {
        // SAFETY: as the caller promises.
        let (mut rec, view, pipelines, _) = unsafe { self.resume(cmd, view) }?;
        let (images, computed) = (&view.images, Computed::of(&mut view.computed)?);
        rec.region("graphics", |rec| {
            images.draw(rec, pipelines, &computed.draws, &computed.setup)
        })?;
        computed.drawn = true;
        Ok(computed.set)
    }

    /// Draws a view's planar shadows inside the host's render pass, after its opaque surfaces. Draws
    /// nothing if neither the technique nor any caster is planar.
    ///
    /// # Errors
    /// If the view has not been computed in this frame, or the pass has no stencil or is malformed.
    ///
    /// # Safety
    /// See [Recording](Self#recording). `cmd` is inside the pass that `pass` describes, without
    /// multiview, and the camera's viewport lies within the pass's render area. If a render pass
    /// object that was given here is destroyed, the host calls
    /// [`forget_render_pass`](Self::forget_render_pass).
    pub unsafe fn record_planar(
        &mut self,
        cmd: vk::CommandBuffer,
        view: ViewId,
        pass: &PlanarPass<'_>,
    ) -> Result<()> {
        pass.check(&self.device)?;
        // SAFETY: as the caller promises. Only draws are recorded.
        let (mut rec, view, pipelines, _) = unsafe { self.resume(cmd, view) }?;
        let Computed { setup, draws, .. } = Computed::of(&mut view.computed)?;
        if setup.uses.planar { pass.record(&mut rec, pipelines, draws, setup) } else { Ok(()) }
    }

    /// Drops the planar pipelines that were made for a render pass object. Call it when destroying
    /// one, since a driver may give its handle to another pass, which they would not suit.
    pub fn forget_render_pass(&mut self, render_pass: vk::RenderPass) {
        self.caster_pipelines.forget(render_pass);
    }

    /// Draws a view's visibility at each pixel of the host's depth buffer into the host's image.
    /// Planar shadows are not part of it.
    ///
    /// # Errors
    /// If the view's graphics have not been recorded in this frame, or a format does not suit.
    ///
    /// # Safety
    /// See [Recording](Self#recording). The images are as [`MaskPass`] describes, and the target
    /// covers the camera's viewport.
    pub unsafe fn record_mask(
        &mut self,
        cmd: vk::CommandBuffer,
        view: ViewId,
        pass: &MaskPass,
    ) -> Result<()> {
        // SAFETY: as the caller promises.
        let (mut rec, view, _, pipelines) = unsafe { self.resume(cmd, view) }?;
        let computed = Computed::of(&mut view.computed)?;
        pipelines.record(&mut rec, pass, (&view.work, &computed.setup, computed.drawn_set()?))
    }

    /// Goes on recording a view that has been computed.
    ///
    /// # Safety
    /// As [`Recorder::new`].
    unsafe fn resume(
        &mut self,
        cmd: vk::CommandBuffer,
        id: ViewId,
    ) -> Result<(Recorder<'_>, &mut View, &mut CasterPipelines, &mut MaskPipelines)> {
        let (device, view) = (&self.device, self.views.get_mut(id)?);
        let (descriptors, measure) = self.frames.current()?.measure(device, id)?;
        let measures = (&mut measure.timer, &mut measure.tally);
        // SAFETY: as the caller promises.
        let rec = unsafe { Recorder::new(device, cmd, descriptors, &mut self.kernels, measures) };
        Ok((rec, view, &mut self.caster_pipelines, &mut self.mask_pipelines))
    }
}

impl std::fmt::Debug for Shadows {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("Shadows");
        fields.field("casters", &self.store.casters.len()).field("views", &self.views.len());
        fields.finish_non_exhaustive()
    }
}

/// A view's dispatches.
fn compute(rec: &mut Recorder<'_>, job: Job<'_>) -> Result<()> {
    let tiles = job.setup.uses.tiles;
    work::reset(rec, job);
    fit::fit(rec, job)?;
    if let Some(depth_buffer) = job.setup.depth_buffer {
        fit::survey(rec, job, depth_buffer)?;
    }
    fit::size(rec, job)?;
    if tiles {
        pack::pack(rec, job)?;
    }
    draws::build(rec, job)?;
    if tiles {
        bin::tiles(rec, job)?;
    }
    Ok(())
}

fn uploads<'a>(store: &'a mut Store, receivers: &'a mut Receivers) -> Vec<&'a mut dyn Upload> {
    let mut uploads = store.uploads();
    uploads.extend(receivers.placeholders.iter_mut().map(|texels| texels as &mut dyn Upload));
    uploads
}
