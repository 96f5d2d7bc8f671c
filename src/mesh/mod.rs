//! Turns a host's triangles into what the casters' shaders draw. Pure CPU work, which any thread can do.

mod clusters;
pub(crate) mod desc;
mod hubs;
mod outline;
mod prepared;
mod shape;
mod simplify;
mod solid;
#[cfg(test)]
mod tests;
mod trial_poses;
mod weld;

pub(crate) use clusters::Cluster;
pub(crate) use prepared::{Prepared, PreparedLevel};
pub(crate) use shape::{Extent, Shape};
