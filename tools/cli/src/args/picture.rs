//! What a picture shows.

use antumbra_scene::Scene;
use antumbra_stage::{Output, Shot};

use super::ShadowArgs;
use super::values::named;

pub const DEBUG_VIEWS: &[(&str, Output)] = &[
    ("atlas", Output::Atlas),
    ("mask", Output::Mask),
    ("texels", Output::TexelsPerPixel),
    ("lookups", Output::Lookups),
    ("lod", Output::Level),
    ("cascades", Output::Cascades),
    ("pages", Output::Pages),
];

#[derive(clap::Args, Clone, PartialEq)]
pub struct PictureArgs {
    /// Draw this view in place of the lit picture
    #[arg(long, value_name = "VIEW", value_parser = named(DEBUG_VIEWS))]
    pub debug: Option<Output>,
    /// Samples along each side of a pixel of the lit picture [default: 2]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=4))]
    pub antialias: Option<u32>,
}

impl PictureArgs {
    pub fn output(&self) -> Output {
        self.debug.unwrap_or(Output::Lit)
    }

    /// A frame of the scene with these options.
    pub fn shot(&self, shadows: &ShadowArgs, scene: &Scene, size: [u32; 2]) -> Shot {
        let shot = shadows.shot(scene, size, self.output());
        Shot { antialias: self.antialias.unwrap_or(shot.antialias), ..shot }
    }
}
