//! `antumbra check`

mod cases;
mod frames;
mod lights;
mod row;
mod score;
mod timing;

use std::path::PathBuf;
use std::sync::Arc;

use antumbra_stage::{Gpu, Output, Renderer, Shot};
use anyhow::{Context, Result, ensure};
use serde_json::json;

use self::cases::{CASES, Case, SIZE};
use self::row::Row;
use self::score::{Score, Truth};
use crate::args::{DeviceArgs, TECHNIQUES};
use crate::{output, stats};

#[derive(clap::Args)]
pub struct Args {
    /// Leave out the timing of 1,000 and 100,000 casters
    #[arg(long)]
    quick: bool,
    /// Write the table
    #[arg(long, value_name = "FILE.json")]
    stats: Option<PathBuf>,
    #[command(flatten)]
    device: DeviceArgs,
}

pub fn run(args: &Args) -> Result<()> {
    output::check(args.stats.as_deref(), [])?;
    let mut rows = Vec::new();
    let (device, driver) = args.device.run(|gpu| {
        let (device, driver) = (gpu.info().name.clone(), gpu.info().driver.clone());
        print(&format!("{device}, {driver}\n{}", row::heading()))?;
        // Each row is printed at once, which shows progress, and where a driver that crashes did so.
        let mut add = |row: Row| {
            print(&row.text())?;
            rows.push(row);
            Ok(())
        };
        for case in CASES {
            check(gpu, case, &mut add).with_context(|| format!("in the scene {}", case.name))?;
        }
        for lit in &lights::SCENES {
            add(lights::check(gpu, lit).with_context(|| format!("in the scene {}", lit.name))?)?;
        }
        for crowd in timing::CROWDS.iter().filter(|_| !args.quick) {
            add(crowd.time(gpu).with_context(|| format!("in the scene {}", crowd.name))?)?;
        }
        Ok((device, driver))
    })?;

    let missed = rows.iter().filter(|row| !row.score.passes()).count();
    if let Some(path) = &args.stats {
        let checks: Vec<_> = rows.iter().map(Row::json).collect();
        let all =
            json!({ "device": device, "driver": driver, "passed": missed == 0, "checks": checks });
        output::write(&[(path, stats::file(&all))])?;
    }
    ensure!(missed == 0, "{missed} of {} checks missed a limit on {device}", rows.len());
    print(&format!("all {} checks passed", rows.len()))
}

fn print(lines: &str) -> Result<()> {
    output::print(lines);
    Ok(())
}

/// Draws a case with each technique, and gives `add` the worst frame of each.
fn check(gpu: &Arc<Gpu>, case: &Case, mut add: impl FnMut(Row) -> Result<()>) -> Result<()> {
    let frames = (0..case.frames).map(case.scene).map(|scene| {
        let shot = Shot { use_depth: case.use_depth, ..Shot::new(&scene, SIZE, Output::Mask) };
        (scene, shot)
    });
    let frames: Vec<_> = frames.collect();
    let truths: Vec<_> = frames.iter().map(|(scene, shot)| Truth::new(scene, shot)).collect();

    let mut renderer = Renderer::new(gpu, &frames[0].0)?;
    renderer.set_self_shadows(&frames[0].0, case.self_shadows)?;
    let mut settings = renderer.settings()?;
    // With all of the light's direction, a self-shadow is the sun's own, and has the same truth.
    settings.self_shadow_blend = 1.0;
    for &(name, technique) in TECHNIQUES {
        settings.technique = technique;
        renderer.set_settings(&settings)?;
        let masks = frames::draw_in_flight(gpu, &mut renderer, &frames)
            .with_context(|| format!("with the technique {name}"))?;
        let dropped = renderer.stats()?.context("the library has no statistics")?.dropped;
        let scores = truths
            .iter()
            .zip(&masks)
            .map(|(truth, mask)| truth.score(technique, case.errors, mask, dropped));
        let score = Score::worst(scores.collect::<Result<_>>()?).context("it has no frames")?;
        add(Row { scene: case.name, technique, score, passes: None })?;
    }
    Ok(())
}
