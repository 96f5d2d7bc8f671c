//! The mask, the statistics and the error.

use std::path::{Path, PathBuf};

use antumbra_scene::{Reference, Scene};
use antumbra_stage::Shot;
use anyhow::{Result, ensure};

use crate::output::Progress;

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Measurements")]
pub struct MeasureArgs {
    /// Write the library's visibility as 8-bit grey: 255 lit or sky, 0 fully shadowed
    #[arg(long, value_name = "FILE.png")]
    pub mask: Option<PathBuf>,
    /// Write the frame's counts and times
    #[arg(long, value_name = "FILE.json")]
    pub stats: Option<PathBuf>,
    /// Measure the mask's error against this true mask, or without one against ray tracing
    #[arg(long, value_name = "FILE.png")]
    truth: Option<Option<PathBuf>>,
}

impl MeasureArgs {
    pub fn inputs(&self) -> Vec<&Path> {
        self.truth.iter().flatten().map(PathBuf::as_path).collect()
    }

    pub fn outputs(&self) -> impl Iterator<Item = &Path> {
        self.mask.iter().chain(&self.stats).map(PathBuf::as_path)
    }

    pub fn needs_mask(&self) -> bool {
        self.mask.is_some() || self.truth.is_some()
    }

    /// The true mask, if an error was asked for.
    pub fn reference(&self, scene: &Scene, shot: &Shot) -> Result<Option<Reference>> {
        let Some(truth) = &self.truth else { return Ok(None) };
        let Some(path) = truth else {
            let _progress = Progress::start("tracing rays");
            return Ok(Some(Reference::trace(scene, &shot.camera, shot.size)));
        };
        let reference = Reference::from_png(path)?;
        let [width, height] = reference.size;
        ensure!(
            [width, height] == shot.size,
            "{} is {width}x{height}; give that as --size",
            path.display()
        );
        Ok(Some(reference))
    }
}
