//! The lists that make up a scene.

use std::path::PathBuf;

use glam::Vec3;

use crate::{Camera, Light, Material, Mesh, Motion, Object, Pose, Texture};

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
    /// The direction in which the first sun's light travels, if the scene has a sun. It overrides that of the
    /// [first sun](Self::first_sun) in [`lights`](Self::lights), and needs none there.
    pub sun: Option<Vec3>,
    /// The first sun's angular radius, in degrees. It overrides that in [`lights`](Self::lights) likewise, and
    /// holds for the [default sun](Self::sun_or_default) too.
    pub sun_radius: Option<f32>,
    /// Suns and lamps: a file's in the order of their nodes, then any that were added. A light's number is its index.
    pub lights: Vec<Light>,
    /// What the loader left out, a sentence each.
    pub warnings: Vec<String>,
    /// The files that it was made from, a crowd's character included: each model, and every buffer and image that a
    /// model names and that exists, whether or not it was needed. A path may be relative, or lead through a link.
    pub files: Vec<PathBuf>,
    /// What [`set_time`](Self::set_time) plays. It refers to objects and poses by index.
    pub motion: Motion,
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
