//! How shadows reach the host's pixels: through the receivers' set, or in a mask.

pub(crate) mod mask;
mod receivers;

pub(crate) use mask::MaskPipelines;
pub(crate) use receivers::{Receivers, ViewBlock};
