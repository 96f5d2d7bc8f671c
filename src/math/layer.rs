//! What the fitting of a map gives.

use glam::DMat4;

/// One map, or one cascade.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Layer {
    /// From the frustum's relative space to the map's clip space. See [`fit`](super::scene_maps::fit).
    pub clip_from_relative: DMat4,
    /// The view depths, in world units, of the receivers that read this layer.
    pub depths: [f64; 2],
    /// The view depth from which it fades into the next layer, which covers that band too.
    pub fade_start: f64,
}
