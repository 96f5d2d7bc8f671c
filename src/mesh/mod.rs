//! Turns a host's triangles into what the casters' shaders draw. Pure CPU work, which any thread can do.

pub(crate) mod desc;
mod hubs;
mod prepared;
mod shape;
mod simplify;
mod solid;
#[cfg(test)]
mod tests;
mod trial_poses;
mod weld;

pub(crate) use prepared::Prepared;
pub(crate) use shape::{Extent, Shape};
