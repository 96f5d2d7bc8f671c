//! A model that a crowd is made of.

mod gait;

use std::path::PathBuf;
use std::sync::{Arc, LazyLock};

pub(crate) use self::gait::{Gait, Walk};
use crate::{Material, Mesh, Part, Texture, figure};

/// A model of a person's height that stands on y = 0 and walks on the spot. Cloning it is cheap.
#[derive(Clone, Debug)]
pub struct Character(pub(crate) Arc<Model>);

#[derive(Debug)]
pub(crate) struct Model {
    pub name: String,
    pub meshes: Vec<Mesh>,
    pub materials: Vec<Material>,
    pub textures: Vec<Texture>,
    /// The parts of each of its appearances.
    pub looks: Vec<Vec<Part>>,
    pub gait: Gait,
    /// How far from white its tints go, from 0 to 1.
    pub tint_strength: f32,
    pub warnings: Vec<String>,
    pub files: Vec<PathBuf>,
}

impl Character {
    /// The built-in figure: about 3,400 triangles on 15 joints, in four looks, with a shirt that takes the tint.
    pub fn figure() -> Self {
        static FIGURE: LazyLock<Character> = LazyLock::new(|| {
            let looks = figure::LOOKS.iter().enumerate();
            let meshes = looks.map(|(index, look)| figure::mesh(look, format!("figure {index}")));
            let part = |mesh| vec![Part { mesh, first_joint: Some(0), first_weight: None }];
            Character(Arc::new(Model {
                name: "figure".into(),
                meshes: meshes.collect(),
                materials: vec![Material::default()],
                textures: Vec::new(),
                looks: (0..figure::LOOKS.len()).map(part).collect(),
                gait: Gait::Figure,
                tint_strength: 1.0,
                warnings: Vec::new(),
                files: Vec::new(),
            }))
        });
        FIGURE.clone()
    }
}
