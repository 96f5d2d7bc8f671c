//! A scene, its objects and their poses.

use std::path::PathBuf;
use std::sync::Arc;

use glam::{Mat4, Vec3};

use crate::{Camera, Material, Mesh, Motion, Texture};

/// Everything that a picture is made from, in a world with +Y up.
///
/// The fields refer to each other by index. The loader and the builders keep those in range; code that edits a scene
/// must do so too, or methods that read it may panic.
#[derive(Clone, Debug, Default)]
pub struct Scene {
    /// Shared between objects.
    pub meshes: Vec<Mesh>,
    /// Shared between meshes.
    pub materials: Vec<Material>,
    /// Shared between materials.
    pub textures: Vec<Texture>,
    /// Shared between objects.
    pub poses: Vec<Pose>,
    /// What is drawn.
    pub objects: Vec<Object>,
    /// The scene's own camera, if it has one.
    pub camera: Option<Camera>,
    /// The direction in which the light travels, if the scene has a sun.
    pub sun: Option<Vec3>,
    /// What the loader left out, a sentence each.
    pub warnings: Vec<String>,
    /// The files that it was made from, a crowd's character included: each model, and every buffer and image that a
    /// model names and that exists, whether or not it was needed. A path may be relative, or lead through a link.
    pub files: Vec<PathBuf>,
    /// What [`set_time`](Self::set_time) plays. It refers to objects and poses by index.
    pub motion: Motion,
}

/// One caster: meshes that share a transform and a pose.
#[derive(Clone, Debug, PartialEq)]
pub struct Object {
    /// For messages and debug labels. Not unique.
    pub name: String,
    /// Shared, so that a crowd holds its list once.
    pub parts: Arc<[Part]>,
    /// May mirror, shear or flatten.
    pub world_from_model: Mat4,
    /// An index into [`Scene::poses`].
    pub pose: Option<usize>,
    /// Whether it casts a shadow. Everything receives.
    pub casts: bool,
    /// Whether it is a skeleton's meshes or one of a crowd, rather than scenery.
    pub character: bool,
    /// A linear colour that multiplies the surface's. See [`Mesh::colors`].
    pub tint: Vec3,
}

/// One mesh of an object, and the range of the object's pose that moves it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Part {
    /// An index into [`Scene::meshes`].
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

impl Scene {
    /// The pose of one of this scene's objects.
    pub fn pose_of(&self, object: &Object) -> Option<&Pose> {
        object.pose.map(|pose| &self.poses[pose])
    }

    /// The triangles of all objects, counting a mesh each time it is drawn.
    pub fn triangle_count(&self) -> u64 {
        let parts = self.objects.iter().flat_map(|object| object.parts.iter());
        parts.map(|part| self.meshes[part.mesh].triangle_count() as u64).sum()
    }

    /// The direction in which the light travels, at unit length: the scene's own, or an afternoon sun.
    pub fn sun_or_default(&self) -> Vec3 {
        // From the default camera's left and a little behind it: faces are lit, and shadows fall across the view.
        self.sun.and_then(Vec3::try_normalize).unwrap_or(Vec3::new(0.75, -0.6, -0.28).normalize())
    }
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
