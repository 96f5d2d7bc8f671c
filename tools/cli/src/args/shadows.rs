//! The library's settings.

use std::sync::Arc;

use antumbra::{Filter, Settings, Technique, limits};
use antumbra_scene::Scene;
use antumbra_stage::{Gpu, Output, Renderer, Shot};
use anyhow::Result;
use clap::builder::{RangedI64ValueParser, TypedValueParser};

use super::values::{named, within};
use crate::output;

pub const TECHNIQUES: &[(&str, Technique)] = &[
    ("auto", Technique::Auto),
    ("per-object", Technique::PerObject),
    ("uniform", Technique::Uniform),
    ("psm", Technique::Psm),
    ("lispsm", Technique::Lispsm),
    ("cascades", Technique::Cascades),
    ("projector", Technique::Projector),
    ("planar", Technique::Planar),
];

pub const FILTERS: &[(&str, Filter)] = &[
    ("hard", Filter::Hard),
    ("bilinear", Filter::Bilinear),
    ("tent3", Filter::Tent3),
    ("tent5", Filter::Tent5),
    ("tent7", Filter::Tent7),
];

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Shadows")]
pub struct ShadowArgs {
    /// With projector and planar, characters cast and the rest receives
    #[arg(long, value_name = "T", default_value = "auto", value_parser = techniques())]
    pub technique: Technique,
    /// How a shadow's edge is filtered
    #[arg(long, value_name = "F", default_value = "tent3", value_parser = named(FILTERS))]
    filter: Filter,
    /// The side of the per-object atlas
    #[arg(long, value_name = "N", default_value_t = Settings::default().atlas_size, value_parser = image_side())]
    atlas_size: u32,
    /// The side of a scene map, a cascade or the projector's texture
    #[arg(long, value_name = "N", default_value_t = Settings::default().map_size, value_parser = image_side())]
    map_size: u32,
    /// How dark a full shadow is, from 0 to 1
    #[arg(long, value_name = "S", default_value_t = Settings::default().strength)]
    #[arg(allow_hyphen_values = true, value_parser = within(0.0..=1.0))]
    strength: f32,
    /// Tile texels across a pixel, where a shadow is seen nearest
    #[arg(long, value_name = "N", default_value_t = Settings::default().texels_per_pixel)]
    #[arg(value_parser = within(0.01..=64.0))]
    texels_per_pixel: f32,
    /// The number of cascades
    #[arg(long, value_name = "N", default_value_t = Settings::default().cascades)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(limits::CASCADES)))]
    cascades: u32,
    /// Warp each cascade by LiSPSM: sharper, but no longer stable
    #[arg(long)]
    warp_cascades: bool,
    /// The view depth in metres at which shadows have faded out [default: the scene's end]
    #[arg(long, value_name = "M", value_parser = within(1e-6..=1e7))]
    distance: Option<f32>,
    /// Characters use the view-following self-shadow
    #[arg(long)]
    self_shadow: bool,
    /// Cast from full meshes
    #[arg(long)]
    no_lod: bool,
    /// Cull and size shadows by the camera's depth buffer
    #[arg(long)]
    use_depth: bool,
}

pub fn techniques() -> impl TypedValueParser<Value = Technique> {
    named(TECHNIQUES)
}

pub fn technique_name(technique: Technique) -> &'static str {
    TECHNIQUES.iter().find(|&&(_, known)| known == technique).map_or("unknown", |&(name, _)| name)
}

fn image_side() -> RangedI64ValueParser<u32> {
    clap::value_parser!(u32)
        .range(i64::from(limits::MIN_IMAGE_SIZE)..=i64::from(limits::MAX_IMAGE_SIZE))
}

impl ShadowArgs {
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.technique = self.technique;
        settings.filter = self.filter;
        settings.atlas_size = self.atlas_size;
        settings.map_size = self.map_size;
        settings.strength = self.strength;
        settings.texels_per_pixel = self.texels_per_pixel;
        settings.cascades = self.cascades;
        settings.warp_cascades = self.warp_cascades;
        settings.distance = self.distance;
        if self.no_lod {
            settings.mesh_error = 0.0;
        }
        settings
    }

    /// A renderer of the scene with these options.
    pub fn renderer(&self, gpu: &Arc<Gpu>, scene: &Scene) -> Result<Renderer> {
        let characters_only = matches!(self.technique, Technique::Projector | Technique::Planar);
        if characters_only && !scene.objects.iter().any(|object| object.character) {
            let technique = technique_name(self.technique);
            output::note(format_args!(
                "warning: under {technique} only characters cast, and this scene has none"
            ));
        }
        let mut renderer = Renderer::new(gpu, scene)?;
        renderer.set_settings(&self.settings())?;
        renderer.set_self_shadows(scene, self.self_shadow)?;
        if self.technique == Technique::Planar {
            renderer.find_floors(scene)?;
        }
        Ok(renderer)
    }

    /// A frame of the scene with these options.
    pub fn shot(&self, scene: &Scene, size: [u32; 2], output: Output) -> Shot {
        Shot { use_depth: self.use_depth, ..Shot::new(scene, size, output) }
    }
}
