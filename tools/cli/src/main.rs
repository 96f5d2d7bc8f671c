//! The `antumbra` command.

mod args;
mod commands;
mod output;
mod stats;

use std::process::ExitCode;

use clap::Parser;

/// Renders and measures Antumbra's shadows on a glTF file or a walking crowd.
#[derive(Parser)]
#[command(name = "antumbra", version)]
enum Command {
    /// Draw one frame, without a window
    Render(commands::render::Args),
    /// Time frames with and without shadows
    Bench(commands::bench::Args),
    /// List the Vulkan devices, and what each lacks
    Devices,
}

fn main() -> ExitCode {
    let done = match Command::parse() {
        Command::Render(args) => commands::render::run(&args),
        Command::Bench(args) => commands::bench::run(&args),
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
