//! Screenshots and RenderDoc captures, as numbered files in the current directory.

use std::env;
use std::path::PathBuf;
use std::process::Command;
use std::thread::{self, JoinHandle};

use antumbra_stage::{Gpu, Picture};
use anyhow::{Context, Result, anyhow, ensure};

use super::session::Session;
use crate::args::{DEBUG_VIEWS, Moment, name_of, option, technique_name};
use crate::output;

/// Writes a picture, and says where.
pub fn screenshot(picture: Result<Picture>) -> Result<String> {
    let path = unused_name("png");
    output::write(&[(&path, picture?.png()?)])?;
    Ok(format!("wrote {}", path.display()))
}

/// The capture that is being made, if one is.
///
/// RenderDoc must be in a process before its device is. There it would slow the passes that the
/// viewer times, and it takes Wayland's surfaces away. So `antumbra capture` draws the frame again.
#[derive(Default)]
pub struct Exports {
    capture: Option<JoinHandle<Result<String>>>,
}

impl Exports {
    /// Starts to capture the session's frame, from the camera that its shadows are made for.
    pub fn start_capture(&mut self, gpu: &Gpu, session: &Session) -> Result<String> {
        ensure!(self.capture.is_none(), "the last capture is still being written");
        let (path, shot, options) = (unused_name("rdc"), session.shot(), &session.options);
        let mut scene = options.scene.clone();
        scene.size = shot.size;
        let camera = shot.shadow_camera.unwrap_or(shot.camera);
        let mut command = Command::new(env::current_exe().context("cannot find this program")?);
        command.arg("capture").args(scene.arguments()).args(options.shadows.arguments()).args([
            option("technique", technique_name(options.shadows.technique)),
            option("antialias", shot.antialias.to_string()),
            option("moment", Moment { seconds: session.seconds, camera }.to_string()),
            option("device", &gpu.info().name),
            option("output", &path),
        ]);
        command.args(options.picture.debug.map(|view| option("debug", name_of(DEBUG_VIEWS, view))));

        self.capture = Some(thread::spawn(move || {
            let ran = command.output().context("cannot run `antumbra capture`")?;
            let said = String::from_utf8_lossy(&ran.stderr);
            let cause = said.lines().find_map(|line| line.strip_prefix("error: "));
            let ended = format!("`antumbra capture` ended with {}", ran.status);
            ensure!(ran.status.success(), "{}", cause.unwrap_or(&ended));
            Ok(format!("wrote {}", path.display()))
        }));
        Ok("capturing this frame with RenderDoc".into())
    }

    /// The capture's outcome, once, when it is done.
    pub fn finished_capture(&mut self) -> Option<Result<String>> {
        self.capture.take_if(|capture| capture.is_finished()).map(join)
    }

    /// Waits for the capture, so that closing the window does not lose it.
    pub fn finish(&mut self) {
        if let Some(outcome) = self.capture.take().map(join) {
            output::note(outcome.unwrap_or_else(|error| format!("warning: {error:#}")));
        }
    }
}

fn join(capture: JoinHandle<Result<String>>) -> Result<String> {
    capture.join().unwrap_or_else(|_| Err(anyhow!("the capture failed")))
}

fn unused_name(extension: &str) -> PathBuf {
    let mut names = (1u64..).map(|number| PathBuf::from(format!("antumbra-{number}.{extension}")));
    names.find(|path| path.symlink_metadata().is_err()).unwrap_or_default()
}
