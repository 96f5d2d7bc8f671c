//! The scene, its camera and its sun.

use std::path::{Path, PathBuf};

use antumbra_scene::{Camera, Character, Lens, Scene};
use anyhow::{Result, ensure};
use clap::builder::RangedI64ValueParser;
use glam::DVec3;

use super::values;
use crate::output;

const SMALL_CROWD: u32 = 100;
const DEFAULT_FOV_DEGREES: f32 = 50.0;

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Scene")]
pub struct SceneArgs {
    /// A .gltf or .glb, seen by its first camera under its first directional light
    pub file: Option<PathBuf>,
    /// Add N walking characters, on a ground or standing on FILE [default: 100 without FILE]
    #[arg(long, value_name = "N", value_parser = crowd_size())]
    pub crowd: Option<u32>,
    /// The crowd's model [default: a built-in figure]
    #[arg(long, value_name = "FILE")]
    character: Option<PathBuf>,
    /// Pose the file by its first animation, and the crowd, at S seconds
    #[arg(long, value_name = "S", allow_hyphen_values = true, value_parser = values::finite)]
    pub time: Option<f64>,
    /// Where the camera is
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::vector)]
    eye: Option<DVec3>,
    /// What the camera looks at
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::vector)]
    target: Option<DVec3>,
    /// The vertical field of view [default: 50]
    #[arg(long, value_name = "DEG", allow_hyphen_values = true, value_parser = values::within(0.01..=179.0))]
    fov: Option<f32>,
    /// The direction in which the light travels
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::vector)]
    sun: Option<DVec3>,
    /// The picture's size in pixels
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = values::size)]
    pub size: [u32; 2],
    /// This node casts nothing; may be repeated
    #[arg(long, value_name = "NODE")]
    receive_only: Vec<String>,
}

pub fn crowd_size() -> RangedI64ValueParser<u32> {
    clap::value_parser!(u32).range(0..=antumbra::limits::CASTERS as i64)
}

impl SceneArgs {
    /// The files that the scene is read from.
    pub fn inputs(&self) -> impl Iterator<Item = &Path> {
        self.file.iter().chain(&self.character).map(PathBuf::as_path)
    }

    /// The scene, with its camera set. Prints the loader's warnings.
    pub fn load(&self) -> Result<Scene> {
        let mut scene = self.file.as_ref().map(Scene::load).transpose()?.unwrap_or_default();
        let implied = (self.file.is_none() || self.character.is_some()).then_some(SMALL_CROWD);
        if let Some(count) = self.crowd.or(implied) {
            let character =
                self.character.as_ref().map_or_else(|| Ok(Character::figure()), Character::load)?;
            scene.add_crowd(&character, count as usize)?;
        }
        if let Some(seconds) = self.time {
            scene.set_time(seconds);
        }
        for name in &self.receive_only {
            scene.receive_only(name)?;
        }
        if let Some(sun) = self.sun {
            let direction = sun.try_normalize().map(|direction| direction.as_vec3());
            ensure!(direction.is_some(), "--sun is zero; the light needs a direction");
            scene.sun = direction;
        }
        scene.camera = Some(self.camera(&scene)?);
        for warning in &scene.warnings {
            output::note(format_args!("warning: {warning}"));
        }
        Ok(scene)
    }

    /// The scene's camera, or the one that the options describe. It fills in what they leave out.
    fn camera(&self, scene: &Scene) -> Result<Camera> {
        let given = scene.camera_or_default(self.size[0] as f32 / self.size[1] as f32);
        if (self.eye, self.target, self.fov) == (None, None, None) {
            return Ok(given);
        }
        let bounds = scene.bounds();
        let middle = bounds.map_or(DVec3::ZERO, |bounds| bounds.center().as_dvec3());
        let eye = self.eye.unwrap_or(given.position);
        let target = self.target.unwrap_or(match self.eye {
            Some(_) => middle,
            None => eye + given.forward().as_dvec3() * eye.distance(middle).max(1.0),
        });
        ensure!(eye != target, "the camera is singular: its --eye and its --target are both {eye}");

        let fov_y = self.fov.unwrap_or(DEFAULT_FOV_DEGREES).to_radians();
        let corners = bounds.iter().flat_map(|bounds| bounds.corners());
        let farthest =
            corners.map(|corner| eye.distance(corner.as_dvec3()) as f32).fold(0.0, f32::max);
        // Both planes give way, so that neither a tiny scene nor a huge one is cut.
        let near = (eye.distance(target) as f32 * 0.1).min(0.1);
        let lens = Lens::Perspective { fov_y, near, far: Some((farthest * 1.1).max(1000.0)) };
        Ok(Camera { lens, ..Camera::look_at(eye, target, fov_y) })
    }
}
