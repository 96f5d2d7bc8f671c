//! The scene, its camera and its lights.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use antumbra_scene::{Camera, Character, Lens, Scene};
use anyhow::{Result, ensure};
use clap::builder::RangedI64ValueParser;
use glam::DVec3;

use super::values::{self, option};
use crate::output::{self, Progress};
use crate::units;

const SMALL_CROWD: u32 = 100;
const DEFAULT_FOV_DEGREES: f32 = 50.0;

#[derive(clap::Args, Clone, PartialEq)]
#[command(next_help_heading = "Scene")]
pub struct SceneArgs {
    /// A .gltf or .glb, seen by its first camera under all its lights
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
    /// Add N street lamps over the crowd; without --sun it is night
    #[arg(long, value_name = "N", value_parser = lamp_count())]
    pub lamps: Option<u32>,
    /// Add N torches that wander through the crowd as time passes; without --sun it is night
    #[arg(long, value_name = "N", value_parser = lamp_count())]
    pub torches: Option<u32>,
    /// Ignore point and spot lights
    #[arg(long)]
    pub no_lamps: bool,
    /// The direction in which the first sun's light travels; gives a night a sun
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::vector)]
    pub sun: Option<DVec3>,
    /// Every sun's angular radius, up to 10; above 0 its shadows are soft, and the real sun's is 0.27
    #[arg(long, value_name = "DEG", default_value_t = 0.0, allow_hyphen_values = true)]
    #[arg(value_parser = values::within(0.0..=antumbra::limits::SUN_RADIUS))]
    pub sun_radius: f32,
    /// Every lamp's radius in metres; above 0 its shadows are soft
    #[arg(long, value_name = "M", default_value_t = 0.0, allow_hyphen_values = true)]
    #[arg(value_parser = values::within(0.0..=antumbra::limits::COORDINATE))]
    pub lamp_radius: f32,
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

fn lamp_count() -> RangedI64ValueParser<u32> {
    clap::value_parser!(u32).range(0..=antumbra::limits::LIGHTS as i64)
}

impl SceneArgs {
    /// The size of the crowd, if there is one.
    pub fn crowd_or_implied(&self) -> Option<u32> {
        self.crowd.or((self.file.is_none() || self.character.is_some()).then_some(SMALL_CROWD))
    }

    /// A few words that name the scene.
    pub fn title(&self) -> String {
        let file = self.file.as_deref().and_then(Path::file_name).map(|name| name.display());
        let title = match (file, self.crowd_or_implied().unwrap_or(0)) {
            (Some(file), 0) => file.to_string(),
            (Some(file), crowd) => format!("{file} with a crowd of {}", units::count(crowd)),
            (None, crowd) => format!("A crowd of {}", units::count(crowd)),
        };
        match self.street_lamps() {
            0 => title,
            1 => title + " under a street lamp",
            lamps => format!("{title} under {} street lamps", units::count(lamps)),
        }
    }

    fn street_lamps(&self) -> u32 {
        self.lamps.filter(|_| !self.no_lamps).unwrap_or(0)
    }

    /// These options as they would be typed.
    pub fn arguments(&self) -> Vec<OsString> {
        let vector = |vector: DVec3| format!("{},{},{}", vector.x, vector.y, vector.z);
        let radius = |radius: f32| (radius > 0.0).then(|| radius.to_string());
        let numbers = [
            ("crowd", self.crowd.map(|count| count.to_string())),
            ("time", self.time.map(|seconds| seconds.to_string())),
            ("eye", self.eye.map(vector)),
            ("target", self.target.map(vector)),
            ("fov", self.fov.map(|degrees| degrees.to_string())),
            ("torches", self.torches.map(|count| count.to_string())),
            ("lamps", self.lamps.map(|count| count.to_string())),
            ("sun", self.sun.map(vector)),
            ("sun-radius", radius(self.sun_radius)),
            ("lamp-radius", radius(self.lamp_radius)),
            ("size", Some(format!("{}x{}", self.size[0], self.size[1]))),
        ];
        // With a directory before it, no file's name is taken for an option.
        let mut all: Vec<_> =
            self.file.iter().map(|file| Path::new(".").join(file).into()).collect();
        all.extend(self.character.iter().map(|file| option("character", file)));
        all.extend(numbers.into_iter().filter_map(|(name, value)| Some(option(name, value?))));
        all.extend(self.receive_only.iter().map(|node| option("receive-only", node)));
        all.extend(self.no_lamps.then(|| "--no-lamps".into()));
        all
    }

    /// As [`load`](Self::load), for a command that writes files. Fails if one cannot be written, or
    /// would replace a file of the scene or one of `inputs`.
    pub fn load_for(&self, outputs: &[&Path], inputs: &[&Path]) -> Result<Scene> {
        // A mistyped name should not wait for the scene, which alone knows its buffers and images.
        let named = self.file.iter().chain(&self.character).map(PathBuf::as_path);
        output::check(outputs.iter().copied(), named.chain(inputs.iter().copied()))?;
        let scene = self.load()?;
        output::check(outputs.iter().copied(), scene.files.iter().map(PathBuf::as_path))?;
        Ok(scene)
    }

    /// The scene, with its camera set. Prints the loader's warnings.
    pub fn load(&self) -> Result<Scene> {
        self.load_seeing(|_| {})
    }

    /// As [`load`](Self::load), and shows the scene to `see` before its lights are chosen.
    pub fn load_seeing(&self, see: impl FnOnce(&Scene)) -> Result<Scene> {
        let _progress = Progress::start("making the scene");
        let mut scene = self.file.as_ref().map(Scene::load).transpose()?.unwrap_or_default();
        if let Some(count) = self.crowd_or_implied() {
            let character =
                self.character.as_ref().map_or_else(|| Ok(Character::figure()), Character::load)?;
            scene.add_crowd(&character, count as usize)?;
        }
        see(&scene);
        // Before the time is set, so that the lamps stand in the same places at every time.
        self.choose_lights(&mut scene)?;
        if let Some(seconds) = self.time {
            scene.set_time(seconds);
        }
        for name in &self.receive_only {
            scene.receive_only(name)?;
        }
        scene.camera = Some(self.camera(&scene)?);
        for warning in &scene.warnings {
            output::note(format_args!("warning: {warning}"));
        }
        Ok(scene)
    }

    /// Adds, removes and sizes lights as the options say.
    pub fn choose_lights(&self, scene: &mut Scene) -> Result<()> {
        if self.no_lamps {
            scene.remove_lamps();
        }
        let torches = self.torches.filter(|_| !self.no_lamps).unwrap_or(0);
        if let Some(sun) = self.sun {
            let direction = sun.try_normalize().map(|direction| direction.as_vec3());
            ensure!(direction.is_some(), "--sun is zero; the light needs a direction");
            scene.sun = direction;
        } else if self.street_lamps() + torches > 0 {
            scene.remove_suns();
        }
        if let lamps @ 1.. = self.street_lamps() {
            scene.add_street_lamps(lamps as usize);
        }
        if torches > 0 {
            scene.add_torches(torches as usize);
        }
        self.size_lights(scene);
        let further = scene.lights.len() - usize::from(scene.first_sun().is_some());
        ensure!(
            further <= antumbra::limits::LIGHTS,
            "the scene has {further} lamps and further suns, and the limit is {}; --no-lamps \
             leaves the lamps out",
            antumbra::limits::LIGHTS
        );
        Ok(())
    }

    /// Gives the scene's lights the radii of the options.
    pub fn size_lights(&self, scene: &mut Scene) {
        scene.set_sun_radius(self.sun_radius);
        scene.set_lamp_radius(self.lamp_radius);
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
