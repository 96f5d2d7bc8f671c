//! Fits the scene maps to what a camera sees.

use glam::{DMat3, DMat4};

use super::frustum::Frustum;
use crate::geometry::Aabb;
use crate::settings::Settings;

/// One map, or one cascade.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Layer {
    /// From the frustum's relative space to the map's clip space.
    pub clip_from_relative: DMat4,
    /// The view depths, in world units, of the receivers that read this layer.
    pub depths: [f64; 2],
    /// The view depth from which it fades into the next layer, which covers that band too.
    pub fade_start: f64,
}

/// The layers of a view's scene map.
#[derive(Debug, Clone, Default)]
pub(crate) struct Maps {
    /// Nearest first. Empty if the camera sees nothing of the scene's bounds.
    pub layers: Vec<Layer>,
    /// The view depth, in world units, at which the last layer ends.
    pub distance: f64,
    /// Whether receivers may lie beyond `distance`, so that the last layer must fade out.
    pub fades: bool,
    /// Whether a warp was given up for the uniform map.
    pub fell_back: bool,
}

/// Fits the maps of the view's technique. Techniques that have no map of their own get cascades.
pub(crate) fn fit(
    _frustum: &Frustum,
    _light_from_world: DMat3,
    _bounds: Option<Aabb>,
    _settings: &Settings,
    _units_per_metre: f64,
) -> Maps {
    Maps::default()
}
