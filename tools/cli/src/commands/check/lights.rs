//! The checks of lamps and of soft shadows. Each has one row, summed over its lights, under the default technique.

use std::sync::Arc;

use antumbra_scene::{Light, Scene, Sight};
use antumbra_stage::{Gpu, Output, Renderer, Shot};
use anyhow::{Context, Result};
use glam::{Vec3, vec3};

use super::cases::{self, SIZE};
use super::row::Row;
use super::score::Score;
use crate::truth::LightTruth;

pub struct Lit {
    pub name: &'static str,
    scene: fn() -> Scene,
}

pub const SCENES: [Lit; 2] =
    [Lit { name: "lamps", scene: lamps }, Lit { name: "soft", scene: soft }];

/// As for the sun's tiles and pages.
const ERROR: f64 = 0.1;

/// Figures and a wall on a ground that casts. One lamp is low among the figures, so its shadows
/// cross the edges of its cube, and a spot shines past the wall.
fn lamps() -> Scene {
    let mut scene = cases::figures(2)
        .box_at(vec3(-2.5, 0.75, -0.5), vec3(0.4, 1.5, 2.0))
        .seen_from(vec3(1.0, 5.5, 6.0), Vec3::ZERO)
        .lit_by(Light::point(vec3(0.1, 2.4, 0.2), 9.0))
        .lit_by(Light::spot(vec3(-5.0, 4.5, 1.0), vec3(1.0, -0.9, -0.2), 0.6, None));
    scene.objects[0].casts = true;
    scene.remove_suns();
    scene
}

/// Figures, which get tiles, and a raised beam, which is in the pages, under a sun and a lamp. Both
/// are so large that hard shadows would miss the limit by far.
fn soft() -> Scene {
    let mut scene = cases::figures(2)
        .box_at(vec3(-3.0, 3.0, 1.0), vec3(0.8, 0.3, 3.0))
        .seen_from(vec3(1.0, 5.5, 6.0), Vec3::ZERO);
    let sun = Light::sun(scene.sun_or_default()).radius(3.0);
    let lamp = Light::spot(vec3(4.0, 5.0, -1.0), vec3(-1.0, -1.1, 0.25), 0.5, None).radius(0.3);
    scene.lights = vec![sun, lamp];
    scene
}

/// The score of all lights together.
pub fn check(gpu: &Arc<Gpu>, lit: &Lit) -> Result<Row> {
    let scene = (lit.scene)();
    let shot = Shot::new(&scene, SIZE, Output::Mask);
    let mut renderer = Renderer::new(gpu, &scene)?;
    let masks = renderer.render_masks(&scene, &shot)?;
    let dropped = renderer.stats()?.context("the library has no statistics")?.dropped;

    let sight = Sight::new(&scene, &shot.camera, shot.size);
    let truths: Vec<_> =
        scene.lights.iter().map(|light| LightTruth::trace(&sight, light)).collect();
    let pairs: Vec<_> = truths.iter().zip(masks.iter().map(Vec::as_slice)).collect();
    let score = Score::of(&pairs, ERROR, f64::sqrt, dropped)?;
    Ok(Row { scene: lit.name, technique: renderer.settings()?.technique, score, passes: None })
}
