//! One file for each subcommand, with its `Args` and its `run`.

pub mod bench;
pub mod devices;
pub mod render;
