//! What the CPU remembers of the pages: whether any can be kept, and whether keeping them is any use.

use glam::DMat3;

use super::layout::KIND;
use crate::settings::Settings;
use crate::view::{Inputs, Viewpoint};

/// While the sun keeps turning, every frame draws every page. Scenery of more triangles than this is then
/// drawn in haste.
const HASTY_TRIANGLES: u64 = 500_000;
/// In haste, texels are so many times as wide.
const HASTY_TEXEL: f32 = 2.0;
/// And a level of detail may be off by so many times as many of them.
const HASTY_MESH_ERROR: f32 = 1.5;

/// All that a page's texels depend on, apart from the casters.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Basis {
    light_from_world: DMat3,
    filter_radius: f32,
    mesh_error: f32,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Memory {
    basis: Option<Basis>,
    /// A bit for each of the last eight frames in which the sun turned.
    turns: u8,
    /// Whether the latest frame has the basis of the one before.
    pub is_steady: bool,
    /// It starts with two turns in four frames and ends after eight
    /// without one, so that neither a single step nor a single pause changes the shadows' look.
    in_haste: bool,
}

impl Memory {
    /// After one more frame.
    pub fn after(self, Inputs { scene, viewpoint, .. }: Inputs<'_>) -> Self {
        let Viewpoint { light_from_world, settings, .. } = *viewpoint;
        let turned = self.basis.is_some_and(|last| last.light_from_world != light_from_world);
        let turns = self.turns << 1 | u8::from(turned);
        let is_heavy = scene.census.triangles.wide(viewpoint.counted_as(&[KIND])) > HASTY_TRIANGLES;
        let in_haste =
            (is_heavy && (turns & 0xf).count_ones() >= 2) || (self.in_haste && turns != 0);
        let mesh_error = Self { in_haste, ..self }.mesh_error(&settings);
        let basis =
            Some(Basis { light_from_world, filter_radius: viewpoint.filter_radius(), mesh_error });
        Self { basis, turns, is_steady: basis == self.basis, in_haste }
    }

    /// How many times as wide as the settings ask the texels are.
    pub fn roughness(self) -> f32 {
        if self.in_haste { HASTY_TEXEL } else { 1.0 }
    }

    /// As the settings', for this frame.
    pub fn mesh_error(self, settings: &Settings) -> f32 {
        settings.mesh_error * if self.in_haste { HASTY_MESH_ERROR } else { 1.0 }
    }
}
