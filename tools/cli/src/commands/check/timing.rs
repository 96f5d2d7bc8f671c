//! The passes' times on large crowds.

use std::sync::Arc;

use antumbra::Stats;
use antumbra_scene::{Character, Lens, Scene};
use antumbra_stage::{FRAMES_IN_FLIGHT, Gpu, Output, Renderer, Shot};
use anyhow::{Context, Result};

use super::row::Row;
use super::score::{Errors, Truth};

pub struct Crowd {
    pub name: &'static str,
    casters: usize,
    error: f64,
}

pub const CROWDS: [Crowd; 2] = [
    Crowd { name: "crowd-1000", casters: 1000, error: 0.1 },
    // Its tiles get coarser to fit the atlas.
    Crowd { name: "crowd-100000", casters: 100_000, error: 0.2 },
];

const SIZE: [u32; 2] = [1280, 720];
const TIMED_FRAMES: usize = 5;
/// The view depth in metres to which the picture is drawn and scored.
const SEEN: f32 = 15.0;

impl Crowd {
    /// The times of the median frame with the default settings, and the score of the last.
    pub fn time(&self, gpu: &Arc<Gpu>) -> Result<Row> {
        let mut scene = Scene::default();
        scene.add_crowd(&Character::figure(), self.casters)?;
        // The shadows are made for the whole view, but only the front rows are drawn. The others
        // would take far longer than their shadows do.
        let mut shot = Shot::new(&scene, SIZE, Output::Mask);
        shot.shadow_camera = Some(shot.camera);
        if let Lens::Perspective { far, .. } = &mut shot.camera.lens {
            *far = Some(SEEN);
        }

        let mut renderer = Renderer::new(gpu, &scene)?;
        // The first frames compile pipelines and grow the buffers of each frame in flight.
        for _ in 0..FRAMES_IN_FLIGHT {
            renderer.submit(&scene, &shot)?;
        }
        let mut frames = Vec::new();
        for _ in 0..TIMED_FRAMES {
            // On an idle device, so that no pass overlaps the picture's own.
            renderer.time(&scene, &shot)?;
            renderer.wait_idle()?;
            frames.push(renderer.stats()?.context("the library has no statistics")?.clone());
        }
        let total = |frame: &Stats| frame.passes.iter().map(|pass| pass.milliseconds).sum::<f64>();
        frames.sort_by(|a, b| total(a).total_cmp(&total(b)));
        let median = frames.swap_remove(TIMED_FRAMES / 2);

        let mask = renderer.render(&scene, &shot)?.grey();
        let technique = renderer.settings()?.technique;
        let errors = Errors { sharp: self.error, coarse: self.error };
        let score = Truth::new(&scene, &shot).score(technique, errors, &mask, median.dropped)?;
        Ok(Row { scene: self.name, technique, score, passes: Some(median.passes) })
    }
}
