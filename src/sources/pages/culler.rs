//! Pairs the casters' clusters with the pages that are due, within the frame's budget of instances.

use ash::vk::BufferUsageFlags as Usage;

use super::geometry::Slots;
use super::layout::{
    ANTUMBRA_SLOT_DRAWN, ANTUMBRA_SLOT_DUE, ANTUMBRA_SLOT_REFUSED, Job, JobHead, KIND, MAX_JOBS,
};
use super::shared::{OWNER, Shared, storage};
use crate::draw::{ClusterList, Indirect, Program};
use crate::error::Result;
use crate::gpu::{Buffer, Groups, Recorder, shader};
use crate::view::Inputs;

/// Instances for the clusters near the camera, which lie over many pages each.
const SPARE_INSTANCES: u64 = 1 << 18;
/// Beyond this many, the budget grows only with the casters' parts. Most of so many clusters are far
/// away, where coarser levels of detail stand in for them.
const USUAL_INSTANCES: u64 = 1 << 21;

pub(super) struct Culler {
    list: ClusterList,
    work: Buffer,
}

impl Culler {
    pub fn new(program: &'static Program) -> Self {
        let work = storage("work").also(Usage::INDIRECT_BUFFER);
        Self { list: ClusterList::new(OWNER, program), work }
    }

    /// Empties the draw list. It has room for every cluster to be drawn twice, and some to spare.
    pub fn reset(
        &mut self,
        rec: &mut Recorder<'_>,
        inputs: Inputs<'_>,
        slots: Slots,
    ) -> Result<Indirect> {
        let (census, kinds) = (&inputs.scene.census, inputs.viewpoint.counted_as(&[KIND]));
        let [parts, placed] = [census.parts, census.clusters].map(|all| all.wide(kinds));
        let clusters = placed + inputs.scene.meshes.clusters.values().len() as u64;
        let wanted = (2 * clusters).min(USUAL_INSTANCES).max(2 * parts) + SPARE_INSTANCES;
        self.list.reset(rec, inputs, kinds, wanted.min(clusters * u64::from(slots.count())))
    }

    pub fn record(
        &mut self,
        rec: &mut Recorder<'_>,
        inputs @ Inputs { scene, checks, .. }: Inputs<'_>,
        shared: &Shared,
        indirect: &Indirect,
    ) -> Result<()> {
        let Shared { plan, pages, holders, .. } = shared;
        let work = &mut self.work;
        work.reserve_after::<(JobHead, [Job; MAX_JOBS]), u32>(rec.device, scene.slots())?;
        let none = [0, 1, 1];
        rec.update(work, &JobHead { groups: none, count: 0, refused_groups: none, padding: 0 });
        let parts =
            [scene.records.input(), scene.models.parts.input(), scene.meshes.records.input()];
        let placed = [checks.placements.input(), checks.boxes.input()];

        let view = [checks.volume.uniform(), checks.sun_axes.uniform(), plan.input()];
        let own = [&view[..], &parts, &placed, &[checks.outcomes.output(), work.output()]].concat();
        let pass = ("split", shader!("sources/pages/split.comp"));
        shared.dispatch(rec, pass, &own, &KIND, Groups::each(scene.slots()))?;

        let own = [
            &[checks.sun_axes.uniform(), plan.uniform()][..],
            &parts,
            &[scene.meshes.clusters.input()],
            &placed,
            &[work.input(), holders.input(), pages.output()],
            &self.list.outputs(indirect),
        ]
        .concat();
        let cull = |rec: &mut Recorder<'_>, name, state: u32, arguments: usize| {
            let groups =
                Groups::Indirect(work.part(arguments as u64, size_of::<[u32; 3]>() as u64));
            shared.dispatch(rec, (name, shader!("sources/pages/cull.comp")), &own, &state, groups)
        };
        cull(rec, "cull", ANTUMBRA_SLOT_DUE, 0)?;
        let pass = ("grant", shader!("sources/pages/grant.comp"));
        shared.dispatch(
            rec,
            pass,
            &[plan.output(), pages.output(), work.output()],
            &(),
            Groups::ONE,
        )?;
        cull(rec, "refuse", ANTUMBRA_SLOT_REFUSED, std::mem::offset_of!(JobHead, refused_groups))?;
        self.list.allot(rec, inputs, indirect)?;
        cull(rec, "emit", ANTUMBRA_SLOT_DRAWN, 0)
    }
}
