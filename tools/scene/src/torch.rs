//! A lamp that circles and flickers.

use std::f64::consts::TAU;

use glam::{Vec3, vec3};

use crate::Light;

const METRES_PER_SECOND: f64 = 0.9;

/// The path and the flame of one of a scene's lights.
#[derive(Clone, Debug)]
pub(crate) struct Torch {
    /// Its index in the scene's.
    pub light: usize,
    pub home: Vec3,
    pub stray: f32,
    pub candela: f32,
    /// From 0 to 1: its head starts along x and z, and its pace.
    pub chance: [f64; 3],
}

impl Torch {
    /// Puts its light where it is at a time.
    pub fn carry(&self, seconds: f64, lights: &mut [Light]) {
        let Some(light) = lights.get_mut(self.light) else { return };
        let [start_x, start_z, pace] = self.chance;
        let angle =
            seconds * METRES_PER_SECOND * (0.7 + 0.6 * pace) / f64::from(self.stray.max(1.0));
        // No two rates have a simple ratio, so neither the path nor the flame repeats.
        let wave = |angle: f64, start: f64| (angle % TAU + start * TAU).sin() as f32;
        let offset = vec3(wave(angle, start_x), 0.0, wave(0.73 * angle, start_z));
        let flicker = wave(7.3 * seconds, start_x) + wave(12.9 * seconds, start_z);
        if offset.is_finite() && flicker.is_finite() {
            light.position = self.home + offset * self.stray;
            light.intensity = self.candela * (1.0 + 0.05 * flicker);
        }
    }
}
