//! A few lights that keep changing.

use antumbra::Shadows;
use glam::Vec3;

use super::{Lamp, Lit, Random};

pub struct Lighting {
    pub lights: Vec<Lit>,
    /// The shader id of the light that was removed last, or 0.
    pub stale: u32,
    random: Random,
}

impl Lighting {
    pub fn new(seed: u64) -> Self {
        Self { lights: Vec::new(), stale: 0, random: Random::new(seed) }
    }

    /// Of any kind, and over 5 m up.
    fn lamp(&mut self) -> Lamp {
        let random = &mut self.random;
        let position = random.point(5.0).with_y(random.between(5.5, 8.0));
        let direction = random.point(0.5).with_y(-1.0);
        match random.0.usize(..6) {
            0 => Lamp::sun(direction),
            1 | 2 => Lamp::spot(position, direction, random.between(30.0, 120.0)),
            _ => Lamp::point(position, random.pick(&[9.0, 14.0, f32::INFINITY])),
        }
    }

    /// One frame's changes, which leave two to four lights.
    pub fn change(&mut self, shadows: &mut Shadows) {
        while self.lights.len() < 2 || self.random.one_in(3) {
            let (new, chosen) = (self.lamp(), self.random.0.usize(..self.lights.len().max(1)));
            let kind = if self.lights.len() < 2 { 0 } else { self.random.0.usize(..5) };
            let changed = |old: Lamp| match kind {
                2 => Lamp { direction: new.direction, ..old },
                3 => Lamp { position: old.position.map(|at| at + Vec3::X * 0.7), ..old },
                _ => new,
            };
            match kind {
                0 if self.lights.len() < 4 => {
                    self.lights.push((shadows.add_light(&new.desc()).unwrap(), new));
                }
                1 => self.remove(shadows, chosen),
                _ => {
                    let (id, lamp) = &mut self.lights[chosen];
                    *lamp = changed(*lamp);
                    shadows.set_light(*id, &lamp.desc()).unwrap();
                }
            }
        }
    }

    pub fn put_out(&mut self, shadows: &mut Shadows) {
        (0..self.lights.len()).rev().for_each(|index| self.remove(shadows, index));
    }

    fn remove(&mut self, shadows: &mut Shadows, index: usize) {
        let (id, _) = self.lights.swap_remove(index);
        shadows.remove_light(id).unwrap();
        self.stale = id.shader_id();
    }
}
