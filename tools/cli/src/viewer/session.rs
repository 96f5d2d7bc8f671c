//! What is being looked at, and how. It knows of no window.

use std::sync::Arc;
use std::time::{Duration, Instant};

use antumbra::{CasterReport, Technique};
use antumbra_scene::{Aabb, Camera, Reference, Scene};
use antumbra_stage::{Gpu, Renderer, Shot};
use anyhow::Result;
use ash::vk;
use glam::{Quat, Vec3};

use super::history::History;
use super::navigator::Navigator;
use crate::args::{PictureArgs, SceneArgs, ShadowArgs};
use crate::output;

/// The longest step of the animation. A window that was hidden goes on from where it was.
const LONGEST_STEP: Duration = Duration::from_millis(500);

/// The command's options, which the interface goes on editing.
#[derive(clap::Args, Clone, PartialEq)]
pub struct Options {
    #[command(flatten)]
    pub picture: PictureArgs,
    #[command(flatten)]
    pub scene: SceneArgs,
    #[command(flatten)]
    pub shadows: ShadowArgs,
}

/// A line for the user, which fades.
pub struct Message {
    pub text: String,
    pub is_error: bool,
    pub since: Instant,
}

pub struct Session {
    /// As the user wants them. [`apply`](Self::apply) makes the rest follow.
    pub options: Options,
    pub scene: Scene,
    pub renderer: Renderer,
    pub navigator: Navigator,
    /// The navigator as it was when the shadows' camera was frozen.
    frozen: Option<Navigator>,
    /// The object whose shadow is explained.
    pub selected: Option<usize>,
    pub paused: bool,
    pub seconds: f64,
    /// The wall time between the last two frames.
    pub step: Duration,
    pub history: History,
    pub message: Option<Message>,
    pub gpu: Arc<Gpu>,
    /// Of the picture, in pixels.
    pub size: [u32; 2],
    /// The options that the scene and the renderer have.
    applied: Options,
    /// The latest options that a frame was drawn with.
    proven: Option<Options>,
    ticked: Instant,
}

impl Session {
    pub fn new(gpu: &Arc<Gpu>, mut options: Options, paused: bool) -> Result<Self> {
        if gpu.info().kind == vk::PhysicalDeviceType::CPU {
            options.picture.antialias.get_or_insert(1);
        }
        let scene = options.scene.load()?;
        let shot = options.picture.shot(&options.shadows, &scene, options.scene.size);
        shot.check(gpu)?;
        Ok(Self {
            renderer: options.shadows.renderer(gpu, &scene)?,
            navigator: Navigator::new(shot.camera, bounds(&scene)),
            frozen: None,
            selected: None,
            paused,
            seconds: options.scene.time.unwrap_or(0.0),
            step: Duration::ZERO,
            history: History::default(),
            message: None,
            gpu: gpu.clone(),
            size: shot.size,
            applied: options.clone(),
            proven: None,
            ticked: Instant::now(),
            options,
            scene,
        })
    }

    /// Moves the animation on to now.
    pub fn tick(&mut self) {
        self.step = std::mem::replace(&mut self.ticked, Instant::now()).elapsed();
        if !self.paused {
            self.seconds += self.step.min(LONGEST_STEP).as_secs_f64();
        }
        self.scene.set_time_looping(self.seconds);
    }

    /// Makes the scene and the renderer follow the options. Options that fail are taken back.
    pub fn apply(&mut self, size: [u32; 2]) {
        self.size = size;
        if self.options != self.applied {
            match self.follow_options() {
                Ok(()) => self.applied = self.options.clone(),
                Err(error) => {
                    self.options = self.applied.clone();
                    self.tell(Err(error));
                }
            }
        }
    }

    fn follow_options(&mut self) -> Result<()> {
        let (Options { scene, shadows, .. }, before) = (&self.options, &self.applied);
        if scene.crowd != before.scene.crowd {
            let mut scene = scene.load()?;
            scene.set_time_looping(self.seconds);
            self.renderer = shadows.renderer(&self.gpu, &scene)?;
            self.navigator.bounds = bounds(&scene);
            (self.scene, self.selected, self.history) = (scene, None, History::default());
        } else if *shadows != before.shadows {
            self.renderer.set_settings(&shadows.settings())?;
            self.renderer.set_self_shadows(&self.scene, shadows.self_shadow)?;
            if shadows.technique == Technique::Planar
                && before.shadows.technique != Technique::Planar
            {
                self.renderer.find_floors(&self.scene)?;
            }
        }
        Ok(())
    }

    pub fn frame_drawn(&mut self) {
        self.proven = Some(self.applied.clone());
        if let Ok(Some(stats)) = self.renderer.stats() {
            self.history.add(stats);
        }
    }

    /// After a frame failed, as it does for want of memory: goes back to the options that last
    /// worked, or returns the error if they are not the cause.
    pub fn step_back(&mut self, error: anyhow::Error) -> Result<()> {
        match self.proven.take().filter(|proven| *proven != self.applied) {
            Some(proven) => self.options = proven,
            None => return Err(error),
        }
        self.tell(Err(error));
        Ok(())
    }

    pub fn shot(&self) -> Shot {
        let Options { picture, shadows, .. } = &self.applied;
        Shot {
            camera: self.navigator.camera(),
            shadow_camera: self.frozen_camera(),
            sun: self.sun(),
            inspect: self.frozen.is_some() || self.selected.is_some(),
            ..picture.shot(shadows, &self.scene, self.size)
        }
    }

    /// The direction in which the light travels.
    pub fn sun(&self) -> Vec3 {
        let chosen = self.options.scene.sun.and_then(|sun| sun.try_normalize());
        chosen.map_or(self.scene.sun_or_default(), |sun| sun.as_vec3())
    }

    pub fn frozen_camera(&self) -> Option<Camera> {
        self.frozen.as_ref().map(Navigator::camera)
    }

    /// Leaves the shadows' camera where it is and steps aside to see it, or goes back to it.
    pub fn toggle_frozen(&mut self) {
        match self.frozen.take() {
            Some(frozen) => self.navigator = Navigator { bounds: self.navigator.bounds, ..frozen },
            None => {
                self.frozen = Some(self.navigator);
                self.navigator.step_aside();
            }
        }
    }

    pub fn reset_camera(&mut self) {
        let camera = Shot::new(&self.scene, self.size, self.options.picture.output()).camera;
        let mode = self.navigator.mode;
        self.navigator = Navigator { mode, ..Navigator::new(camera, bounds(&self.scene)) };
    }

    /// Selects the object that a pixel shows, or none.
    pub fn select_at(&mut self, pixel: [u32; 2]) {
        let camera = self.navigator.camera();
        let ray = camera.ray(pixel, self.size);
        // A picture of one pixel, whose ray is this one.
        let along_ray = Camera {
            position: camera.position + ray.offset.as_dvec3(),
            rotation: Quat::from_rotation_arc(Vec3::NEG_Z, ray.direction),
            ..camera
        };
        let seen = Reference::trace(&self.scene, &along_ray, [1, 1]).objects[0];
        self.selected = seen.map(|object| object as usize);
    }

    /// What became of an object's shadow in the latest frame that is complete.
    pub fn report(&self, object: usize) -> Option<CasterReport> {
        self.renderer.report(object).ok().flatten()
    }

    /// Shows an outcome in the window and in the terminal.
    pub fn tell(&mut self, outcome: Result<String>) {
        let is_error = outcome.is_err();
        let text = outcome.unwrap_or_else(|error| format!("{error:#}"));
        output::note(format_args!("{}{text}", if is_error { "warning: " } else { "" }));
        self.message = Some(Message { text, is_error, since: Instant::now() });
    }
}

fn bounds(scene: &Scene) -> Aabb {
    scene.bounds().unwrap_or(Aabb { min: Vec3::NEG_ONE, max: Vec3::ONE })
}
