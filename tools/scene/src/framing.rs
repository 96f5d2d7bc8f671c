//! The view of a scene that has no camera.

use glam::Vec3;

use crate::{Aabb, Camera, Scene};

impl Scene {
    /// The scene's own camera, or one that sees all of it in a picture of `aspect`, width over height.
    pub fn camera_or_default(&self, aspect: f32) -> Camera {
        let around_origin = Aabb { min: Vec3::NEG_ONE, max: Vec3::ONE };
        self.camera
            .unwrap_or_else(|| Camera::framing(self.bounds().unwrap_or(around_origin), aspect))
    }
}
