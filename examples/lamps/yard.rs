//! The host's own world: ten rows of ten lamps, with a post beside each.

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, Vec3, vec3};

use crate::common::world_from_cube;

/// Indices of boxes.
pub const CART: usize = 0;
pub const LANTERN: usize = 1;
/// The index of the lamp inside the lantern.
pub const LANTERN_LAMP: usize = 55;

/// As `shaders/lamps.frag` reads it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Lamp {
    pub position: Vec3,
    pub range: f32,
    pub color: Vec3,
    pub shader_id: u32,
}

pub struct Yard {
    pub lamps: Vec<Lamp>,
    /// Stretched cubes, which are not rotated.
    pub boxes: Vec<Mat4>,
}

impl Yard {
    pub fn new() -> Self {
        let lamp = |index: usize| {
            let (row, column) = ((index / 10) as f32, (index % 10) as f32);
            // Steps of the golden angle give neighbours different hues.
            let hue = index as f32 * 2.4 + vec3(0.0, 2.1, 4.2);
            Lamp {
                position: vec3(column * 2.5 - 12.5, 1.5, row * 2.5 - 12.5),
                range: 4.0,
                color: hue.map(f32::cos) * 0.7 + 0.8,
                shader_id: 0,
            }
        };
        let lamps: Vec<_> = (0..100).map(lamp).collect();
        let cart = world_from_cube(vec3(-1.5, 0.3, 2.2), vec3(1.2, 0.6, 0.7));
        let lantern = world_from_cube(lamps[LANTERN_LAMP].position, Vec3::splat(0.3));
        let ground = world_from_cube(vec3(0.0, -0.5, 0.0), vec3(40.0, 1.0, 40.0));
        let post = |lamp: &Lamp| {
            world_from_cube(lamp.position + vec3(0.6, -1.0, 0.7), vec3(0.5, 1.0, 0.5))
        };
        let boxes = [cart, lantern, ground].into_iter().chain(lamps.iter().map(post)).collect();
        Self { lamps, boxes }
    }

    /// Moves the cart and the fourth row of lamps.
    pub fn advance(&mut self) {
        self.boxes[CART].w_axis.x += 0.2;
        self.lamps[30..40].iter_mut().for_each(|lamp| lamp.position.x += 0.4);
    }
}
