//! The matrices of the scene maps, as pure functions that need no device.

pub(crate) mod frustum;
pub(crate) mod light_space;
pub(crate) mod scene_maps;
