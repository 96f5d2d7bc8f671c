//! Each lamp's view of all that stands still or is large, in pages of one pool that are kept from frame
//! to frame. `shaders/sources/lamp_pages/pool.glsl` explains how.

mod culler;
mod forest;
mod geometry;
mod keeper;
mod layout;
mod shared;
mod source;

pub(crate) use source::LampPages;
