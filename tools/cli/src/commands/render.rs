//! `antumbra render`

use std::path::{Path, PathBuf};

use antumbra_stage::{Output, Shot};
use anyhow::Result;

use crate::args::{DeviceArgs, MeasureArgs, PictureArgs, SceneArgs, ShadowArgs};
use crate::{output, stats};

#[derive(clap::Args)]
pub struct Args {
    /// Write the lit picture [default: antumbra.png, without --mask and --stats]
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
    output::check(
        measure.outputs().chain(picture_path),
        args.scene.inputs().chain(measure.inputs()),
    )?;

    let scene = args.scene.load()?;
    let shot = args.picture.shot(shadows, &scene, args.scene.size);
    let (mask, picture, mut stats) = args.device.run(|gpu| {
        let mut renderer = shadows.renderer(gpu, &scene)?;
        let mut first_stats = None;
        let mut render = |output| -> Result<_> {
            let picture = renderer.render(&scene, &Shot { output, ..shot })?;
            first_stats.get_or_insert(stats::of_frame(gpu, &renderer)?);
            Ok(picture)
        };
        let mask = (measure.needs_mask() || picture_path.is_none())
            .then(|| render(Output::Mask))
            .transpose()?;
        let picture = picture_path.map(|_| render(shot.output)).transpose()?;
        Ok((mask, picture, first_stats.unwrap_or_default()))
    })?;

    if let Some(dropped @ 1..) = stats["dropped"].as_u64() {
        output::note(format_args!(
            "warning: the atlas has no room for {dropped} of the shadows; raise --atlas-size"
        ));
    }
    if let (Some(reference), Some(mask)) = (measure.reference(&scene, &shot)?, &mask) {
        stats::add_score(&mut stats, &reference, &mask.grey());
        output::print(format_args!("error {:.4}", stats["error"].as_f64().unwrap_or_default()));
        // Scripts read standard output as that one line.
        output::note(format_args!("{} leaks, {} blotches", stats["leaks"], stats["blotches"]));
    }
    let mut files = Vec::new();
    if let Some((path, picture)) = picture_path.zip(picture) {
        files.push((path, picture.png()?));
    }
    if let Some((path, mask)) = measure.mask.as_deref().zip(mask) {
        files.push((path, mask.grey_png()?));
    }
    files.extend(measure.stats.as_deref().map(|path| (path, stats::file(&stats))));
    output::write_and_say(&files)
}
