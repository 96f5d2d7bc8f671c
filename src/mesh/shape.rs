//! The boxes that bound a mesh in any pose.

use glam::Vec3;

use crate::geometry::Aabb;

/// A box that may hold nothing yet.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Extent {
    pub low: Vec3,
    pub high: Vec3,
}

impl Extent {
    pub const EMPTY: Self = Self { low: Vec3::INFINITY, high: Vec3::NEG_INFINITY };

    pub fn add(&mut self, point: Vec3) {
        (self.low, self.high) = (self.low.min(point), self.high.max(point));
    }

    pub fn is_empty(&self) -> bool {
        self.low.x > self.high.x
    }

    pub fn centre(&self) -> Vec3 {
        0.5 * (self.low + self.high)
    }

    pub fn radius(&self) -> Vec3 {
        0.5 * (self.high - self.low)
    }
}

impl From<Aabb> for Extent {
    fn from(aabb: Aabb) -> Self {
        Self { low: aabb.min.into(), high: aabb.max.into() }
    }
}

/// What a caster's dynamic bounds are joined from.
#[derive(Debug, Clone)]
pub(crate) struct Shape {
    pub whole: Extent,
    /// Around the vertices that each joint moves. Empty without a skin.
    pub joints: Vec<Extent>,
    /// Around each morph target's offsets.
    pub morphs: Vec<Extent>,
    /// A vertex that uses the last joint, for error messages.
    pub last_joint_vertex: Option<usize>,
}
