//! GPU-driven sun shadows for Vulkan engines.
#![allow(dead_code)]

mod error;
mod frame;
mod geometry;
pub mod limits;
pub mod math;
mod settings;

pub use error::{Error, Result};
pub use frame::{Camera, DepthDirection, Frame, HostImage, Light};
pub use geometry::{Aabb, Matrix};
pub use settings::{Config, Filter, Settings, Technique};
