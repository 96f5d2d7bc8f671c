//! Boxes around objects and scenes.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Mat3, Vec3};

use crate::{Aabb, Mesh, Part, Pose, Scene};

impl Scene {
    /// A world-space box for each object in its current pose. They are conservative, not tight. That of an object
    /// which has shrunk to a point, as hidden ones do, is empty.
    ///
    /// The cost is one pass over each mesh, a box for each joint of each pose, and one for each object.
    pub fn object_bounds(&self) -> Vec<Aabb> {
        let meshes: Vec<_> = self.meshes.iter().map(MeshBounds::new).collect();
        let mut posed = HashMap::new();
        let bounds = self.objects.iter().map(|object| {
            let in_model =
                posed.entry((Arc::as_ptr(&object.parts), object.pose)).or_insert_with(|| {
                    let parts = object
                        .parts
                        .iter()
                        .map(|part| meshes[part.mesh].posed(part, self.pose_of(object)));
                    parts.filter(|bounds| !bounds.is_point()).fold(Aabb::EMPTY, Aabb::union)
                });
            let is_point = Mat3::from_mat4(object.world_from_model) == Mat3::ZERO;
            if is_point { Aabb::EMPTY } else { in_model.transformed(&object.world_from_model) }
        });
        bounds.collect()
    }

    /// A world-space box around every object, unless there is nothing to see.
    pub fn bounds(&self) -> Option<Aabb> {
        Some(self.object_bounds().into_iter().fold(Aabb::EMPTY, Aabb::union))
            .filter(|bounds| !bounds.is_empty())
    }
}

/// What bounds a mesh in any pose, in bind space.
struct MeshBounds {
    /// Around the vertices that each joint pulls on. An unskinned mesh has one.
    joints: Vec<Aabb>,
    /// Around each morph target's offsets.
    morphs: Vec<Aabb>,
}

impl MeshBounds {
    fn new(mesh: &Mesh) -> Self {
        let joints = match &mesh.skin {
            None => vec![Aabb::around(mesh.positions.iter().copied())],
            Some(skin) => {
                let mut joints = vec![Aabb::EMPTY; skin.joint_count as usize];
                for (vertex, &position) in mesh.positions.iter().enumerate() {
                    for (joint, _) in skin.pulls(vertex) {
                        joints[joint] = joints[joint].union(Aabb { min: position, max: position });
                    }
                }
                joints
            }
        };
        Self {
            joints,
            morphs: mesh
                .morphs
                .iter()
                .map(|offsets| Aabb::around(offsets.iter().copied()))
                .collect(),
        }
    }

    /// A skinned vertex is a weighted mean of points in its joints' boxes, so the box around those holds it.
    fn posed(&self, part: &Part, pose: Option<&Pose>) -> Aabb {
        let (mut low, mut high) = (Vec3::ZERO, Vec3::ZERO);
        for (offsets, &weight) in self.morphs.iter().zip(part.morph_weights(pose)) {
            low += (offsets.min * weight).min(offsets.max * weight);
            high += (offsets.min * weight).max(offsets.max * weight);
        }
        let palette = part.palette(pose);
        let moved = self.joints.iter().enumerate().map(|(joint, bounds)| {
            let morphed = Aabb { min: bounds.min + low, max: bounds.max + high };
            palette
                .get(joint)
                .map_or(morphed, |model_from_bind| morphed.transformed(model_from_bind))
        });
        moved.fold(Aabb::EMPTY, Aabb::union)
    }
}
