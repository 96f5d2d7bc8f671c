//! Gives each wanted page a slot, and tells receivers where the pages are.

use super::geometry;
use super::layout::{AntumbraPageEntry, AntumbraPageLookup};
use super::shared::{Shared, storage};
use crate::error::Result;
use crate::gpu::{Buffer, Groups, Recorder, shader};

pub(super) struct Pool {
    /// For each group of candidates: how many wait for a slot, and where those start among the spares.
    shares: Buffer,
    starts: Buffer,
    spares: Buffer,
    /// These two are for receivers.
    pub table: Buffer,
    pub lookup: Buffer,
}

impl Pool {
    pub fn new() -> Self {
        let [shares, starts, spares] = ["shares", "starts", "spares"].map(storage);
        let lookup = storage("page lookup");
        Self { shares, starts, spares, table: storage("page table").shaded(), lookup }
    }

    /// Leaves the pages that are new in their slots as due.
    pub fn allocate(
        &mut self,
        rec: &mut Recorder<'_>,
        shared: &Shared,
        needs: &Buffer,
    ) -> Result<()> {
        let Self { shares, starts, spares, .. } = self;
        let Shared { slots, plan, pages, holders, .. } = shared;
        let (groups, each) = (Groups::count(slots.most_candidates()), shared.each_candidate());
        shares.reserve::<u32>(rec.device, groups)?;
        starts.reserve::<u32>(rec.device, groups)?;
        spares.reserve_after::<u32, u32>(rec.device, slots.count())?;

        let own = [plan.input(), needs.input(), holders.output(), pages.output(), shares.output()];
        shared.dispatch(rec, ("claim", shader!("sources/pages/claim.comp")), &own, &(), each)?;

        let own = [pages.input(), shares.input(), starts.output(), spares.output()];
        let pass = ("evict", shader!("sources/pages/evict.comp"));
        shared.dispatch(rec, pass, &own, &(), Groups::ONE)?;

        let own = [
            needs.input(),
            starts.input(),
            spares.input(),
            holders.output(),
            pages.output(),
            plan.output(),
        ];
        shared.dispatch(rec, ("allocate", shader!("sources/pages/allocate.comp")), &own, &(), each)
    }

    /// Writes what receivers read.
    pub fn publish(&mut self, rec: &mut Recorder<'_>, shared: &Shared) -> Result<()> {
        let Self { table, lookup, .. } = self;
        let Shared { slots, clipmap, plan, pages, occupied, holders, .. } = shared;
        table.reserve::<AntumbraPageEntry>(rec.device, slots.most_candidates())?;
        lookup.reserve::<AntumbraPageLookup>(rec.device, 1)?;
        rec.update(lookup, &geometry::lookup(clipmap, *slots));
        let own = [
            occupied.input(),
            holders.input(),
            pages.input(),
            plan.output(),
            table.output(),
            lookup.output(),
        ];
        let pass = ("table", shader!("sources/pages/table.comp"));
        shared.dispatch(rec, pass, &own, &(), shared.each_candidate())
    }
}
