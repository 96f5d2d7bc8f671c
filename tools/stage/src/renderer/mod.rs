//! Draws a scene with the library's shadows.
//!
//! A frame is: the surface that each sample sees, the library's passes, one shadow lookup for each
//! sample and light that reaches it, and for a lit picture the light.

mod atlas_view;
mod casters;
mod draws;
mod frame;
mod holes;
mod lamp_passes;
mod lamps;
mod levels;
mod lighting;
mod meshes;
mod plan;
mod screen_passes;
mod shaders;
mod stream;
mod surface_pass;
mod targets;
mod textures;

use std::sync::Arc;
use std::time::{Duration, Instant};

use antumbra::{
    Allocator, CasterId, CasterReport, Config, DefaultAllocator, LightId, LightReport, Settings,
    Shadows, Stats, ViewId,
};
use antumbra_scene::Scene;
use ash::vk;

use self::frame::{Masked, Passes};
use self::plan::Plan;
pub use self::stream::FRAMES_IN_FLIGHT;
use crate::{Commands, Error, Gpu, Image, Output, Picture, Result, Shot, Submission};

/// The wall time of one frame, on the host and the device together.
#[derive(Clone, Copy, Debug)]
pub struct FrameTimes {
    /// Culling and drawing the surfaces, which is the same with and without shadows.
    pub surfaces: Duration,
    /// The rest: the library's uploads and passes, and the pass that looks the shadows up.
    pub shading: Duration,
    /// The part of `shading` that the host spent inside [`Shadows::record`].
    pub record: Duration,
}

/// A scene's meshes, textures and casters on a device.
///
/// Each frame takes the scene again, and reads its poses, transforms, tints and lights anew. Lights
/// may come and go. Any other change to it needs a new renderer.
/// Under the projector and planar techniques, characters cast
/// and the rest only receives.
pub struct Renderer {
    gpu: Arc<Gpu>,
    passes: Passes,
    commands: Vec<Commands>,
    /// The number of the next frame.
    frame: u64,
    /// The latest frame that the device is known to be done with.
    completed: Option<u64>,
    /// The latest frame that the library was told of.
    begun: Option<u64>,
}

impl Renderer {
    /// A renderer with the library's default allocator, configuration and settings.
    pub fn new(gpu: &Arc<Gpu>, scene: &Scene) -> Result<Self> {
        // SAFETY: the renderer keeps the device alive for longer than the allocator.
        let allocator = unsafe { DefaultAllocator::new(&gpu.context()) }?;
        Self::with_allocator(gpu, scene, allocator, Config::default())
    }

    /// A renderer that gives the library this configuration, and this allocator of `gpu`'s memory.
    pub fn with_allocator(
        gpu: &Arc<Gpu>,
        scene: &Scene,
        allocator: impl Allocator + 'static,
        config: Config,
    ) -> Result<Self> {
        // SAFETY: the device has the library's features, and `drop` waits for it.
        let shadows = unsafe { Shadows::new(&gpu.context(), allocator, config) }?;
        Ok(Self {
            gpu: gpu.clone(),
            // SAFETY: the library was made on this device.
            passes: unsafe { Passes::new(gpu, shadows, scene) }?,
            commands: (0..FRAMES_IN_FLIGHT)
                .map(|_| Commands::new(gpu, "stage frame"))
                .collect::<Result<_>>()?,
            frame: 0,
            completed: None,
            begun: None,
        })
    }

    /// The library, to change casters' methods and planes or to add casters that the camera does
    /// not see. The renderer begins its frames, and sets the poses and transforms of the scene's objects.
    pub fn shadows(&mut self) -> &mut Shadows {
        &mut self.passes.shadows
    }

    /// The view that the renderer records.
    pub fn view(&self) -> ViewId {
        self.passes.view
    }

    /// The caster of the scene's object with this index, unless it only receives.
    pub fn caster(&self, object: usize) -> Option<CasterId> {
        self.passes.caster(object)
    }

    /// The library's handle for the scene's light with this index, as of the latest frame with shadows.
    /// The first sun has none. The renderer describes a light anew only when the scene's changes.
    pub fn light(&self, light: usize) -> Option<LightId> {
        self.passes.lamps.id(light)
    }

    /// The view's settings.
    pub fn settings(&self) -> Result<Settings> {
        self.passes.settings()
    }

    /// Changes the view's settings from the next frame on.
    pub fn set_settings(&mut self, settings: &Settings) -> Result<()> {
        Ok(self.passes.shadows.set_settings(self.passes.view, settings)?)
    }

    /// Turns the view-following self-shadow on or off for every character.
    pub fn set_self_shadows(&mut self, scene: &Scene, on: bool) -> Result<()> {
        for (_, caster) in self.passes.casters.iter(scene).filter(|(object, _)| object.character) {
            self.passes.shadows.set_self_shadow(caster, on)?;
        }
        Ok(())
    }

    /// Gives each character the floor that is now below it as the plane of its planar shadow. One
    /// with no floor keeps its plane, which starts as the library's. This traces rays, so it is not
    /// for every frame.
    pub fn find_floors(&mut self, scene: &Scene) -> Result<()> {
        self.passes.casters.find_floors(&mut self.passes.shadows, scene)
    }

    /// The library's counts for the latest completed frame with shadows.
    pub fn stats(&self) -> Result<Option<&Stats>> {
        Ok(self.passes.shadows.stats(self.passes.view)?)
    }

    /// What became of an object's shadow in the latest completed frame, if that had [`Shot::inspect`].
    pub fn report(&self, object: usize) -> Result<Option<CasterReport>> {
        self.passes.report(object)
    }

    /// What became of the scene's light with this index, likewise. The first sun has no report.
    pub fn light_report(&self, light: usize) -> Result<Option<LightReport>> {
        let Some(light) = self.light(light) else { return Ok(None) };
        Ok(self.passes.shadows.light_report(self.view(), light)?)
    }

    /// As [`report`](Self::report), for an object's shadow from a lamp or a further sun.
    pub fn report_under(&self, object: usize, light: usize) -> Result<Option<CasterReport>> {
        let Some((caster, light)) = self.caster(object).zip(self.light(light)) else {
            return Ok(None);
        };
        Ok(self.passes.shadows.report_under(self.view(), caster, light)?)
    }

    /// Draws a shot as [`Output::Mask`], waits for it and returns its [`light_masks`](Self::light_masks).
    /// [`stats`](Self::stats) and [`picture`](Self::picture) are then that frame's.
    pub fn render_masks(&mut self, scene: &Scene, shot: &Shot) -> Result<Vec<Vec<u8>>> {
        self.submit(scene, &Shot { output: Output::Mask, ..*shot })?;
        let masks = self.light_masks()?;
        self.wait_idle()?;
        Ok(masks)
    }

    /// Waits for the latest frame, and looks up each of the scene's lights in its shadows: a byte a
    /// pixel, which is 255 in the sky and where the light does not reach.
    ///
    /// # Errors
    /// Unless it follows [`submit`](Self::submit) or [`time`](Self::time) of an [`Output::Mask`], and
    /// comes before [`wait_idle`](Self::wait_idle) or [`picture`](Self::picture). Those tell the
    /// library that the frame is complete, and its shadows are then gone.
    pub fn light_masks(&mut self) -> Result<Vec<Vec<u8>>> {
        (0..self.masked()?.lights).map(|light| self.light_mask(light)).collect()
    }

    /// One of the [`light_masks`](Self::light_masks), with the same errors.
    pub fn light_mask(&mut self, light: usize) -> Result<Vec<u8>> {
        let frame = self.masked()?;
        if light >= frame.lights {
            let message = format!("light {light} is out of range: there are {}", frame.lights);
            return Err(Error::InvalidInput(message));
        }
        self.wait_for_device()?;
        // SAFETY: the frame is the latest, it has this light, and the device is idle.
        unsafe { self.passes.mask_of(frame, light) }
    }

    /// Draws a frame, waits for it and returns it. [`stats`](Self::stats) are then that frame's.
    pub fn render(&mut self, scene: &Scene, shot: &Shot) -> Result<Picture> {
        self.rehearse(scene, shot)?;
        self.submit(scene, shot)?;
        self.picture()
    }

    /// Waits for the latest frame and returns it. There has been one, and it did not fail.
    pub fn picture(&mut self) -> Result<Picture> {
        self.wait_idle()?;
        let output = self.passes.output();
        // SAFETY: the frame left its output ready to be copied.
        let rgba = unsafe { output.read(4) }?;
        Ok(Picture::from_rgba(output.desc().size, &rgba))
    }

    /// Before a shot of the atlas, draws it once and waits, since the frames around its tiles come
    /// from the reports of a completed frame. Does nothing for any other shot.
    pub fn rehearse(&mut self, scene: &Scene, shot: &Shot) -> Result<()> {
        if shot.output == Output::Atlas {
            self.wait_for_device()?;
            self.submit(scene, shot)?;
            self.wait_idle()?;
        }
        Ok(())
    }

    /// Submits a frame without waiting for it, once fewer than [`FRAMES_IN_FLIGHT`] are on the device.
    pub fn submit(&mut self, scene: &Scene, shot: &Shot) -> Result<()> {
        let slot = self.slot();
        let cmd = self.commands[slot].begin()?;
        // SAFETY: beginning waited for the last frame in this slot, as it did for each one before.
        unsafe { self.record(cmd, scene, shot) }?;
        let submitted = self.commands[slot].submit(Submission::default());
        self.discard_if_failed(self.frame - 1, submitted)
    }

    /// Records a frame into the caller's command buffer. Returns its image, of `R8G8B8A8_UNORM` and
    /// ready for [`Access::TRANSFER_READ`](crate::Access::TRANSFER_READ). Its alpha means nothing.
    ///
    /// # Safety
    /// `cmd` is recording outside a pass. It is submitted to the device's queue before the next call
    /// to this renderer if the result is `Ok`, and never if not. Of the calls before this one,
    /// failed ones included, only the last `FRAMES_IN_FLIGHT - 1` may have work that is not done.
    pub unsafe fn record(
        &mut self,
        cmd: vk::CommandBuffer,
        scene: &Scene,
        shot: &Shot,
    ) -> Result<&Image> {
        self.completed = self.completed.max(self.frame.checked_sub(FRAMES_IN_FLIGHT as u64));
        // SAFETY: the caller's.
        let recorded = unsafe {
            self.record_surfaces(cmd, scene, shot)
                .and_then(|plan| self.record_shading(cmd, scene, &plan))
        };
        self.end_frame(recorded)?;
        Ok(self.passes.output())
    }

    /// Draws a frame on an idle device and times it, waiting for each of its two halves.
    pub fn time(&mut self, scene: &Scene, shot: &Shot) -> Result<FrameTimes> {
        self.wait_for_device()?;
        let start = Instant::now();
        // SAFETY: the device is idle.
        let timed = self
            .run(|this, cmd| unsafe { this.record_surfaces(cmd, scene, shot) })
            .and_then(|plan| {
                let surfaces = start.elapsed();
                // SAFETY: the device is idle, and the surfaces are drawn.
                let record =
                    self.run(|this, cmd| unsafe { this.record_shading(cmd, scene, &plan) })?;
                Ok(FrameTimes { surfaces, shading: start.elapsed() - surfaces, record })
            });
        self.end_frame(timed)
    }

    /// Waits for every frame, and collects the last one's statistics and reports.
    pub fn wait_idle(&mut self) -> Result<()> {
        self.wait_for_device()?;
        self.begin_frame()
    }

    /// # Safety
    /// As [`record`](Self::record).
    unsafe fn record_surfaces<'a>(
        &mut self,
        cmd: vk::CommandBuffer,
        scene: &Scene,
        shot: &'a Shot,
    ) -> Result<Plan<'a>> {
        self.passes.masked = None;
        if !self.passes.fit(scene, shot)? {
            self.wait_for_device()?;
            // SAFETY: the device is idle.
            unsafe { self.passes.resize(scene, shot) }?;
        }
        // SAFETY: the caller's, and the images fit.
        unsafe { self.passes.record_surfaces(cmd, scene, shot, self.slot()) }
    }

    /// # Safety
    /// As [`record`](Self::record), and the plan's surfaces come first on the queue.
    unsafe fn record_shading(
        &mut self,
        cmd: vk::CommandBuffer,
        scene: &Scene,
        plan: &Plan<'_>,
    ) -> Result<Duration> {
        if plan.shot.shadows {
            self.begin_frame()?;
        }
        // SAFETY: the caller's, and the library's frame has begun.
        unsafe { self.passes.record_shading(cmd, scene, plan) }
    }

    fn masked(&self) -> Result<Masked> {
        self.passes.masked.ok_or_else(|| {
            let message = "the lights' masks must be taken straight after a mask is submitted";
            Error::InvalidInput(message.into())
        })
    }

    fn wait_for_device(&mut self) -> Result<()> {
        self.gpu.wait_idle()?;
        self.completed = self.frame.checked_sub(1);
        Ok(())
    }

    /// Records, submits and waits.
    fn run<T>(
        &mut self,
        record: impl FnOnce(&mut Self, vk::CommandBuffer) -> Result<T>,
    ) -> Result<T> {
        let cmd = self.commands[0].begin()?;
        let result = record(self, cmd)?;
        self.commands[0].submit(Submission::default())?;
        self.commands[0].wait()?;
        Ok(result)
    }

    fn begin_frame(&mut self) -> Result<()> {
        self.passes.masked = None;
        if self.begun != Some(self.frame) {
            // SAFETY: `completed` follows from a wait, or from the contract of `record`.
            unsafe { self.passes.shadows.begin_frame(self.frame, self.completed) }?;
            self.begun = Some(self.frame);
        }
        Ok(())
    }

    fn end_frame<T>(&mut self, recorded: Result<T>) -> Result<T> {
        self.frame += 1;
        self.discard_if_failed(self.frame - 1, recorded)
    }

    fn discard_if_failed<T>(&mut self, frame: u64, result: Result<T>) -> Result<T> {
        self.passes.masked.take_if(|_| result.is_err());
        if result.is_err() && self.begun == Some(frame) {
            // SAFETY: the commands of a frame that failed are never submitted.
            unsafe { self.passes.shadows.discard_frame() };
        }
        result
    }

    fn slot(&self) -> usize {
        self.frame as usize % FRAMES_IN_FLIGHT
    }
}

impl Drop for Renderer {
    fn drop(&mut self) {
        // A lost device's work is over as well.
        let _ = self.gpu.wait_idle();
    }
}
