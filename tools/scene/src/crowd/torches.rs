//! Torches that wander through a crowd.

use glam::{Vec3, vec3};

use super::lamps::{DENSE_METRES, Places};
use crate::random::random;
use crate::torch::Torch;
use crate::{Light, Scene};

/// Just above the heads, so that a torch is seldom inside anyone and its shadows are long.
const HEIGHT_METRES: f32 = 2.5;
const LONGEST_RANGE_METRES: f32 = 12.0;
/// How far one strays from its place along either axis, at most.
const STRAY_METRES: f32 = 3.0;
const CANDELA: f32 = 60.0;
/// Linear RGB.
const FLAME: Vec3 = vec3(1.0, 0.52, 0.2);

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
