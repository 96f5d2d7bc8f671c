//! One map for all that stands still or is large. It is cut into pages, of which a pool keeps those that
//! the camera needs from frame to frame. `shaders/sources/pages/clipmap.glsl` explains how.

mod culler;
mod geometry;
mod layout;
mod marker;
mod memory;
mod pool;
mod shared;
mod source;
mod tracker;

pub(crate) use source::Pages;
