//! The keys of `--stats`. Scripts rely on them.

use antumbra_scene::Reference;
use antumbra_stage::{Gpu, Renderer};
use anyhow::{Context, Result};
use serde_json::{Map, Value, json};

use crate::args::technique_name;

/// The library's counts and times for the renderer's latest completed frame.
pub fn of_frame(gpu: &Gpu, renderer: &Renderer) -> Result<Value> {
    let stats = renderer.stats()?.context("the library has no statistics for the frame")?;
    let passes: Map<_, _> =
        stats.passes.iter().map(|pass| (pass.name.to_owned(), pass.milliseconds.into())).collect();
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
        "barriers": stats.barriers,
        "map_bytes": stats.map_bytes,
        "gpu_bytes": stats.gpu_bytes,
        "tile_texels": stats.tile_texels,
        "used_texels": stats.used_texels,
        "coarsening": stats.coarsening,
        "warp_fell_back": stats.warp_fell_back,
        "passes_ms": passes,
    }))
}

/// Adds how a mask compares with the truth.
pub fn add_score(stats: &mut Value, truth: &Reference, mask: &[u8]) {
    stats["error"] = truth.error_of(mask).into();
    stats["leaks"] = truth.leaks(mask).into();
    stats["blotches"] = truth.blotches(mask).into();
}

/// The bytes of a JSON file.
pub fn file(stats: &Value) -> Vec<u8> {
    format!("{stats:#}\n").into_bytes()
}
