//! `antumbra view`

use std::ffi::CStr;

use anyhow::{Result, anyhow};
use winit::event_loop::EventLoop;
use winit::raw_window_handle::HasDisplayHandle;

use crate::args::DeviceArgs;
use crate::output;
use crate::viewer::{self, Options};

#[derive(clap::Args)]
pub struct Args {
    /// Start with the animation paused
    #[arg(long)]
    paused: bool,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    device: DeviceArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let event_loop = connect().map_err(|cause| {
        anyhow!("no display can be opened ({cause}); `antumbra render` draws without one")
    })?;
    // Some drivers use the display until their instance is destroyed.
    let display = event_loop.owned_display_handle();
    let mut gpu_options = args.device.options();
    let extensions = ash_window::enumerate_required_extensions(display.display_handle()?.as_raw())?;
    // SAFETY: these point to the constant names of extensions.
    let extensions = extensions.iter().map(|&name| unsafe { CStr::from_ptr(name) });
    gpu_options.instance_extensions.extend(extensions);
    gpu_options.device_extensions.push(ash::khr::swapchain::NAME);
    DeviceArgs::run_with(&gpu_options, |gpu| {
        viewer::run(event_loop, gpu, args.options.clone(), args.paused)
    })?;
    output::finish()
}

fn connect() -> Result<EventLoop<()>, String> {
    // winit panics without this library.
    #[cfg(target_os = "linux")]
    {
        let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
        let on_x11 = is_set("DISPLAY") && !is_set("WAYLAND_DISPLAY") && !is_set("WAYLAND_SOCKET");
        if on_x11 && xkbcommon_dl::x11::xkbcommon_x11_option().is_none() {
            return Err("libxkbcommon-x11 is missing; Debian has it as libxkbcommon-x11-0".into());
        }
    }
    EventLoop::new().map_err(|error| {
        // The cause comes after the place in winit's source that found it.
        let text = error.to_string();
        let cause = text.split_once(".rs:").and_then(|(_, rest)| rest.split_once(": "));
        cause.map_or(text.as_str(), |(_, cause)| cause).trim_end_matches('.').to_owned()
    })
}
