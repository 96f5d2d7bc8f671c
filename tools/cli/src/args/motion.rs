//! What changes from one frame of a benchmark to the next.

use antumbra_scene::{Light, Scene};
use antumbra_stage::Shot;
use anyhow::{Result, ensure};
use glam::{DVec3, Quat};

use super::values;

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Motion, which ends at the stated camera and lights")]
pub struct MotionArgs {
    /// Let the library keep the pages that have not changed
    #[arg(long)]
    keep: bool,
    /// Move the camera by this many metres in each frame
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::vector)]
    walk: Option<DVec3>,
    /// Turn the camera about the vertical in each frame
    #[arg(long, value_name = "DEG", allow_hyphen_values = true, value_parser = values::finite)]
    turn: Option<f64>,
    /// Turn the sun about the vertical in each frame
    #[arg(long, value_name = "DEG", allow_hyphen_values = true, value_parser = values::finite)]
    sun_turn: Option<f64>,
    /// Move lamp number N by this many metres in each frame; may be repeated
    #[arg(long, value_name = "N:X,Y,Z", value_parser = lamp_step)]
    move_lamp: Vec<(usize, DVec3)>,
}

fn lamp_step(text: &str) -> Result<(usize, DVec3), String> {
    let parts = text.split_once(':').and_then(|(lamp, step)| Some((lamp.parse().ok()?, step)));
    let (lamp, step) = parts.ok_or("give a lamp's number and a vector, as in 3:0.1,0,0")?;
    Ok((lamp, values::vector(step)?))
}

impl MotionArgs {
    /// Fails if a lamp is to move that the scene lacks.
    pub fn check(&self, scene: &Scene) -> Result<()> {
        for &(lamp, _) in &self.move_lamp {
            ensure!(
                scene.lights.get(lamp).is_some_and(Light::is_lamp),
                "--move-lamp: light {lamp} is not a lamp; the scene has {} lamps",
                scene.lights.iter().filter(|light| light.is_lamp()).count()
            );
        }
        Ok(())
    }

    /// The lights so many frames before the last, once they have passed [`check`](Self::check).
    pub fn lights_before(&self, last: &[Light], frames: usize) -> Vec<Light> {
        let mut lights = last.to_vec();
        for &(lamp, step) in &self.move_lamp {
            lights[lamp].position -= (step * frames as f64).as_vec3();
        }
        lights
    }

    /// The shot that comes so many frames before the last.
    pub fn before(&self, last: &Shot, frames: usize) -> Shot {
        let mut shot = Shot { redraw: !self.keep, ..*last };
        let back = -(frames as f64);
        let turn = |degrees: Option<f64>| {
            Quat::from_rotation_y((degrees.unwrap_or(0.0) * back % 360.0).to_radians() as f32)
        };
        shot.camera.position += self.walk.unwrap_or_default() * back;
        shot.camera.rotation = turn(self.turn) * shot.camera.rotation;
        shot.sun = turn(self.sun_turn) * shot.sun;
        shot
    }
}
