//! A camera that orbits a point or flies.

use antumbra_scene::{Aabb, Camera, Lens};
use glam::{DVec3, Quat, Vec2, Vec3};

/// Short of straight up and down, where left and right would change places.
const MOST_PITCH: f32 = 89f32.to_radians();

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Turning goes around the pivot.
    Orbit,
    /// Turning leaves the camera where it is.
    Fly,
}

#[derive(Clone, Copy, Debug)]
pub struct Navigator {
    pub mode: Mode,
    /// Of the scene. They keep the clipping planes and the zoom in proportion.
    pub bounds: Aabb,
    /// With the clipping planes that it was given.
    pub(super) given: Camera,
    /// To the pivot, which is straight ahead. It also sets the speed.
    pub(super) distance: f32,
}

impl Navigator {
    /// Starts at a camera, with the pivot where its line of sight passes the scene's middle height.
    pub fn new(camera: Camera, bounds: Aabb) -> Self {
        let to_middle = (bounds.center().as_dvec3() - camera.position).as_vec3();
        let radius = radius(bounds);
        let level = to_middle.y / camera.forward().y;
        let is_near = level > 0.0 && level < to_middle.length() + radius;
        let distance = if is_near { level } else { to_middle.length() };
        Self { mode: Mode::Orbit, bounds, given: camera, distance: distance.max(radius * 0.01) }
    }

    /// The camera, with clipping planes that have given way to the pivot and to the scene.
    pub fn camera(&self) -> Camera {
        let reach = farthest_depth(&self.given, self.bounds) * 1.1;
        let lens = match self.given.lens {
            Lens::Perspective { fov_y, near, far } => Lens::Perspective {
                fov_y,
                near: near.min(self.distance * 0.1),
                far: far.map(|far| far.max(reach)),
            },
            Lens::Orthographic { half_height, near, far } => {
                Lens::Orthographic { half_height, near, far: far.max(reach) }
            }
        };
        Camera { lens, ..self.given }
    }

    /// Looks to the right and down by these angles, in radians.
    pub fn turn(&mut self, by: Vec2) {
        let (pivot, pitch) = (self.pivot(), self.pitch());
        let limit = MOST_PITCH.max(pitch.abs());
        let up = (pitch - by.y).clamp(-limit, limit) - pitch;
        let turned = Quat::from_rotation_y(-by.x) * self.given.rotation * Quat::from_rotation_x(up);
        self.given.rotation = turned.normalize();
        if self.mode == Mode::Orbit {
            self.place_behind(pivot);
        }
    }

    /// Drags what is at the pivot to the right and down, by shares of the picture's height.
    pub fn pan(&mut self, by: Vec2) {
        let height = match self.given.lens {
            Lens::Perspective { fov_y, .. } => 2.0 * self.distance * (fov_y * 0.5).tan(),
            Lens::Orthographic { half_height, .. } => 2.0 * half_height,
        };
        self.given.position +=
            (self.given.rotation * Vec3::new(-by.x, by.y, 0.0) * height).as_dvec3();
    }

    /// Multiplies the distance to the pivot. In flight the camera stays, and so changes its speed.
    pub fn zoom(&mut self, factor: f32) {
        let (pivot, before, radius) = (self.pivot(), self.distance, radius(self.bounds));
        self.distance =
            (before * factor).clamp(before.min(radius * 1e-4), before.max(radius * 100.0));
        match &mut self.given.lens {
            Lens::Orthographic { half_height, .. } => *half_height *= self.distance / before,
            Lens::Perspective { .. } if self.mode == Mode::Orbit => self.place_behind(pivot),
            Lens::Perspective { .. } => {}
        }
    }

    /// Moves to the right, up the world and ahead, by shares of the distance to the pivot.
    pub fn travel(&mut self, by: Vec3) {
        let along_view = self.given.rotation * Vec3::new(by.x, 0.0, -by.z);
        self.given.position += ((along_view + Vec3::Y * by.y) * self.distance).as_dvec3();
    }

    /// Goes to where the place that it leaves is in view, from the side and above.
    pub fn step_aside(&mut self) {
        let mode = std::mem::replace(&mut self.mode, Mode::Orbit);
        self.turn(Vec2::new(0.45, (self.pitch() + 0.7).max(0.0)));
        self.zoom(2.6);
        self.mode = mode;
    }

    fn pitch(&self) -> f32 {
        self.given.forward().y.clamp(-1.0, 1.0).asin()
    }

    fn pivot(&self) -> DVec3 {
        self.given.position + (self.given.forward() * self.distance).as_dvec3()
    }

    fn place_behind(&mut self, pivot: DVec3) {
        self.given.position += pivot - self.pivot();
    }
}

/// The view depth at which a box ends.
pub fn farthest_depth(camera: &Camera, bounds: Aabb) -> f32 {
    let depth =
        |corner: Vec3| (corner.as_dvec3() - camera.position).as_vec3().dot(camera.forward());
    bounds.corners().map(depth).into_iter().fold(0.0, f32::max)
}

fn radius(bounds: Aabb) -> f32 {
    Some(bounds.size().length() * 0.5).filter(|radius| radius.is_normal()).unwrap_or(1.0)
}

#[cfg(test)]
mod tests {
    use std::f32::consts::FRAC_PI_2;

    use glam::{dvec3, vec2};

    use super::*;

    fn looking_at_the_origin() -> Navigator {
        let camera = Camera::look_at(dvec3(0.0, 3.0, 4.0), DVec3::ZERO, 1.0);
        Navigator::new(camera, Aabb { min: Vec3::splat(-2.0), max: Vec3::splat(2.0) })
    }

    #[test]
    fn an_orbit_goes_around_the_pivot_and_a_flight_turns_on_the_spot() {
        let mut navigator = looking_at_the_origin();
        navigator.turn(vec2(FRAC_PI_2, 0.0));
        navigator.zoom(2.0);
        assert!(navigator.camera().position.abs_diff_eq(dvec3(-8.0, 6.0, 0.0), 1e-4));
        navigator.mode = Mode::Fly;
        navigator.turn(vec2(FRAC_PI_2, 0.0));
        navigator.travel(Vec3::Z * 0.5);
        assert!(navigator.camera().position.abs_diff_eq(dvec3(-8.0, 3.0, 4.0), 1e-4));
    }

    #[test]
    fn no_drag_or_zoom_turns_the_camera_over_or_loses_the_scene() {
        for (drag, factor) in [(9.0, 0.0), (-9.0, f32::INFINITY)] {
            let mut navigator = looking_at_the_origin();
            navigator.turn(vec2(0.0, drag));
            navigator.zoom(factor);
            let camera = navigator.camera();
            let Lens::Perspective { near, far: Some(far), .. } = camera.lens else { panic!() };
            let distance = camera.position.length() as f32;
            assert!((camera.rotation * Vec3::Y).y > 0.0);
            assert!(0.0 < near && near < distance && distance + 2.0 < far, "{camera:?}");
        }
    }
}
