//! Triangle meshes, and how a pose deforms them.

use glam::{Mat4, Vec2, Vec3, Vec4};

use crate::{Part, Pose};

/// Triangles with one material. Every per-vertex list is as long as `positions`, or empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    /// For messages and debug labels.
    pub name: String,
    /// In bind space, which is model space for a part that follows no joint.
    pub positions: Vec<Vec3>,
    /// Empty for a mesh that is shaded flat.
    pub normals: Vec<Vec3>,
    /// Coordinates in the material's texture, with any texture transform already applied.
    pub uvs: Vec<Vec2>,
    /// Linear colours. `w` is not opacity: it says how much of [`Object::tint`](crate::Object::tint) the vertex takes,
    /// so that a shirt is tinted and a face is not. The surface's colour is
    /// `base_color * texture * rgb * mix(1, tint, w)`, and an empty list stands for all ones.
    pub colors: Vec<Vec4>,
    /// Three for each triangle.
    pub indices: Vec<u32>,
    /// The joints that move each vertex.
    pub skin: Option<Skin>,
    /// For each morph target, an offset for each position. Morphing comes before skinning.
    pub morphs: Vec<Vec<Vec3>>,
    /// An index into [`Scene::materials`](crate::Scene::materials).
    pub material: usize,
}

/// The joints that move a mesh's vertices.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Skin {
    /// Joints for each vertex: 4, 8, 12 or 16.
    pub influences: usize,
    /// `influences` for each vertex, all below `joint_count`.
    pub joints: Vec<u16>,
    /// `influences` for each vertex, summing to one.
    pub weights: Vec<f32>,
    /// How many of the pose's matrices the mesh uses, from [`Part::first_joint`] on.
    pub joint_count: u32,
}

impl Mesh {
    /// The number of triangles.
    pub fn triangle_count(&self) -> usize {
        self.indices.len() / 3
    }

    /// The model-space positions of this mesh as `part` of an object in `pose`.
    pub fn posed_positions(&self, part: &Part, pose: Option<&Pose>) -> Vec<Vec3> {
        let mut positions = self.positions.clone();
        for (offsets, &weight) in self.morphs.iter().zip(part.morph_weights(pose)) {
            for (position, &offset) in positions.iter_mut().zip(offsets) {
                *position += offset * weight;
            }
        }
        let palette = part.palette(pose);
        match (&self.skin, palette.first()) {
            (_, None) => {}
            (None, Some(model_from_bind)) => {
                for position in &mut positions {
                    *position = model_from_bind.transform_point3(*position);
                }
            }
            (Some(skin), Some(_)) => {
                for (vertex, position) in positions.iter_mut().enumerate() {
                    *position = skin.deform(vertex, *position, palette);
                }
            }
        }
        positions
    }
}

impl Skin {
    /// The joints that pull on a vertex, with their weights.
    pub(crate) fn pulls(&self, vertex: usize) -> impl Iterator<Item = (usize, f32)> {
        let range = vertex * self.influences..(vertex + 1) * self.influences;
        let joints = self.joints[range.clone()].iter().map(|&joint| usize::from(joint));
        joints.zip(self.weights[range].iter().copied()).filter(|&(_, weight)| weight != 0.0)
    }

    fn deform(&self, vertex: usize, position: Vec3, palette: &[Mat4]) -> Vec3 {
        self.pulls(vertex)
            .map(|(joint, weight)| palette[joint].transform_point3(position) * weight)
            .sum()
    }
}
