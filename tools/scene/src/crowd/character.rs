//! A model that a crowd is made of, and its walk.

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use glam::{DMat4, DVec3, Vec3};

use crate::error::Parsed;
use crate::rig::{Binding, Rig};
use crate::{Aabb, Error, Material, Mesh, Part, Pose, Texture, figure, gltf};

const HEIGHT_METRES: f64 = 1.75;

/// A model of a person's height that stands on y = 0 and walks on the spot. Cloning it is cheap.
#[derive(Clone, Debug)]
pub struct Character(pub(super) Arc<Model>);

#[derive(Debug)]
pub(super) struct Model {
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

#[derive(Debug)]
pub(super) enum Gait {
    Figure,
    File(Box<Walk>),
}

/// A file's clip, looped and brought to the origin.
#[derive(Debug)]
pub(super) struct Walk {
    rig: Rig,
    binding: Binding,
    /// Where the character stands as the clip starts.
    start: DVec3,
    /// How far the clip carries it.
    travel: DVec3,
    scale: f64,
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

    /// Everything in a glTF file's scene, as one character 1.75 m tall.
    ///
    /// It plays the animation whose name says that it walks, or else runs, or else idles, or else the first.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::read(path).map_err(|cause| Error::file(path, cause))
    }

    fn read(path: &Path) -> Parsed<Self> {
        let gltf::Whole { scene, rig, parts, binding } = gltf::load_whole(path, choose_walk)?;
        let mut walk = Walk { rig, binding, start: DVec3::ZERO, travel: DVec3::ZERO, scale: 1.0 };
        walk.fit(&scene.meshes, &parts)?;
        Ok(Self(Arc::new(Model {
            name: path.file_stem().unwrap_or_default().to_string_lossy().into(),
            meshes: scene.meshes,
            materials: scene.materials,
            textures: scene.textures,
            looks: vec![parts],
            gait: Gait::File(Box::new(walk)),
            // Nothing tells its clothes from its face.
            tint_strength: 0.3,
            warnings: scene.warnings,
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

impl Gait {
    /// The pose at a time, for a walker that is `head_start` of a cycle ahead.
    pub fn pose(&self, seconds: f64, head_start: f64, pose: &mut Pose) {
        let phase = |cycle_seconds: f64| {
            let cycles = Some(seconds / cycle_seconds).filter(|cycles| cycles.is_finite());
            (cycles.unwrap_or(0.0) + head_start).rem_euclid(1.0)
        };
        match self {
            Self::Figure => figure::pose(phase(figure::CYCLE_SECONDS) as f32, pose),
            Self::File(walk) => {
                let [first, last] = walk.rig.clip.span();
                walk.pose(phase(last - first), pose);
            }
        }
    }
}

impl Walk {
    fn pose(&self, phase: f64, pose: &mut Pose) {
        let [first, last] = self.rig.clip.span();
        let model_from_file = DMat4::from_scale(DVec3::splat(self.scale))
            * DMat4::from_translation(-self.start - self.travel * phase);
        self.binding.pose(
            &self.rig.frame(Some(first + (last - first) * phase)),
            &model_from_file,
            pose,
        );
    }

    /// Measures the character through its cycle, to find where it stands and how tall it is.
    fn fit(&mut self, meshes: &[Mesh], parts: &[Part]) -> Parsed<()> {
        const SAMPLES: usize = 16;
        // A sword may hang below the feet, so only the skinned body stands, if there is one.
        let has_skin = parts.iter().any(|part| meshes[part.mesh].skin.is_some());
        let samples: [_; SAMPLES + 1] = std::array::from_fn(|sample| {
            let (mut pose, mut body, mut whole) = (Pose::default(), Aabb::EMPTY, Aabb::EMPTY);
            self.pose(sample as f64 / SAMPLES as f64, &mut pose);
            for part in parts {
                let bounds = Aabb::around(meshes[part.mesh].posed_positions(part, Some(&pose)));
                whole = whole.union(bounds);
                if meshes[part.mesh].skin.is_some() == has_skin {
                    body = body.union(bounds);
                }
            }
            (body.center().with_y(0.0), body.min.y, whole.max.y)
        });
        let centers = samples.map(|(center, ..)| center);
        let travel = centers[SAMPLES] - centers[0];
        let middle = centers.iter().sum::<Vec3>() / centers.len() as f32;
        let mut soles = samples.map(|(_, sole, _)| sole);
        soles.sort_by(f32::total_cmp);
        // Not the very lowest: one toe that dips would leave the rest of the walk in the air.
        let ground = soles[SAMPLES / 4];
        let height =
            samples.iter().map(|(.., top)| top - ground).sum::<f32>() / samples.len() as f32;
        if !(height.is_normal() && height > 1e-9 && middle.is_finite()) {
            return Err("it has no height, so it cannot be scaled to a person's".into());
        }
        self.start = (middle - travel * 0.5).with_y(ground).as_dvec3();
        (self.travel, self.scale) = (travel.as_dvec3(), HEIGHT_METRES / f64::from(height));
        Ok(())
    }
}
