//! `antumbra capture`

use std::path::PathBuf;
use std::{env, fs, ptr};

use anyhow::{Context, Result};
use renderdoc::{RenderDoc, V141};

use crate::args::{DeviceArgs, Moment, PictureArgs, SceneArgs, ShadowArgs};
use crate::output::{self, Progress};
use crate::stats;

const NO_RENDERDOC: &str = "RenderDoc's Vulkan layer was not found; install RenderDoc 1.7 or newer \
    (Debian: renderdoccmd; elsewhere: https://renderdoc.org). An unpacked archive of it also needs \
    `renderdoccmd vulkanlayer --register --user`";

#[derive(clap::Args)]
pub struct Args {
    /// Write the capture here
    #[arg(long, short, value_name = "FILE.rdc", default_value = "frame.rdc")]
    output: PathBuf,
    #[arg(long, hide = true)]
    moment: Option<Moment>,
    #[command(flatten)]
    picture: PictureArgs,
    #[command(flatten)]
    scene: SceneArgs,
    #[command(flatten)]
    shadows: ShadowArgs,
    #[command(flatten)]
    device: DeviceArgs,
}

pub fn run(args: &Args) -> Result<()> {
    // The Vulkan loader then brings RenderDoc into the process, wherever it is installed. RenderDoc
    // refuses to be named among an instance's layers.
    // SAFETY: no other thread has been started yet.
    unsafe { env::set_var("ENABLE_VULKAN_RENDERDOC_CAPTURE", "1") };
    let mut scene = args.scene.load_for(&[&args.output], &[])?;
    output::warn_if_misnamed(&args.output, "rdc");
    let scratch = tempfile::tempdir().context("cannot make a temporary directory")?;
    let template = scratch.path().join("antumbra");
    template.to_str().context("RenderDoc needs a temporary directory whose path is Unicode")?;

    let capture = args.device.run(|gpu| {
        let mut renderdoc = RenderDoc::<V141>::new().ok().context(NO_RENDERDOC)?;
        renderdoc.set_capture_file_path_template(template);
        if let Some(moment) = &args.moment {
            scene.set_time_looping(moment.seconds);
            scene.camera = Some(moment.camera);
        }
        let shot = args.picture.shot(&args.shadows, &scene, args.scene.size);
        let mut renderer = args.shadows.renderer(gpu, &scene)?;
        let _progress = Progress::start("drawing and capturing");
        // The first frame uploads the meshes, which the frames of a game do not.
        renderer.submit(&scene, &shot)?;
        renderer.wait_idle()?;

        // Null stands for the process's only device, and for no window.
        renderdoc.start_frame_capture(ptr::null(), ptr::null());
        let drawn = renderer.submit(&scene, &shot).and_then(|()| renderer.wait_idle());
        renderdoc.end_frame_capture(ptr::null(), ptr::null());
        drawn?;
        stats::warn_of_losses(&stats::of_frame(gpu, &renderer, &shot)?);
        let written = renderdoc.get_capture(0).and_then(|(path, _)| fs::read(path).ok());
        written.with_context(|| {
            format!("RenderDoc wrote no capture; is {} full?", env::temp_dir().display())
        })
    })?;
    output::write_and_say(&[(&args.output, capture)])
}
