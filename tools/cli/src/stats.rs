//! The keys of `--stats`. Scripts rely on them.

use std::path::Path;

use antumbra::PassTime;
use antumbra_scene::Reference;
use antumbra_stage::{Gpu, Picture, Renderer};
use anyhow::{Context, Result};
use serde_json::{Value, json};

use crate::args::{MeasureArgs, technique_name};
use crate::output;

/// The library's counts and times for the renderer's latest completed frame.
pub fn of_frame(gpu: &Gpu, renderer: &Renderer) -> Result<Value> {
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

/// Adds how a mask compares with the truth.
pub fn add_score(stats: &mut Value, truth: &Reference, mask: &[u8]) {
    stats["error"] = truth.error_of(mask).into();
    stats["leaks"] = truth.leaks(mask).into();
    stats["blotches"] = truth.blotches(mask).into();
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

/// The files of `--mask` and `--stats`, for those that were asked for.
pub fn measured_files<'a>(
    measure: &'a MeasureArgs,
    mask: Option<&Picture>,
    stats: &Value,
) -> Result<Vec<(&'a Path, Vec<u8>)>> {
    let mut files = Vec::new();
    if let Some((path, mask)) = measure.mask.as_deref().zip(mask) {
        // A PNG under any name, since a JPEG would change its values.
        output::warn_if_misnamed(path, "png");
        files.push((path, mask.grey_png()?));
    }
    if let Some(path) = measure.stats.as_deref() {
        output::warn_if_misnamed(path, "json");
        files.push((path, file(stats)));
    }
    Ok(files)
}

/// The bytes of a JSON file.
pub fn file(stats: &Value) -> Vec<u8> {
    format!("{stats:#}\n").into_bytes()
}
