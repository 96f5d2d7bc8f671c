//! What the viewer tells `capture` that no documented option can say. Its form may change.

use std::fmt::{self, Display};
use std::str::FromStr;

use antumbra_scene::{Camera, Lens};
use glam::{DVec3, Quat};

/// A time in the looping animation, and any camera.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment {
    pub seconds: f64,
    pub camera: Camera,
}

/// The seconds, the position, the rotation, whether the lens is orthographic, and its three numbers.
type Fields = (f64, [f64; 3], [f32; 4], bool, f32, f32, Option<f32>);

impl Display for Moment {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Camera { position, rotation, lens } = self.camera;
        let (orthographic, extent, near, far) = match lens {
            Lens::Perspective { fov_y, near, far } => (false, fov_y, near, far),
            Lens::Orthographic { half_height, near, far } => (true, half_height, near, Some(far)),
        };
        let fields: Fields =
            (self.seconds, position.into(), rotation.into(), orthographic, extent, near, far);
        write!(out, "{}", serde_json::json!(fields))
    }
}

impl FromStr for Moment {
    type Err = serde_json::Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (seconds, position, rotation, orthographic, extent, near, far): Fields =
            serde_json::from_str(text)?;
        let lens = match far.filter(|_| orthographic) {
            Some(far) => Lens::Orthographic { half_height: extent, near, far },
            None => Lens::Perspective { fov_y: extent, near, far },
        };
        let (position, rotation) = (DVec3::from(position), Quat::from_array(rotation));
        Ok(Self { seconds, camera: Camera { position, rotation, lens } })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_camera_comes_back_as_it_went() {
        let camera = Camera::look_at(DVec3::new(-1e6, 2.5, 3.0), DVec3::ONE, 0.7);
        let endless = Lens::Perspective { fov_y: 0.3, near: 0.01, far: None };
        let parallel = Lens::Orthographic { half_height: 4.0, near: 0.0, far: 9.0 };
        for lens in [camera.lens, endless, parallel] {
            let moment = Moment { seconds: -1.25, camera: Camera { lens, ..camera } };
            assert_eq!(moment.to_string().parse::<Moment>().unwrap(), moment);
        }
    }
}
