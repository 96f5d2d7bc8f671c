//! Objects, their parts and their poses.

use std::sync::Arc;

use glam::{Mat4, Vec3};

/// One caster: meshes that share a transform and a pose.
#[derive(Clone, Debug, PartialEq)]
pub struct Object {
    /// For messages and debug labels. Not unique.
    pub name: String,
    /// Shared, so that a crowd holds its list once.
    pub parts: Arc<[Part]>,
    /// May mirror, shear or flatten.
    pub world_from_model: Mat4,
    /// An index into [`Scene::poses`](crate::Scene::poses).
    pub pose: Option<usize>,
    /// Whether it casts a shadow. Everything receives.
    pub casts: bool,
    /// Whether it is a skeleton's meshes or one of a crowd, rather than scenery.
    pub character: bool,
    /// A linear colour that multiplies the surface's. See [`Mesh::colors`](crate::Mesh::colors).
    pub tint: Vec3,
}

/// One mesh of an object, and the range of the object's pose that moves it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Part {
    /// An index into [`Scene::meshes`](crate::Scene::meshes).
    pub mesh: usize,
    /// A skinned mesh uses the pose's matrices from this one on. An unskinned mesh follows this one matrix.
    pub first_joint: Option<u32>,
    /// The mesh's morph targets use the pose's weights from this one on.
    pub first_weight: Option<u32>,
}

/// The state of a skeleton and of morph targets at one moment.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Pose {
    /// Each joint's model-space transform times its inverse bind matrix.
    pub model_from_bind: Vec<Mat4>,
    /// How much of each morph target is added.
    pub morph_weights: Vec<f32>,
}

impl Object {
    /// An untinted, unposed piece of scenery that casts.
    pub fn new(
        name: impl Into<String>,
        parts: impl Into<Arc<[Part]>>,
        world_from_model: Mat4,
    ) -> Self {
        let (name, parts) = (name.into(), parts.into());
        Self {
            name,
            parts,
            world_from_model,
            pose: None,
            casts: true,
            character: false,
            tint: Vec3::ONE,
        }
    }
}

impl Part {
    /// A part that no pose moves.
    pub fn rigid(mesh: usize) -> Self {
        Self { mesh, first_joint: None, first_weight: None }
    }

    /// The pose's matrices from this part's first on. Empty if none moves it.
    pub fn palette<'a>(&self, pose: Option<&'a Pose>) -> &'a [Mat4] {
        pose.zip(self.first_joint)
            .map_or(&[], |(pose, first)| &pose.model_from_bind[first as usize..])
    }

    /// The pose's morph weights from this part's first on. Empty if none morphs it.
    pub fn morph_weights<'a>(&self, pose: Option<&'a Pose>) -> &'a [f32] {
        pose.zip(self.first_weight)
            .map_or(&[], |(pose, first)| &pose.morph_weights[first as usize..])
    }
}
