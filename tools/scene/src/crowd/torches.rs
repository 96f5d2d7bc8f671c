//! Torches that wander through a crowd.

use std::f64::consts::TAU;

use glam::{Vec3, vec3};

use super::lamps::{DENSE_METRES, Places};
use crate::random::random;
use crate::{Light, Scene};

/// Just above the heads, so that a torch is seldom inside anyone and its shadows are long.
const HEIGHT_METRES: f32 = 2.5;
const LONGEST_RANGE_METRES: f32 = 12.0;
/// How far one strays from its place along either axis, at most.
const STRAY_METRES: f32 = 3.0;
const METRES_PER_SECOND: f64 = 0.9;
const CANDELA: f32 = 60.0;
/// Linear RGB.
const FLAME: Vec3 = vec3(1.0, 0.52, 0.2);

/// The path and the flame of one of a scene's lights.
#[derive(Clone, Debug)]
pub(crate) struct Torch {
    /// Its index in the scene's.
    pub light: usize,
    home: Vec3,
    stray: f32,
    candela: f32,
    /// From 0 to 1: its head starts along x and z, and its pace.
    chance: [f64; 3],
}

impl Scene {
    /// Adds point lamps that circle and flicker as [the time](Self::set_time) passes. They are spread as
    /// [street lamps](Self::add_street_lamps) are. Nobody holds them, and they pass through walls.
    pub fn add_torches(&mut self, count: usize) {
        let Places { spacing, places } = self.places_for_lamps(count);
        let range = (HEIGHT_METRES + spacing.max(2.0)).min(LONGEST_RANGE_METRES);
        for (number, place) in places.into_iter().enumerate() {
            let torch = Torch {
                light: self.lights.len(),
                home: place.foot + Vec3::Y * HEIGHT_METRES.min(0.9 * place.headroom),
                stray: (0.4 * spacing).min(STRAY_METRES),
                candela: CANDELA * (spacing / DENSE_METRES).powi(2).min(1.0),
                chance: random(2 << 48 | number as u64).map(f64::from),
            };
            let name = format!("torch {number}");
            self.lights.push(Light { name, color: FLAME, ..Light::point(torch.home, range) });
            torch.carry(self.motion.seconds, &mut self.lights);
            self.motion.torches.push(torch);
        }
    }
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
