//! The glTF 2.0 loader.
//!
//! It has a schema of its own because it is strict and lenient in other places than a validator is: whatever could
//! change a shadow is checked, with sizes checked before memory is taken, and whatever could not is at most a warning.

mod accessor;
mod animation;
mod budget;
mod container;
mod document;
mod draco;
mod extensions;
mod image;
mod json;
mod material;
mod meshopt;
mod nodes;
mod objects;
mod pieces;
mod primitive;
mod uri;

use std::path::Path;
use std::sync::Arc;

use self::accessor::check_coordinates;
use self::budget::Budget;
use self::document::Document;
use self::pieces::Pieces;
use crate::error::{Parsed, Within};
use crate::rig::Rig;
use crate::{Error, Scene, Texture};

impl Scene {
    /// Reads a `.gltf` or `.glb` file, with its nodes as the file has them.
    ///
    /// What cannot change a shadow never stops a file: see [`warnings`](Self::warnings).
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Contents::read(path, |_| Some(0))
            .and_then(Contents::into_scene)
            .map_err(|cause| Error::file(path, cause))
    }
}

/// Reads an image file of any format that a texture may have.
pub(crate) fn load_image(path: &Path) -> Parsed<Texture> {
    let budget = Budget::default();
    image::decode(&uri::read_file(path, &budget)?, &budget)
}

/// A file that has been read, before its pieces are gathered into objects.
struct Contents {
    document: Document,
    rig: Rig,
    shown: Vec<usize>,
    pieces: Pieces,
    /// Holds the meshes, materials and textures.
    scene: Scene,
}

impl Contents {
    /// `choose_clip` picks an animation from their names.
    fn read(path: &Path, choose_clip: impl FnOnce(&[&str]) -> Option<usize>) -> Parsed<Self> {
        let document = Document::open(path)?;
        extensions::check(&document)?;
        let mut rig = nodes::read_rig(&document)?;
        let shown = nodes::shown(&document.root, &rig)?;
        let mut scene = Scene::default();
        let pieces = Pieces::read(&document, &shown, &mut scene)?;
        let names: Vec<_> =
            document.root.animations.iter().map(|clip| clip.name.0.as_str()).collect();
        if let Some(clip) = choose_clip(&names).filter(|&clip| clip < names.len()) {
            rig.clip = animation::read(&document, clip, &rig)?;
        }
        Ok(Self { document, rig, shown, pieces, scene })
    }

    fn into_scene(self) -> Parsed<Scene> {
        let Self { document, rig, shown, pieces, mut scene } = self;
        objects::add(&mut scene, &rig, &pieces, &document.budget)?;
        if scene.objects.is_empty() {
            document.warn("the file's scene holds no triangles".into());
        }
        scene.motion.camera = nodes::camera(&document, &shown);
        scene.motion.sun = nodes::sun(&document.root, &shown);
        let frame = rig.frame(None);
        for &node in &shown {
            check_coordinates(frame.world_from_node[node].as_mat4().to_cols_array())
                .within(|| format!("the world transform of {}", document.root.node_label(node)))?;
        }
        scene.follow(&frame);
        for object in &scene.objects {
            let joints = scene.pose_of(object).into_iter().flat_map(|pose| &pose.model_from_bind);
            check_coordinates(
                joints.chain([&object.world_from_model]).flat_map(|matrix| matrix.to_cols_array()),
            )
            .within(|| format!("the placement of {:?}", object.name))?;
        }
        scene.motion.rig = Arc::new(rig);
        scene.warnings = document.take_warnings();
        Ok(scene)
    }
}
