//! One module for each subcommand, with its `Args` and its `run`.

pub mod bench;
pub mod capture;
pub mod check;
pub mod compare;
pub mod devices;
pub mod render;
pub mod view;
