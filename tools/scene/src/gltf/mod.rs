//! The glTF 2.0 loader.
//!
//! It has a schema of its own because it is strict and lenient in other places than a validator is: whatever could
//! change a shadow is checked, with sizes checked before memory is taken, and whatever could not is at most a warning.

mod accessor;
mod animation;
mod budget;
mod character;
mod container;
mod contents;
mod document;
mod draco;
mod extensions;
mod image;
mod json;
mod lights;
mod material;
mod meshopt;
mod neighbours;
mod nodes;
mod objects;
mod pieces;
mod primitive;
mod uri;

use std::path::Path;

use self::budget::Budget;
use self::contents::Contents;
use crate::error::Parsed;
use crate::{Error, Scene, Texture};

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

/// Reads an image file of any format that a texture may have.
pub(crate) fn load_image(path: &Path) -> Parsed<Texture> {
    let budget = Budget::default();
    image::decode(&uri::read_file(path, &budget)?, &budget)
}
