//! The `antumbra` command.

mod args;
mod commands;
mod lights;
mod output;
mod report;
mod stats;
mod truth;
mod units;
mod viewer;

use std::process::ExitCode;

use clap::Parser;

/// Renders and measures Antumbra's shadows on a glTF file or a walking crowd.
#[derive(Parser)]
#[command(name = "antumbra", version)]
enum Command {
    /// Draw one frame, without a window
    Render(commands::render::Args),
    /// Open a window, with live settings, timings and debug views
    View(commands::view::Args),
    /// Write a page that sets the techniques side by side, against ray tracing
    Compare(commands::compare::Args),
    /// Time frames with and without shadows
    Bench(commands::bench::Args),
    /// Write a RenderDoc capture of one frame, without a window
    Capture(commands::capture::Args),
    /// Check that the shadows are right on this device, and time them
    Check(commands::check::Args),
    /// List the Vulkan devices, and what each lacks
    Devices,
}

fn main() -> ExitCode {
    let done = match Command::parse() {
        Command::Render(args) => commands::render::run(&args),
        Command::View(args) => commands::view::run(&args),
        Command::Compare(args) => commands::compare::run(&args),
        Command::Bench(args) => commands::bench::run(&args),
        Command::Capture(args) => commands::capture::run(&args),
        Command::Check(args) => commands::check::run(&args),
        Command::Devices => commands::devices::run(),
    };
    match done {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            output::note(format_args!("error: {error:#}"));
            ExitCode::FAILURE
        }
    }
}
