//! Shadows against ray tracing.
//!
//! Every comparison leaves a picture in `target/tmp/pictures`: red where shadow is missing, blue
//! where there is too much. `--nocapture` prints the figures. Each also proves that an all-white
//! and an all-black mask would fail it.

mod content;
mod fewest_features;
mod files;
mod grazing;
mod hard_scenes;
mod host_pass;
mod lamp_files;
mod lamps;
mod levels;
mod limits;
mod lit_trial;
mod measure;
mod mixed;
mod motion;
mod planar;
mod scene_maps;
mod scenery;
mod scenes;
mod self_shadow;
mod soft;
mod soft_files;
mod soft_trial;
mod solids;
mod trial;
