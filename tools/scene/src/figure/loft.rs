//! Closed, smooth solids drawn through a stack of rings.

use std::f32::consts::{PI, TAU};

use glam::{Affine3A, Vec3, Vec4, vec3};

use super::{JOINTS, Side, ease};
use crate::{Mesh, Skin};

/// A level ring: its height, the x and z of its centre, and its radii along x and z.
pub(super) type Ring = [f32; 5];

/// Which joints move a solid.
#[derive(Clone, Copy)]
pub(super) struct Chain<'a> {
    /// The joint at the foot of the solid's stack.
    pub first: usize,
    /// Each further joint, and the heights between which it takes over.
    pub then: &'a [(usize, f32, f32)],
}

impl Chain<'_> {
    pub const fn rigid(joint: usize) -> Self {
        Self { first: joint, then: &[] }
    }

    fn pulls(&self, height: f32) -> [(usize, f32); 4] {
        let mut pulls = [(self.first, 1.0), (0, 0.0), (0, 0.0), (0, 0.0)];
        for (slot, &(joint, from, to)) in self.then.iter().enumerate() {
            let share = ease(from, to, height);
            pulls.iter_mut().for_each(|(_, weight)| *weight *= 1.0 - share);
            pulls[slot + 1] = (joint, share);
        }
        pulls
    }
}

pub(super) struct Solid<'a> {
    /// From the bottom up.
    pub rings: &'a [Ring],
    pub sides: u32,
    /// 1 for an ellipse, and less for a squarer ring.
    pub roundness: f32,
    /// Must not mirror.
    pub bind_from_stack: Affine3A,
    pub chain: Chain<'a>,
    pub color: Vec4,
}

impl<'a> Solid<'a> {
    pub fn new(rings: &'a [Ring], sides: u32, chain: Chain<'a>, color: Vec4) -> Self {
        Self { rings, sides, roundness: 1.0, bind_from_stack: Affine3A::IDENTITY, chain, color }
    }
}

/// The rings of an ellipsoid.
pub(super) fn ellipsoid(center: Vec3, radii: Vec3) -> [Ring; 4] {
    [0.12, 0.37, 0.63, 0.88].map(|turn: f32| {
        let (out, down) = (turn * PI).sin_cos();
        [center.y - radii.y * down, center.x, center.z, radii.x * out, radii.z * out]
    })
}

/// Gathers solids into one skinned mesh.
#[derive(Default)]
pub(super) struct Loft {
    mesh: Mesh,
    skin: Skin,
}

impl Loft {
    /// Adds a solid and its mirror image.
    pub fn pair(&mut self, solid: &Solid) {
        for side in Side::BOTH {
            self.add_on(side, solid);
        }
    }

    pub fn add(&mut self, solid: &Solid) {
        self.add_on(Side::Left, solid);
    }

    fn add_on(&mut self, side: Side, solid: &Solid) {
        let (first, sides, rings) = (self.mesh.positions.len() as u32, solid.sides, solid.rings);
        for &[y, x, z, radius_x, radius_z] in rings {
            for step in 0..sides {
                let around: [f32; 2] = (TAU * step as f32 / sides as f32).sin_cos().into();
                let [sin, cos] =
                    around.map(|value| value.abs().powf(solid.roundness).copysign(value));
                self.vertex(side, solid, vec3(x + radius_x * sin, y, z + radius_z * cos));
            }
        }
        for [y, x, z, ..] in [rings[0], rings[rings.len() - 1]] {
            self.vertex(side, solid, vec3(x, y, z));
        }
        let at = |ring: u32, step: u32| first + ring * sides + step % sides;
        let top = rings.len() as u32 - 1;
        let (bottom_center, top_center) = (at(top + 1, 0), at(top + 1, 1));
        for step in 0..sides {
            self.triangle(side, [bottom_center, at(0, step + 1), at(0, step)]);
            for ring in 0..top {
                self.triangle(side, [at(ring, step), at(ring, step + 1), at(ring + 1, step + 1)]);
                self.triangle(side, [at(ring, step), at(ring + 1, step + 1), at(ring + 1, step)]);
            }
            self.triangle(side, [top_center, at(top, step), at(top, step + 1)]);
        }
    }

    fn vertex(&mut self, side: Side, solid: &Solid, in_stack: Vec3) {
        self.mesh.positions.push(side.point(solid.bind_from_stack.transform_point3(in_stack)));
        self.mesh.colors.push(solid.color);
        for (joint, weight) in solid.chain.pulls(in_stack.y) {
            self.skin.joints.push(side.joint(joint) as u16);
            self.skin.weights.push(weight);
        }
    }

    fn triangle(&mut self, side: Side, [a, b, c]: [u32; 3]) {
        self.mesh.indices.extend(match side {
            Side::Left => [a, b, c],
            Side::Right => [a, c, b],
        });
    }

    pub fn finish(self, name: String) -> Mesh {
        let Self { mesh, skin } = self;
        let mut normals = vec![Vec3::ZERO; mesh.positions.len()];
        for triangle in mesh.indices.as_chunks::<3>().0 {
            let [a, b, c] = triangle.map(|vertex| mesh.positions[vertex as usize]);
            for &vertex in triangle {
                normals[vertex as usize] += (b - a).cross(c - a);
            }
        }
        let normals = normals.into_iter().map(|normal| normal.normalize_or(Vec3::Y)).collect();
        Mesh {
            name,
            normals,
            skin: Some(Skin { influences: 4, joint_count: JOINTS as u32, ..skin }),
            ..mesh
        }
    }
}
