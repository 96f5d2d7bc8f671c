//! Finds the clusters in each page that is due, within the frame's budget of instances.

use ash::vk::BufferUsageFlags as Usage;

use super::geometry::Slots;
use super::layout::{
    ANTUMBRA_LAMP_SLOT_DRAWN, ANTUMBRA_LAMP_SLOT_DUE, ANTUMBRA_LAMP_SLOT_REFUSED, LampJob,
    LampJobHead, MAX_LAMP_JOBS,
};
use super::shared::{OWNER, Shared, storage};
use crate::draw::{ClusterList, Indirect, Program};
use crate::error::Result;
use crate::gpu::{Buffer, Groups, Recorder, shader};
use crate::view::layout::Pair;
use crate::view::{Inputs, LampBudget};

/// Instances for the clusters near a lamp or the camera, which lie in many pages each.
const SPARE_INSTANCES: u64 = 1 << 19;
/// Beyond this many, the budget grows only with the casters' parts.
const USUAL_INSTANCES: u64 = 1 << 20;

pub(super) struct Culler {
    list: ClusterList,
    work: Buffer,
    /// By instance.
    pub destinations: Buffer,
}

impl Culler {
    pub fn new(program: &'static Program) -> Self {
        Self {
            list: ClusterList::new(OWNER, program),
            work: storage("work").also(Usage::INDIRECT_BUFFER),
            destinations: storage("destinations"),
        }
    }

    /// Empties the draw list. It has room for every cluster in a root and a page of each of its lamps.
    pub fn reset(
        &mut self,
        rec: &mut Recorder<'_>,
        inputs @ Inputs { scene, .. }: Inputs<'_>,
        slots: Slots,
    ) -> Result<Indirect> {
        let (census, kinds) = (&scene.census, LampBudget::paged());
        let [parts, placed] = [census.parts, census.clusters].map(|all| all.wide(kinds));
        let clusters = placed + scene.meshes.clusters.values().len() as u64;
        let usual = (2 * clusters * u64::from(scene.lights.crowding)).min(USUAL_INSTANCES);
        let wanted =
            (usual.max(2 * parts) + SPARE_INSTANCES).min(clusters * u64::from(slots.count()));
        let indirect = self.list.reset(rec, inputs, kinds, wanted)?;
        self.destinations.reserve::<[u32; 2]>(rec.device, indirect.capacity())?;
        Ok(indirect)
    }

    pub fn record(
        &mut self,
        rec: &mut Recorder<'_>,
        inputs @ Inputs { scene, viewpoint, lamps, .. }: Inputs<'_>,
        shared: &Shared,
        indirect: &Indirect,
    ) -> Result<()> {
        let Self { list, work, destinations } = self;
        let Shared { slots, plan, nodes, pages, .. } = shared;
        work.reserve_after::<(LampJobHead, [LampJob; MAX_LAMP_JOBS]), Pair>(
            rec.device,
            viewpoint.lamps.pairs,
        )?;
        let none = [0, 1, 1];
        rec.update(work, &LampJobHead { groups: none, jobs: 0, refused_groups: none, pairs: 0 });
        let parts = [
            lamps.lamps.input(),
            lamps.subjects.input(),
            scene.models.parts.input(),
            scene.meshes.records.input(),
        ];

        let own = [&[lamps.pairs.input()][..], &parts, &[nodes.input(), work.output()]].concat();
        let pass = ("split", shader!("sources/lamp_pages/split.comp"));
        shared.dispatch(rec, pass, &own, &(), Groups::Indirect(lamps.pairs.whole()))?;

        let read = [scene.meshes.clusters.input(), nodes.input(), work.input()];
        let own =
            [&parts[..], &read, &[pages.output(), destinations.output()], &list.outputs(indirect)]
                .concat();
        let cull = |rec: &mut Recorder<'_>, name, state: u32, arguments: usize| {
            let groups =
                Groups::Indirect(work.part(arguments as u64, size_of::<[u32; 3]>() as u64));
            shared.dispatch(
                rec,
                (name, shader!("sources/lamp_pages/cull.comp")),
                &own,
                &state,
                groups,
            )
        };
        cull(rec, "cull", ANTUMBRA_LAMP_SLOT_DUE, 0)?;
        for range @ [first, end] in [[0, slots.faces()], [slots.faces(), slots.count()]] {
            let pass = ("grant", shader!("sources/lamp_pages/grant.comp"));
            let own = [pages.output(), plan.output(), work.output()];
            shared.dispatch(rec, pass, &own, &range, Groups::each(end - first))?;
        }
        cull(
            rec,
            "refuse",
            ANTUMBRA_LAMP_SLOT_REFUSED,
            std::mem::offset_of!(LampJobHead, refused_groups),
        )?;
        list.allot(rec, inputs, indirect)?;
        cull(rec, "emit", ANTUMBRA_LAMP_SLOT_DRAWN, 0)
    }
}
