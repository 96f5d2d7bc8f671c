//! `antumbra render`

use std::path::{Path, PathBuf};

use antumbra_stage::{Output, Shot};
use anyhow::Result;

use crate::args::{DeviceArgs, MeasureArgs, PictureArgs, SceneArgs, ShadowArgs};
use crate::output::{self, Progress};
use crate::stats;

#[derive(clap::Args)]
pub struct Args {
    /// Write the lit picture, as a JPEG if the name ends in .jpg [default: antumbra.png, without --mask, --masks and --stats]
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
    let wants_picture = !measure.writes_files() || args.picture.debug.is_some();
    let picture_path =
        args.output.as_deref().or(wants_picture.then_some(Path::new("antumbra.png")));
    let _folder = measure.folder()?;
    let scene = measure.load(&args.scene, picture_path)?;

    let shot = args.picture.shot(shadows, &scene, args.scene.size);
    let (measured, picture, mut stats) = args.device.run(|gpu| {
        shot.check(gpu)?;
        let mut renderer = shadows.renderer(gpu, &scene)?;
        let (mut measured, mut first_stats) = (None, None);
        if measure.needs_mask() {
            let standard = measure.standard(&scene, &shot)?;
            let progress = Progress::start("drawing the mask");
            renderer.submit(&scene, &Shot { output: Output::Mask, ..shot })?;
            gpu.wait_idle()?;
            drop(progress);
            measured = Some(measure.read(&mut renderer, &scene, &shot, standard.as_ref())?);
            first_stats = Some(stats::of_frame(gpu, &renderer, &shot)?);
        }
        let mut render = |doing: &str, shot: Shot| -> Result<_> {
            let _progress = Progress::start(doing);
            let picture = renderer.render(&scene, &shot)?;
            first_stats.get_or_insert(stats::of_frame(gpu, &renderer, &shot)?);
            Ok(picture)
        };
        let picture = picture_path.map(|_| render("drawing the picture", shot)).transpose()?;
        if measured.is_none() && picture.is_none() {
            // Nobody sees this frame. Only its depth buffer could make its counts differ from a mask's.
            let output = if shot.use_depth { Output::Mask } else { Output::Lit };
            render("drawing a frame", Shot { output, antialias: 1, ..shot })?;
        }
        Ok((measured, picture, first_stats.unwrap_or_default()))
    })?;

    stats::warn_of_losses(&stats);
    if let Some(tally) = measured.as_ref().and_then(|measured| measured.tally) {
        stats::add_score(&mut stats, tally);
        output::print(format_args!("error {:.4}", tally.error()));
        // Scripts read standard output as that one line.
        output::note(format_args!("{} leaks, {} blotches", tally.leaks, tally.blotches));
    }
    let mut files = Vec::new();
    if let Some((path, picture)) = picture_path.zip(picture) {
        files.push((path, output::picture_file(path, &picture)?));
    }
    files.extend(measure.files(measured.as_ref(), &stats)?);
    output::write_and_say(&files)?;
    output::finish()
}
