//! A file's whole scene as one character.

use std::path::Path;
use std::sync::Arc;

use super::contents::Contents;
use super::objects::Stock;
use crate::character::{Gait, Model, Walk};
use crate::error::Parsed;
use crate::rig::Anchor;
use crate::{Character, Error, limits};

impl Character {
    /// Everything in a glTF file's scene, as one character 1.75 m tall.
    ///
    /// It plays the animation whose name says that it walks, or else runs, or else idles, or else the first.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::read(path).map_err(|cause| Error::file(path, cause))
    }

    fn read(path: &Path) -> Parsed<Self> {
        let Contents { document, rig, pieces, scene, .. } = Contents::read(path, choose_walk)?;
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
        let walk = Walk::new(rig, whole.binding, &scene.meshes, &whole.parts)?;
        Ok(Self(Arc::new(Model {
            name: path.file_stem().unwrap_or_default().to_string_lossy().into(),
            meshes: scene.meshes,
            materials: scene.materials,
            textures: scene.textures,
            looks: vec![whole.parts],
            gait: Gait::File(Box::new(walk)),
            // Nothing tells its clothes from its face.
            tint_strength: 0.3,
            warnings: document.take_warnings(),
            files: scene.files,
        })))
    }
}

/// The plainest name wins: `Walking_A` rather than `Walking_Backwards`.
fn choose_walk(names: &[&str]) -> usize {
    let named = |word| {
        let matching = (0..names.len()).filter(|&clip| names[clip].to_lowercase().contains(word));
        matching.min_by_key(|&clip| names[clip].len())
    };
    ["walk", "run", "idle"].into_iter().find_map(named).unwrap_or(0)
}
