//! What changes from one frame of a benchmark to the next.

use antumbra_stage::Shot;
use glam::{DVec3, Quat};

use super::values;

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Motion, which ends at the stated camera and sun")]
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
}

impl MotionArgs {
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
