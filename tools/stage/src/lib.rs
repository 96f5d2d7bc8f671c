//! A small Vulkan engine that hosts Antumbra for its command and its tests. It uses only what any
//! other engine could.
//!
//! This crate is internal to the `antumbra` command. Any release may change it.
//!
//! ```no_run
//! use antumbra_scene::Scene;
//! use antumbra_stage::{Gpu, GpuOptions, Output, Renderer, Shot};
//! use glam::{Vec3, vec3};
//!
//! let scene = Scene::ground().box_at(Vec3::Y, Vec3::ONE).seen_from(vec3(0.0, 3.0, 6.0), Vec3::Y);
//! let gpu = Gpu::new(&GpuOptions::default())?;
//! let mut renderer = Renderer::new(&gpu, &scene)?;
//! let mask = renderer.render(&scene, &Shot::new(&scene, [640, 360], Output::Mask))?.grey();
//! # Ok::<(), antumbra_stage::Error>(())
//! ```

mod error;
mod gpu;
mod picture;
mod renderer;
mod shot;

pub use error::{Error, Result, failed};
pub use gpu::{
    Access, Buffer, Commands, Destroy, DeviceInfo, Gpu, GpuOptions, GraphicsDesc, Image, ImageDesc,
    Location, Owned, Submission, Validation, devices,
};
pub use picture::Picture;
pub use renderer::{FRAMES_IN_FLIGHT, FrameTimes, Renderer};
pub use shot::{Output, Shot};
