//! Thin owners of Vulkan objects, with barriers, labels and timers. Nothing here knows of shadows.

pub(crate) mod allocator;
mod buffer;
pub(crate) mod context;
mod descriptors;
mod device;
mod image;
mod mirror;
mod pipeline;
mod ranges;
mod recorder;
mod timer;

pub(crate) use buffer::{Buffer, Staging};
pub(crate) use descriptors::{Binding, Descriptors, SetLayout};
pub(crate) use device::{Device, Owned};
pub(crate) use image::{Image, ImageDesc, sampler};
pub(crate) use mirror::{Mirror, Upload};
pub(crate) use pipeline::{Graphics, Kernels, Output, Shader, pipeline_layout, shader};
pub(crate) use recorder::{Access, Attachment, Recorder, Tally};
pub(crate) use timer::Timer;
