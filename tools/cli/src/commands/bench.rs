//! `antumbra bench`

use std::time::Duration;

use antumbra::Technique;
use antumbra_scene::{Part, Scene};
use antumbra_stage::{FRAMES_IN_FLIGHT, FrameTimes, Gpu, Output, Renderer, Shot};
use anyhow::{Result, ensure};
use clap::builder::RangedI64ValueParser;
use serde_json::Value;

use crate::args::{
    DeviceArgs, MeasureArgs, MotionArgs, SceneArgs, ShadowArgs, crowd_size, techniques,
};
use crate::output::{self, Progress};
use crate::stats;

#[derive(clap::Args)]
pub struct Args {
    /// Time N frames with shadows and N without
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = frame_count())]
    frames: u32,
    /// Measure each of these crowds; --stats is then a list
    #[arg(long, value_name = "N,N", value_delimiter = ',', value_parser = crowd_size())]
    #[arg(conflicts_with_all = ["crowd", "mask", "masks"])]
    sweep_crowd: Vec<u32>,
    /// Measure each of these techniques; --stats is then a list
    #[arg(long, value_name = "T,T", value_delimiter = ',', value_parser = techniques())]
    #[arg(conflicts_with_all = ["technique", "mask", "masks"])]
    sweep_technique: Vec<Technique>,
    /// Give every object its own copy of its meshes, as if no two were alike
    #[arg(long)]
    own_meshes: bool,
    #[command(flatten)]
    motion: MotionArgs,
    #[command(flatten)]
    measure: MeasureArgs,
    #[command(flatten)]
    scene: SceneArgs,
    #[command(flatten)]
    shadows: ShadowArgs,
    #[command(flatten)]
    device: DeviceArgs,
}

/// The table's columns: a key of the statistics, and its decimals.
const COLUMNS: [(&str, usize); 14] = [
    ("casters", 0),
    ("tiles", 0),
    ("lights", 0),
    ("lamp_tiles", 0),
    ("pages", 0),
    ("pages_drawn", 1),
    ("triangles_drawn", 0),
    ("map_bytes", 0),
    ("frame_ms", 2),
    ("shadow_ms", 2),
    ("record_ms", 3),
    ("error", 4),
    ("leaks", 0),
    ("blotches", 0),
];

/// Those of them that a scene with one sun and nothing else goes without.
const LAMP_COLUMNS: [&str; 2] = ["lights", "lamp_tiles"];

pub fn frame_count() -> RangedI64ValueParser<u32> {
    clap::value_parser!(u32).range(1..=100_000)
}

pub fn run(args: &Args) -> Result<()> {
    let (measure, size) = (&args.measure, args.scene.size);
    let _folder = measure.folder()?;
    let crowds = sweep(args.sweep_crowd.iter().copied().map(Some), args.scene.crowd);
    let techniques = sweep(args.sweep_technique.iter().copied(), args.shadows.technique);

    let (mut rows, mut last_measured) = (Vec::new(), None);
    args.device.run(|gpu| {
        let (mut scene_args, mut shadows) = (args.scene.clone(), args.shadows.clone());
        for crowd in crowds {
            scene_args.crowd = crowd;
            let mut scene = measure.load(&scene_args, None)?;
            args.motion.check(&scene)?;
            if args.own_meshes {
                unshare_meshes(&mut scene)?;
            }
            let shot = shadows.shot(&scene, size, Output::Mask);
            shot.check(gpu)?;
            let standard = measure.standard(&scene, &shot)?;
            for &technique in &techniques {
                shadows.technique = technique;
                let mut renderer = shadows.renderer(gpu, &scene)?;
                let read = |renderer: &mut Renderer, scene: &Scene| {
                    measure.read(renderer, scene, &shot, standard.as_ref())
                };
                let (mut row, measured) =
                    time(gpu, &mut renderer, &mut scene, (&shot, &args.motion), args.frames, read)?;
                if let Some(tally) = measured.tally {
                    stats::add_score(&mut row, tally);
                }
                print_row(&row, &scene, rows.is_empty());
                stats::warn_of_losses(&row);
                rows.push(row);
                last_measured = Some(measured);
            }
        }
        Ok(())
    })?;

    let is_sweep = !args.sweep_crowd.is_empty() || !args.sweep_technique.is_empty();
    let stats = if is_sweep { Value::Array(rows) } else { rows.swap_remove(0) };
    output::write(&measure.files(last_measured.as_ref(), &stats)?)?;
    output::finish()
}

fn unshare_meshes(scene: &mut Scene) -> Result<()> {
    const MOST_TRIANGLES: u64 = 20_000_000;
    let triangles = scene.triangle_count();
    ensure!(
        triangles <= MOST_TRIANGLES,
        "--own-meshes would copy {triangles} triangles; the limit is {MOST_TRIANGLES}"
    );
    let shared = std::mem::take(&mut scene.meshes);
    for object in &mut scene.objects {
        let copy = |part: &Part| {
            scene.meshes.push(shared[part.mesh].clone());
            Part { mesh: scene.meshes.len() - 1, ..*part }
        };
        object.parts = object.parts.iter().map(copy).collect();
    }
    Ok(())
}

fn sweep<T>(values: impl ExactSizeIterator<Item = T>, otherwise: T) -> Vec<T> {
    if values.len() == 0 { vec![otherwise] } else { values.collect() }
}

/// The last frame's statistics, with the medians of `frames` frames with shadows and as many without.
/// `read` gets the renderer while it still holds that frame's shadows.
pub fn time<T>(
    gpu: &Gpu,
    renderer: &mut Renderer,
    scene: &mut Scene,
    (last, motion): (&Shot, &MotionArgs),
    frames: u32,
    read: impl FnOnce(&mut Renderer, &Scene) -> Result<T>,
) -> Result<(Value, T)> {
    let (mut with, mut without, mut counts) = (Vec::new(), Vec::new(), Vec::new());
    let progress = Progress::start("warming up");
    // The two kinds take turns, so that whatever else the machine is doing slows both alike. The
    // first turns compile pipelines and grow the buffers of each frame in flight.
    let turns = FRAMES_IN_FLIGHT + frames as usize;
    let last_lights = scene.lights.clone();
    for turn in 0..turns {
        if turn >= FRAMES_IN_FLIGHT {
            progress.update(format!("timing frame {} of {frames}", with.len() + 1));
        }
        let to_come = turns - 1 - turn;
        let shot = motion.before(last, to_come);
        scene.lights = motion.lights_before(&last_lights, to_come);
        let unshadowed = renderer.time(scene, &Shot { shadows: false, ..shot })?;
        let shadowed = renderer.time(scene, &shot)?;
        if turn >= FRAMES_IN_FLIGHT {
            with.push(shadowed);
            without.push(unshadowed);
        }
        if to_come > 0 {
            renderer.wait_idle()?;
            counts.push(stats::of_frame(gpu, renderer, last)?);
        }
    }
    drop(progress);
    let read = read(renderer, scene)?;
    renderer.wait_idle()?;
    counts.push(stats::of_frame(gpu, renderer, last)?);
    let counts = &counts[FRAMES_IN_FLIGHT..];

    let mut row = counts[counts.len() - 1].clone();
    for key in ["pages", "pages_drawn"] {
        let sum: f64 = counts.iter().filter_map(|frame| frame[key].as_f64()).sum();
        row[key] = (sum / f64::from(frames)).into();
    }
    for (name, time) in row["passes_ms"].as_object_mut().into_iter().flatten() {
        *time = median(counts.iter().filter_map(|frame| frame["passes_ms"][name].as_f64())).into();
    }
    let median_ms = |frames: &[FrameTimes], part: fn(&FrameTimes) -> Duration| {
        median(frames.iter().map(|frame| part(frame).as_secs_f64() * 1e3))
    };
    // Drawing the surfaces is the same work in both kinds, and can take many times as long as the
    // shadows. One median serves both, so that its noise stays out of their difference.
    let surfaces = median_ms(&[&with[..], &without[..]].concat(), |frame| frame.surfaces);
    let [frame_ms, frame_ms_unshadowed] =
        [&with, &without].map(|frames| surfaces + median_ms(frames, |frame| frame.shading));
    row["frames"] = frames.into();
    row["frame_ms"] = frame_ms.into();
    row["frame_ms_unshadowed"] = frame_ms_unshadowed.into();
    row["shadow_ms"] = (frame_ms - frame_ms_unshadowed).into();
    row["record_ms"] = median_ms(&with, |frame| frame.record).into();
    Ok((row, read))
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}

pub fn print_row(row: &Value, scene: &Scene, with_heading: bool) {
    let text = |key: &str| row[key].as_str().unwrap_or_default();
    let (mut heading, mut line) =
        (format!("{:10}", "technique"), format!("{:10}", text("technique")));
    let one_sun = scene.lights.len() == usize::from(scene.first_sun().is_some());
    let is_shown = |(key, _): &(&str, usize)| !(one_sun && LAMP_COLUMNS.contains(key));
    for (key, decimals) in COLUMNS.into_iter().filter(is_shown) {
        if let Some(value) = row[key].as_f64() {
            let width = key.len().max(8) + 2;
            heading += &format!("{key:>width$}");
            line += &format!("{value:>width$.decimals$}");
        }
    }
    if with_heading {
        output::print(format_args!("{}, {}\n{heading}", text("device"), text("driver")));
    }
    output::print(line);
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_median_is_the_middle_value_or_the_mean_of_the_middle_two() {
        assert_eq!(super::median([900.0, 1.0, 3.0].into_iter()), 3.0);
        assert_eq!(super::median([900.0, 1.0, 3.0, 4.0].into_iter()), 3.5);
    }
}
