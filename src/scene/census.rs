//! Sums over all casters, kept as they change so that no frame has to visit them.

use super::layout::{CASTER_SELF_SHADOW, Caster, KIND_SELF, KINDS};
use crate::error::{Result, require};
use crate::gpu::Device;
use crate::limits;

/// The largest element of a buffer that has one for each request, and of one that has one for each
/// part of a request.
const REQUEST_BYTES: u64 = 80;
const INSTANCE_BYTES: u64 = 16;

/// A set of kinds. A kind is the code of a [`Method`](crate::Method), or [`KIND_SELF`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Kinds(u32);

impl Kinds {
    const ALL: Self = Self(u32::MAX);

    #[must_use]
    pub fn with(self, kind: u32) -> Self {
        Self(self.0 | 1 << kind)
    }

    /// Its method as the host gave it, and its self-shadow.
    pub(super) fn of(caster: &Caster) -> Self {
        let own = Self::default().with(caster.method);
        if caster.flags & CASTER_SELF_SHADOW != 0 { own.with(KIND_SELF) } else { own }
    }

    fn iter(self) -> impl Iterator<Item = usize> {
        (0..KINDS).filter(move |kind| self.0 >> kind & 1 != 0)
    }
}

/// A count for each kind.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct ByKind([u32; KINDS]);

impl ByKind {
    pub fn of(&self, kinds: Kinds) -> u32 {
        kinds.iter().map(|kind| self.0[kind]).sum()
    }

    pub fn total(&self) -> u32 {
        self.of(Kinds::ALL)
    }

    pub(super) fn count(&mut self, kinds: Kinds, change: i32) {
        kinds.iter().for_each(|kind| self.0[kind] = self.0[kind].wrapping_add_signed(change));
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.0.iter_mut().zip(other.0).for_each(|(own, other)| *own += other);
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Census {
    pub casters: ByKind,
    pub parts: ByKind,
    /// At full detail.
    pub triangles: u64,
}

impl Census {
    /// Counts a caster of so many triangles in with a `change` of 1, or out with -1.
    pub(super) fn count(&mut self, caster: &Caster, triangles: u64, change: i32) {
        self.casters.count(Kinds::of(caster), change);
        self.parts.count(Kinds::of(caster), change * caster.part_count as i32);
        self.triangles = self.triangles.wrapping_add_signed(i64::from(change) * triangles as i64);
    }

    /// Fails unless every view could still be drawn, by any technique, with `new` in place of `old`.
    pub(super) fn check_room(
        mut self,
        device: &Device,
        old: Option<&Caster>,
        new: &Caster,
    ) -> Result<()> {
        old.inspect(|old| self.count(old, 0, -1));
        self.count(new, 0, 1);
        let (shadows, limit) = (self.casters.total(), device.largest_binding() / REQUEST_BYTES);
        require!(
            u64::from(shadows) <= limit,
            LimitExceeded,
            "there would be {shadows} casters and self-shadows; the limit on this device is {limit}"
        );
        // A draw list rounds its parts up to a multiple of 64.
        let limit =
            (device.largest_binding() / INSTANCE_BYTES / 64 * 64).min(limits::SCENE_PARTS as u64);
        let parts = self.parts.total();
        require!(
            u64::from(parts) <= limit,
            LimitExceeded,
            "the casters would have {parts} parts in all, counting those with a self-shadow twice; the \
             limit on this device is {limit}"
        );
        Ok(())
    }
}
