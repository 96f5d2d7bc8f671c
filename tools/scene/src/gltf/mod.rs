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
use self::objects::Stock;
use self::pieces::Pieces;
use crate::error::{Parsed, Within};
use crate::rig::{Anchor, Binding, Rig};
use crate::{Error, Part, Scene, Texture, limits};

impl Scene {
    /// Reads a `.gltf` or `.glb` file, with its nodes as the file has them.
    ///
    /// What cannot change a shadow never stops a file: see [`warnings`](Self::warnings).
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Contents::read(path, |_| 0)
            .and_then(Contents::into_scene)
            .map_err(|cause| Error::file(path, cause))
    }
}

/// A file's whole scene as the parts of one object.
pub(crate) struct Whole {
    /// Holds the meshes, materials, textures, warnings and files.
    pub scene: Scene,
    pub rig: Rig,
    pub parts: Vec<Part>,
    /// It has a joint for every part.
    pub binding: Binding,
}

/// `choose_clip` picks an animation from their names.
pub(crate) fn load_whole(path: &Path, choose_clip: fn(&[&str]) -> usize) -> Parsed<Whole> {
    let Contents { document, rig, pieces, mut scene, .. } = Contents::read(path, choose_clip)?;
    let root = pieces.list.first().ok_or("its scene holds no triangles")?.carrier.node;
    let stock =
        Stock { rig: &rig, pieces: &pieces, meshes: &scene.meshes, budget: &document.budget };
    let assemblies = stock.assemble(Anchor::Skeleton { root, holder: None }, &pieces.list)?;
    let Ok([whole]) = <[_; 1]>::try_from(assemblies) else {
        return Err(format!(
            "it is too much for one character: the limits are {} parts, {} joints, and {} joints and morph targets \
             over all parts",
            limits::PARTS,
            limits::JOINTS,
            limits::BOUNDS_TERMS
        ));
    };
    scene.warnings = document.take_warnings();
    Ok(Whole { scene, rig, parts: whole.parts, binding: whole.binding })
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
    /// Holds the meshes, materials, textures and files.
    scene: Scene,
}

impl Contents {
    fn read(path: &Path, choose_clip: fn(&[&str]) -> usize) -> Parsed<Self> {
        let document = Document::open(path)?;
        extensions::check(&document)?;
        let mut rig = nodes::read_rig(&document)?;
        let shown = nodes::shown(&document.root, &rig)?;
        let mut scene = Scene { files: document.files(), ..Scene::default() };
        let pieces = Pieces::read(&document, &shown, &mut scene)?;
        let names: Vec<_> =
            document.root.animations.iter().map(|clip| clip.name.0.as_str()).collect();
        if !names.is_empty() {
            rig.clip = animation::read(&document, choose_clip(&names), &rig)?;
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
