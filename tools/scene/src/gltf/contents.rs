//! The steps from a file to a scene.

use std::path::Path;
use std::sync::Arc;

use super::accessor::check_coordinates;
use super::document::Document;
use super::pieces::Pieces;
use super::{animation, extensions, lights, nodes, objects};
use crate::Scene;
use crate::error::{Parsed, Within};
use crate::rig::Rig;

/// A file that has been read, before its pieces are gathered into objects.
pub struct Contents {
    pub document: Document,
    pub rig: Rig,
    in_scene: Vec<usize>,
    shown: Vec<usize>,
    pub pieces: Pieces,
    /// Holds the meshes, materials, textures and files.
    pub scene: Scene,
}

impl Contents {
    /// `choose_clip` picks an animation from their names.
    pub fn read(path: &Path, choose_clip: fn(&[&str]) -> usize) -> Parsed<Self> {
        let document = Document::open(path)?;
        extensions::check(&document)?;
        let mut rig = nodes::read_rig(&document)?;
        let names: Vec<_> =
            document.root.animations.iter().map(|clip| clip.name.0.as_str()).collect();
        if !names.is_empty() {
            rig.clip = animation::read(&document, choose_clip(&names), &rig)?;
        }
        let in_scene = nodes::in_scene(&document.root, &rig)?;
        let shown = nodes::shown(&rig, &in_scene);
        let mut scene = Scene { files: document.files(), ..Scene::default() };
        let pieces = Pieces::read(&document, &rig, &shown, &mut scene)?;
        Ok(Self { document, rig, in_scene, shown, pieces, scene })
    }

    pub fn into_scene(self) -> Parsed<Scene> {
        let Self { document, rig, in_scene, shown, pieces, mut scene } = self;
        objects::add(&mut scene, &rig, &pieces, &document.budget)?;
        if scene.objects.is_empty() {
            document.warn("the file's scene holds no triangles".into());
        }
        // Hiding a node puts out its light, but leaves its camera.
        scene.motion.camera = nodes::camera(&document, &in_scene);
        scene.motion.lights = lights::read(&document, &shown);
        scene.lights = scene.motion.lights.iter().map(|hung| hung.given.clone()).collect();
        let frame = rig.frame(None);
        for node in shown.into_iter().chain(scene.motion.camera.map(|(node, _)| node)) {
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
