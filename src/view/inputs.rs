//! All that a source is given.

use super::checks::Checks;
use super::lamps::Lamps;
use super::viewpoint::Viewpoint;
use crate::gpu::Blanks;
use crate::scene::Scene;

/// A view in one frame, once its casters have been checked.
#[derive(Clone, Copy)]
pub(crate) struct Inputs<'a> {
    pub scene: &'a Scene,
    pub viewpoint: &'a Viewpoint,
    pub checks: &'a Checks,
    /// Of no use while the scene has no lights.
    pub lamps: &'a Lamps,
    pub blanks: &'a Blanks,
    /// Whether the view's images hold all that its last dispatches planned, and the host wants that kept.
    pub may_keep: bool,
}

impl Inputs<'_> {
    /// The most requests of these kinds that the view can make.
    pub fn budget(&self, kinds: &[u32]) -> u32 {
        self.scene.census.casters.of(self.viewpoint.counted_as(kinds))
    }
}
