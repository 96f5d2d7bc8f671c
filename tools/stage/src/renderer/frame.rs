//! One frame's passes, in order.

use std::time::{Duration, Instant};

use antumbra::{Frame, HostImage, Light, PlanarPass, Technique};
use antumbra_scene::{Aabb, Camera, Scene};
use ash::vk;

use super::draws::{Draws, Viewpoint};
use super::lighting::Lighting;
use super::targets::{OUTPUT_FORMAT, Targets};
use super::{RECEIVER_BIT, Renderer, atlas_view};
use crate::{Access, Error, Output, Result, Shot};

/// What a frame's passes share.
pub(super) struct Plan<'a> {
    pub(super) shot: &'a Shot,
    /// Which of the frames in flight this is.
    pub(super) slot: usize,
    pub(super) viewpoint: Viewpoint,
    /// Around all objects.
    pub(super) bounds: Option<Aabb>,
    /// The camera that the shadows are made for, if it is not the one that looks.
    frozen: Option<Camera>,
}

impl Plan<'_> {
    pub(super) fn is_lit(&self) -> bool {
        self.shot.output == Output::Lit
    }

    fn uses_depth(&self) -> bool {
        self.shot.shadows && self.shot.use_depth && self.frozen.is_none()
    }

    /// This frame as the library takes it.
    fn frame(&self, targets: &Targets) -> Frame {
        let (shot, origin) = (self.shot, self.viewpoint.origin);
        let camera = self.frozen.unwrap_or(shot.camera);
        let [view, projection] = [camera.view_from_world_at(origin), shot.clip_from_view(&camera)]
            .map(|matrix| matrix.to_cols_array_2d());
        let [width, height] = targets.size_in_samples().map(|side| side as f32);
        // Tiles are sized for pixels, however many samples each has.
        let viewport = vk::Viewport::default().width(width).height(height).max_depth(1.0);
        let camera = antumbra::Camera::new(view, projection, shot.size, shot.depth)
            .origin(origin)
            .viewport(viewport);

        let mut frame = Frame::new(camera, Light::sun(shot.sun))
            .inspect(shot.inspect || shot.output == Output::Atlas);
        if let Some(bounds) = self.bounds.filter(|_| shot.scene_bounds) {
            frame = frame.scene_bounds(antumbra::Aabb::new(bounds.min, bounds.max));
        }
        if self.uses_depth() {
            frame = frame
                .depth_buffer(HostImage::new(targets.depth.sampled_view(), Access::SAMPLED.layout));
        }
        frame
    }
}

impl Renderer {
    /// The half of a frame that has nothing to do with shadows.
    ///
    /// # Safety
    /// As [`record`](Self::record).
    pub(super) unsafe fn record_surfaces<'a>(
        &mut self,
        cmd: vk::CommandBuffer,
        scene: &Scene,
        shot: &'a Shot,
    ) -> Result<Plan<'a>> {
        if shape_of(scene) != self.shape {
            let message =
                "the scene gained or lost objects, meshes or poses; make a new renderer for it";
            return Err(Error::InvalidInput(message.into()));
        }
        self.fit_targets(shot)?;

        let technique = self.settings()?.technique;
        let frozen = shot.shadow_camera.filter(|_| technique != Technique::Planar);
        let origin = frozen.unwrap_or(shot.camera).position;
        let clip_from_world =
            shot.clip_from_view(&shot.camera) * shot.camera.view_from_world_at(origin);
        let boxes = scene.object_bounds();
        let bounds = boxes.iter().copied().reduce(Aabb::union).filter(|bounds| !bounds.is_empty());
        let plan = Plan {
            shot,
            slot: self.slot(),
            viewpoint: Viewpoint { origin, clip_from_world },
            bounds,
            frozen,
        };

        let draws = Draws::new(scene, &boxes, &self.casters.of_object, &plan.viewpoint);
        // SAFETY: the caller's.
        unsafe { self.surface_pass.record(cmd, &plan, targets(&self.targets), &draws) }?;
        Ok(plan)
    }

    /// The shadows, and everything that depends on them. Returns the time inside the library's `record`.
    ///
    /// # Safety
    /// As [`record`](Self::record), and the plan's surfaces come first on the queue.
    pub(super) unsafe fn record_shading(
        &mut self,
        cmd: vk::CommandBuffer,
        scene: &Scene,
        plan: &Plan<'_>,
    ) -> Result<Duration> {
        let (shot, settings) = (plan.shot, self.settings()?);
        if shot.shadows {
            self.begin_frame()?;
            self.casters.update(&mut self.shadows, scene, settings.technique)?;
        }
        let (gpu, targets) = (&self.gpu, targets(&self.targets));
        let depth_between = if plan.uses_depth() { Access::SAMPLED } else { Access::DEPTH };
        let (mut set, mut record_time) = (None, Duration::ZERO);
        // SAFETY: the caller's, and each pass follows the ones whose images it reads.
        unsafe {
            gpu.image_barriers(cmd, &[targets.depth.barrier(Access::DEPTH, depth_between)]);
            if shot.shadows {
                self.shadows.record_uploads(cmd)?;
                let (frame, start) = (plan.frame(targets), Instant::now());
                set = Some(self.shadows.record(cmd, self.view, &frame)?);
                record_time = start.elapsed();
            }
            if plan.uses_depth() {
                gpu.image_barriers(cmd, &[targets.depth.barrier(Access::SAMPLED, Access::DEPTH)]);
            }

            if let (Output::Atlas, Some(set)) = (shot.output, set) {
                let reports =
                    (0..scene.objects.len()).filter_map(|object| self.report(object).ok()?);
                let tiles = atlas_view::lay_out(reports, settings.atlas_size, shot.size);
                self.screen_passes.atlas(cmd, plan.slot, targets, set, &tiles)?;
                return Ok(record_time);
            }
            self.screen_passes.mask(cmd, plan, targets, set, || {
                if shot.shadows && plan.frozen.is_none() {
                    let pass = PlanarPass::dynamic(&[OUTPUT_FORMAT], targets.depth.desc().format);
                    let pass =
                        pass.color([0.0; 3]).opacity(1.0).stencil_bit(7).receiver_bit(RECEIVER_BIT);
                    self.shadows.record_planar(cmd, self.view, &pass)?;
                }
                Ok(())
            })?;
            if plan.is_lit() {
                self.screen_passes.light(
                    cmd,
                    targets,
                    &Lighting::new(plan, targets.samples_across),
                )?;
            }
        }
        Ok(record_time)
    }

    fn fit_targets(&mut self, shot: &Shot) -> Result<()> {
        let wanted = (shot.size, shot.samples_across(&self.gpu)?);
        if self.targets.as_ref().map(|targets| (targets.output.desc().size, targets.samples_across))
            != Some(wanted)
        {
            self.wait_for_device()?;
            // The old images go first, so that there is room for the new.
            self.targets = None;
            let targets = self.targets.insert(Targets::new(&self.gpu, wanted.0, wanted.1)?);
            // SAFETY: the device is idle.
            unsafe { self.screen_passes.use_targets(targets) };
        }
        Ok(())
    }
}

pub(super) fn shape_of(scene: &Scene) -> [usize; 3] {
    [scene.objects.len(), scene.meshes.len(), scene.poses.len()]
}

pub(super) fn targets(targets: &Option<Targets>) -> &Targets {
    targets.as_ref().expect("a frame makes its targets first")
}
