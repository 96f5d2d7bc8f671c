//! Simple generated meshes, centred on the origin and wound anticlockwise from outside.

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3, vec2, vec3};

use crate::Mesh;

impl Mesh {
    /// A level square that faces up.
    pub fn ground(side: f32) -> Self {
        let mut mesh = Self { name: "ground".into(), ..Self::default() };
        mesh.push_face(Vec3::ZERO, Vec3::X * side, Vec3::NEG_Z * side, Vec3::Y);
        mesh
    }

    /// An upright rectangle that faces +Z, with the whole texture across it.
    pub fn quad(size: Vec2) -> Self {
        let mut mesh = Self { name: "quad".into(), ..Self::default() };
        mesh.push_face(Vec3::ZERO, Vec3::X * size.x, Vec3::Y * size.y, Vec3::Z);
        mesh
    }

    /// A box with these side lengths.
    pub fn cuboid(size: Vec3) -> Self {
        let mut mesh = Self { name: "box".into(), ..Self::default() };
        for (axis, right) in [(Vec3::X, Vec3::Z), (Vec3::Y, Vec3::X), (Vec3::Z, Vec3::X)] {
            for normal in [axis, -axis] {
                mesh.push_face(
                    normal * size * 0.5,
                    right * size,
                    normal.cross(right) * size,
                    normal,
                );
            }
        }
        mesh
    }

    /// A closed, smooth sphere of 2,208 triangles.
    pub fn sphere(radius: f32) -> Self {
        const BANDS: u32 = 24;
        const SIDES: u32 = 48;
        let mut normals = vec![Vec3::Y];
        for band in 1..BANDS {
            let (out, up) = (PI * band as f32 / BANDS as f32).sin_cos();
            let around = (0..SIDES).map(|side| (TAU * side as f32 / SIDES as f32).sin_cos());
            normals.extend(around.map(|(sin, cos)| vec3(out * sin, up, out * cos)));
        }
        normals.push(Vec3::NEG_Y);
        let vertex = |band: u32, side: u32| match band {
            0 => 0,
            BANDS => 1 + (BANDS - 1) * SIDES,
            _ => 1 + (band - 1) * SIDES + side % SIDES,
        };
        let mut indices = Vec::new();
        for band in 0..BANDS {
            for side in 0..SIDES {
                if band + 1 < BANDS {
                    indices.extend([
                        vertex(band, side),
                        vertex(band + 1, side),
                        vertex(band + 1, side + 1),
                    ]);
                }
                if band > 0 {
                    indices.extend([
                        vertex(band, side),
                        vertex(band + 1, side + 1),
                        vertex(band, side + 1),
                    ]);
                }
            }
        }
        let positions = normals.iter().map(|&normal| normal * radius).collect();
        Self { name: "sphere".into(), positions, normals, indices, ..Self::default() }
    }

    fn push_face(&mut self, center: Vec3, right: Vec3, up: Vec3, normal: Vec3) {
        let first = self.positions.len() as u32;
        for uv in [vec2(0.0, 1.0), vec2(1.0, 1.0), vec2(1.0, 0.0), vec2(0.0, 0.0)] {
            self.positions.push(center + right * (uv.x - 0.5) + up * (0.5 - uv.y));
            self.normals.push(normal);
            self.uvs.push(uv);
        }
        self.indices.extend([0, 1, 2, 0, 2, 3].map(|corner| first + corner));
    }
}
