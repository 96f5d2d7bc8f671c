//! Follows the casters from frame to frame, and frees the pages that no longer show them as they are.

use ash::vk::BufferUsageFlags as Usage;

use super::layout::{KIND, MAX_CHANGES, Resident, Track};
use super::shared::{Shared, storage};
use crate::error::Result;
use crate::gpu::{Buffer, Groups, KeptArray, Recorder, shader};
use crate::view::Inputs;

/// The arguments of a dispatch, and the number of changes.
type Head = [u32; 4];
const NO_CHANGES: Head = [0, 1, 1, 0];

pub(super) struct Tracker {
    /// By caster.
    residents: KeptArray<Resident>,
    changes: Buffer,
}

impl Tracker {
    pub fn new() -> Self {
        let changes = storage("changes").also(Usage::INDIRECT_BUFFER);
        Self { residents: KeptArray::new(storage("residents")), changes }
    }

    /// Leaves each candidate with its kept page, if it has one. `keeps` says whether any slot has a page.
    pub fn record(
        &mut self,
        rec: &mut Recorder<'_>,
        Inputs { scene, checks, blanks, .. }: Inputs<'_>,
        shared: &Shared,
        keeps: bool,
    ) -> Result<()> {
        let Self { residents, changes } = self;
        let Shared { demand, plan, pages, occupied, holders, .. } = shared;
        changes.reserve_after::<Head, [f32; 4]>(rec.device, MAX_CHANGES)?;
        rec.update(changes, &NO_CHANGES);
        residents.rewrite(rec, scene.slots(), |rec, residents, known_slots| {
            let own = [
                checks.sun_axes.uniform(),
                checks.histories.input(),
                checks.boxes.input(),
                residents,
                changes.output(),
                occupied.output(),
                demand.output(),
                scene.records.input(),
                scene.models.terms.input(),
                scene.poses.joints.input(),
                scene.host_joints.input(blanks),
                scene.poses.weights.input(),
            ];
            let host_joints = scene.host_joints.array;
            let track = Track { host_joints, kind: KIND, known_slots, keeps: keeps.into() };
            let groups = Groups::each(known_slots.max(scene.slots()));
            let pass = ("track", shader!("sources/pages/track.comp"));
            shared.dispatch(rec, pass, &own, &track, groups)
        })?;

        let pass = ("invalidate", shader!("sources/pages/invalidate.comp"));
        let each = Groups::Indirect(changes.whole());
        shared.dispatch(rec, pass, &[changes.input(), pages.output()], &(), each)?;

        let own = [
            changes.input(),
            demand.input(),
            pages.output(),
            holders.output(),
            plan.output(),
            checks.sun_axes.uniform(),
        ];
        let pass = ("recall", shader!("sources/pages/recall.comp"));
        shared.dispatch(rec, pass, &own, &(), Groups::each(shared.slots.count()))
    }
}
