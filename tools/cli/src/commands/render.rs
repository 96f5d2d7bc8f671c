//! `antumbra render`

use std::path::{Path, PathBuf};

use antumbra_stage::{Output, Shot};
use anyhow::Result;

use crate::args::{DeviceArgs, MeasureArgs, PictureArgs, SceneArgs, ShadowArgs};
use crate::output::{self, Progress};
use crate::stats;

#[derive(clap::Args)]
pub struct Args {
    /// Write the lit picture, as a JPEG if the name ends in .jpg [default: antumbra.png, without --mask and --stats]
    #[arg(long, short, value_name = "FILE.png")]
    output: Option<PathBuf>,
    #[command(flatten)]
    picture: PictureArgs,
    #[command(flatten)]
    measure: MeasureArgs,
    #[command(flatten)]
    scene: SceneArgs,
    #[command(flatten)]
    shadows: ShadowArgs,
    #[command(flatten)]
    device: DeviceArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let Args { measure, shadows, .. } = args;
    let wants_picture = measure.outputs().next().is_none() || args.picture.debug.is_some();
    let picture_path =
        args.output.as_deref().or(wants_picture.then_some(Path::new("antumbra.png")));
    let outputs: Vec<_> = measure.outputs().chain(picture_path).collect();
    let scene = args.scene.load_for(&outputs, &measure.inputs())?;

    let shot = args.picture.shot(shadows, &scene, args.scene.size);
    let (mask, picture, mut stats) = args.device.run(|gpu| {
        let mut renderer = shadows.renderer(gpu, &scene)?;
        let mut first_stats = None;
        let mut render = |doing: &str, shot: Shot| -> Result<_> {
            let _progress = Progress::start(doing);
            let picture = renderer.render(&scene, &shot)?;
            first_stats.get_or_insert(stats::of_frame(gpu, &renderer)?);
            Ok(picture)
        };
        let mask = Shot { output: Output::Mask, ..shot };
        let mask = measure.needs_mask().then(|| render("drawing the mask", mask)).transpose()?;
        let picture = picture_path.map(|_| render("drawing the picture", shot)).transpose()?;
        if mask.is_none() && picture.is_none() {
            // Nobody sees this frame. Only its depth buffer could make its counts differ from a mask's.
            let output = if shot.use_depth { Output::Mask } else { Output::Lit };
            render("drawing a frame", Shot { output, antialias: 1, ..shot })?;
        }
        Ok((mask, picture, first_stats.unwrap_or_default()))
    })?;

    stats::warn_of_losses(&stats);
    if let (Some(reference), Some(mask)) = (measure.reference(&scene, &shot)?, &mask) {
        stats::add_score(&mut stats, &reference, &mask.grey());
        output::print(format_args!("error {:.4}", stats["error"].as_f64().unwrap_or_default()));
        // Scripts read standard output as that one line.
        output::note(format_args!("{} leaks, {} blotches", stats["leaks"], stats["blotches"]));
    }
    let mut files = Vec::new();
    if let Some((path, picture)) = picture_path.zip(picture) {
        files.push((path, output::picture_file(path, &picture)?));
    }
    files.extend(stats::measured_files(measure, mask.as_ref(), &stats)?);
    output::write_and_say(&files)?;
    output::finish()
}
