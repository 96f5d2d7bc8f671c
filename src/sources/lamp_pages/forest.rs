//! Grows each face's quadtree, and finds how coarse the leaves must be to fit the pool.

use super::layout::{ANTUMBRA_FACES, LampChoice, SKYLINE_SIDE, SPLITS};
use super::shared::{Shared, storage};
use crate::error::Result;
use crate::gpu::{Buffer, Groups, Journal, Recorder, shader};
use crate::view::Inputs;

pub(super) struct Forest {
    pub skylines: Buffer,
    pub choice: Buffer,
    has_chosen: Journal<bool>,
}

impl Forest {
    pub fn new() -> Self {
        let [skylines, choice] = ["skylines", "choice"].map(storage);
        Self { skylines, choice, has_chosen: Journal::default() }
    }

    pub fn record(
        &mut self,
        rec: &mut Recorder<'_>,
        Inputs { viewpoint, checks, lamps, .. }: Inputs<'_>,
        shared: &Shared,
    ) -> Result<()> {
        let Self { skylines, choice, has_chosen } = self;
        let Shared { slots, plan, nodes, .. } = shared;
        let cells = viewpoint.lamps.slots * (ANTUMBRA_FACES * SKYLINE_SIDE.pow(2) + 3);
        skylines.reserve::<u32>(rec.device, cells)?;
        choice.reserve::<LampChoice>(rec.device, 1)?;
        rec.zero(skylines.whole());
        if !has_chosen.get() {
            rec.zero(choice.whole());
            has_chosen.set(rec, true);
        }
        let (volume, all) = (checks.volume.uniform(), lamps.lamps.input());

        let own = [
            volume,
            lamps.pairs.input(),
            all,
            lamps.subjects.input(),
            skylines.output(),
            plan.output(),
        ];
        let pass = ("skyline", shader!("sources/lamp_pages/skyline.comp"));
        shared.dispatch(rec, pass, &own, &(), Groups::Indirect(lamps.pairs.whole()))?;

        let own =
            [volume, checks.detail.uniform(), all, skylines.input(), nodes.output(), plan.output()];
        let pass = ("plant", shader!("sources/lamp_pages/plant.comp"));
        shared.dispatch(rec, pass, &own, &(), Groups::each(slots.faces()))?;
        for round in 0..SPLITS as u32 {
            let size = size_of::<[u32; 4]>() as u64;
            let groups = Groups::Indirect(plan.part(u64::from(round) * size, size));
            let pass = ("refine", shader!("sources/lamp_pages/refine.comp"));
            shared.dispatch(rec, pass, &own, &round, groups)?;
        }

        let pass = ("coarsen", shader!("sources/lamp_pages/coarsen.comp"));
        shared.dispatch(rec, pass, &[choice.output(), plan.output()], &(), Groups::ONE)
    }
}
