//! Shadows against ray tracing.
//!
//! Every comparison leaves a picture in `target/tmp/pictures`: red where shadow is missing, blue
//! where there is too much. `--nocapture` prints the figures.

mod content;
mod files;
mod hard_scenes;
mod host_pass;
mod levels;
mod measure;
mod mixed;
mod motion;
mod planar;
mod scene_maps;
mod scenes;
mod self_shadow;
mod solids;
mod trial;
