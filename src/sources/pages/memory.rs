//! What the CPU remembers of the pages: whether any can be kept, and whether keeping them is any use.

use glam::DMat3;

use super::geometry;
use crate::view::Viewpoint;

/// All that a page's texels depend on, apart from the casters.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Basis {
    light_from_world: DMat3,
    border: u32,
    mesh_error: f32,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Memory {
    basis: Option<Basis>,
    /// A bit for each of the last eight frames in which the sun turned.
    turns: u8,
    /// Whether the latest frame has the basis of the one before.
    pub is_steady: bool,
    /// Whether the sun keeps turning. It starts with two turns in four frames and ends after eight
    /// without one, so that neither a single step nor a single pause changes the shadows' look.
    pub in_haste: bool,
}

impl Memory {
    /// After one more frame.
    pub fn after(self, viewpoint: &Viewpoint) -> Self {
        let Viewpoint { light_from_world, settings, .. } = *viewpoint;
        let (border, mesh_error) = (geometry::border(viewpoint), settings.mesh_error);
        let basis = Some(Basis { light_from_world, border, mesh_error });
        let turned = self.basis.is_some_and(|last| last.light_from_world != light_from_world);
        let turns = self.turns << 1 | u8::from(turned);
        let in_haste = (turns & 0xf).count_ones() >= 2 || (self.in_haste && turns != 0);
        Self { basis, turns, is_steady: basis == self.basis, in_haste }
    }
}
