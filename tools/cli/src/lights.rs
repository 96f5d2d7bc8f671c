//! A shot's lights by their numbers, and the mask of each.
//!
//! A sun that the scene's list lacks, from `--sun` or by default, comes last. So a lamp has the same
//! number by day and by night.

use antumbra_scene::{Light, Scene};
use antumbra_stage::{Picture, Renderer, Shot};
use anyhow::Result;

use crate::output::Progress;

/// All that light a shot.
pub fn numbered(scene: &Scene, shot: &Shot) -> Vec<Light> {
    let (mut lights, sun) = (scene.lights.clone(), own_sun(shot));
    if let Some(own) = scene.first_sun() {
        (lights[own].direction, lights[own].radius) = (sun.direction, sun.radius);
    }
    lights.extend(adds_a_sun(scene, shot).then_some(sun));
    lights
}

/// Those that a shot's own mask shows: its sun, or at night the lamps.
pub fn in_own_mask(scene: &Scene, shot: &Shot) -> Vec<Light> {
    if shot.night { scene.lights.clone() } else { vec![own_sun(shot)] }
}

fn own_sun(shot: &Shot) -> Light {
    Light::sun(shot.sun).radius(shot.sun_radius)
}

fn adds_a_sun(scene: &Scene, shot: &Shot) -> bool {
    !shot.night && scene.first_sun().is_none()
}

/// Gives `visit` each light's number and mask in turn, and returns the frame's own mask. The shot
/// is a mask that the renderer has just submitted.
///
/// One is held at a time, since those of thousands of lamps would take gigabytes.
pub fn read_masks(
    renderer: &mut Renderer,
    scene: &Scene,
    shot: &Shot,
    mut visit: impl FnMut(usize, Vec<u8>) -> Result<()>,
) -> Result<Picture> {
    let (progress, count) = (Progress::start("reading the mask"), scene.lights.len());
    for number in 0..count {
        progress.update(format!("reading mask {} of {count}", number + 1));
        visit(number, renderer.light_mask(number)?)?;
    }
    let own = renderer.picture()?;
    if adds_a_sun(scene, shot) {
        visit(count, own.grey())?;
    }
    Ok(own)
}
