//! The keys of `--stats`. Scripts rely on them.

use antumbra::PassTime;
use antumbra_scene::Tally;
use antumbra_stage::{Gpu, Renderer, Shot};
use anyhow::{Context, Result};
use serde_json::{Value, json};

use crate::args::technique_name;
use crate::output;

/// The library's counts and times for the renderer's latest completed frame, which was of `shot`.
pub fn of_frame(gpu: &Gpu, renderer: &Renderer, shot: &Shot) -> Result<Value> {
    let stats = renderer.stats()?.context("the library has no statistics for the frame")?;
    Ok(json!({
        "device": gpu.info().name,
        "driver": gpu.info().driver,
        "technique": technique_name(renderer.settings()?.technique),
        "casters": stats.casters,
        "tiles": stats.tiles,
        "self_tiles": stats.self_tiles,
        "culled": stats.culled,
        "dropped": stats.dropped,
        "invalid": stats.invalid,
        "lights": stats.lights + u32::from(!shot.night),
        "lights_culled": stats.lights_culled,
        "lamp_tiles": stats.lamp_tiles,
        "triangles_scene": stats.triangles_scene,
        "triangles_drawn": stats.triangles_drawn,
        "commands": stats.commands,
        "draws": stats.draws,
        "barriers": stats.barriers,
        "map_bytes": stats.map_bytes,
        "gpu_bytes": stats.gpu_bytes,
        "tile_texels": stats.tile_texels,
        "used_texels": stats.used_texels,
        "coarsening": stats.coarsening,
        "pages": stats.pages,
        "pages_drawn": stats.pages_drawn,
        "page_coarsening": stats.page_coarsening,
        "warp_fell_back": stats.warp_fell_back,
        "passes_ms": Value::from_iter(times_by_name(&stats.passes)),
    }))
}

/// The milliseconds of all passes of each name, in order. Each source has its own `fit`, for one.
pub fn times_by_name(passes: &[PassTime]) -> Vec<(&'static str, f64)> {
    let mut times: Vec<(&str, f64)> = Vec::new();
    for pass in passes {
        match times.iter_mut().find(|(name, _)| *name == pass.name) {
            Some((_, sum)) => *sum += pass.milliseconds,
            None => times.push((pass.name, pass.milliseconds)),
        }
    }
    times
}

/// Adds how the masks compare with the truth.
pub fn add_score(stats: &mut Value, tally: Tally) {
    stats["error"] = tally.error().into();
    stats["leaks"] = tally.leaks.into();
    stats["blotches"] = tally.blotches.into();
}

/// Warns of the shadows that a frame should have had, and had not.
pub fn warn_of_losses(stats: &Value) {
    let (casters, technique) = (&stats["casters"], stats["technique"].as_str().unwrap_or_default());
    if let Some(dropped @ 1..) = stats["dropped"].as_u64() {
        let pool = if stats["pages"].as_f64() > Some(0.0) { ", or --pool-size" } else { "" };
        output::note(format_args!(
            "warning: the atlas has no room for {dropped} of the shadows; raise --atlas-size{pool} \
             ({casters} casters, {technique})"
        ));
    }
    if let Some(invalid @ 1..) = stats["invalid"].as_u64() {
        output::note(format_args!(
            "warning: a NaN or a huge value in a transform or a pose leaves {invalid} of the \
             casters without a shadow"
        ));
    }
}

/// The bytes of a JSON file.
pub fn file(stats: &Value) -> Vec<u8> {
    format!("{stats:#}\n").into_bytes()
}
