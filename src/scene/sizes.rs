//! A bound on the casters' sizes, by which a view knows that none is large and needs no source for them.
//!
//! `is_large` in `shaders/view/check.comp` decides for each caster. The bound here is never below what
//! that measures. It is made of maxima that only rise, since lowering one would mean visiting every caster.

use glam::{Mat3, Vec3};

use super::layout::{CASTER_FIXED_BOUNDS, CASTER_SELF_SHADOW, Caster, HOST_BIT, Rows};
use crate::gpu::NONE;
use crate::mesh::{Extent, Shape};

/// At least the most that a transform lengthens any vector, and exactly that unless it shears.
fn stretch_of(rows: &Rows) -> f32 {
    let linear = Mat3::from_cols_array_2d(&rows.map(|[x, y, z, _]| [x, y, z]));
    // No eigenvalue is above the greatest sum of a row's magnitudes.
    ((linear * linear.transpose()).abs() * Vec3::ONE).max_element().sqrt()
}

/// The most that any pose has done to a point.
#[derive(Debug)]
pub(super) struct Motion {
    stretch: f32,
    shift: f32,
    morph_weight: f32,
}

impl Default for Motion {
    fn default() -> Self {
        Self { stretch: 1.0, shift: 0.0, morph_weight: 0.0 }
    }
}

impl Motion {
    pub fn note_joint(&mut self, rows: &Rows) {
        self.stretch = self.stretch.max(stretch_of(rows));
        self.shift = self.shift.max(Vec3::from(rows.map(|row| row[3])).length());
    }

    pub fn note_weights(&mut self, weights: &[f32]) {
        self.morph_weight =
            weights.iter().fold(self.morph_weight, |most, weight| most.max(weight.abs()));
    }
}

/// The room that a list of parts takes in bind space.
#[derive(Debug, Clone, Copy)]
pub(super) struct Bulk {
    extent: Extent,
    /// How far morph targets with weights of 1 can move a part's box.
    morph_offset: f32,
}

impl Bulk {
    pub const NONE: Self = Self { extent: Extent::EMPTY, morph_offset: 0.0 };

    /// At least the longest side of its box, under a transform.
    pub fn side(&self, transform: &Rows) -> f32 {
        stretch_of(transform) * 2.0 * self.extent.radius().max_element()
    }

    pub fn add(&mut self, shape: &Shape) {
        for extent in shape.joints.iter().filter(|joint| !joint.is_empty()).chain([&shape.whole]) {
            self.extent.add(extent.low);
            self.extent.add(extent.high);
        }
        self.morph_offset = self.morph_offset.max(shape.morphs.iter().map(farthest).sum());
    }
}

/// From the origin to a box's farthest corner.
fn farthest(extent: &Extent) -> f32 {
    extent.low.abs().max(extent.high.abs()).length()
}

/// The greatest of each length among the casters of one habit, in world units.
#[derive(Debug, Default)]
pub(super) struct Sizes {
    rigid_side: f32,
    posed_radius: f32,
    posed_stretch: f32,
    morph_offset: f32,
    /// Whether one of them is placed or posed by the host's buffers, which the CPU cannot read.
    unknown: bool,
}

impl Sizes {
    pub fn note(&mut self, caster: &Caster, bulk: &Bulk, transform: &Rows) {
        if caster.flags & CASTER_SELF_SHADOW != 0 {
            return;
        }
        let posed = caster.first_joint != NONE;
        self.unknown |= caster.transform != NONE || (posed && caster.first_joint >= HOST_BIT);
        let fixed = Extent { low: -Vec3::from(caster.extent), high: caster.extent.into() };
        let extent = if caster.flags & CASTER_FIXED_BOUNDS != 0 { &fixed } else { &bulk.extent };
        let stretch = stretch_of(transform);
        self.morph_offset = self.morph_offset.max(stretch * bulk.morph_offset);
        if posed {
            self.posed_radius = self.posed_radius.max(stretch * farthest(extent));
            self.posed_stretch = self.posed_stretch.max(stretch);
        } else {
            self.rigid_side = self.rigid_side.max(stretch * 2.0 * extent.radius().max_element());
        }
    }

    pub fn may_be_large(&self, motion: &Motion, large_caster: f32) -> bool {
        const ROUNDING: f32 = 1.001;
        let morphed = self.morph_offset * motion.morph_weight;
        let rigid = self.rigid_side + 2.0 * morphed;
        let posed = 2.0
            * ((self.posed_radius + morphed) * motion.stretch + self.posed_stretch * motion.shift);
        // Stated so that an overflow to NaN counts as large.
        let small = rigid * ROUNDING <= large_caster && posed * ROUNDING <= 4.0 * large_caster;
        self.unknown || !small
    }
}
