//! Fits the tiles into the atlas. `shaders/packing.glsl` explains how.

use super::Job;
use crate::error::Result;
use crate::gpu::{Recorder, shader};
use crate::layout::CLASSES;

pub(crate) fn pack(rec: &mut Recorder<'_>, job: Job<'_>) -> Result<()> {
    let (work, view) = (job.work, job.work.view.uniform());

    let budget =
        [view, work.fits.input(), work.packing.output(), work.sizes.output(), work.shares.output()];
    rec.dispatch("budget", shader!("budget.comp"), &budget, job.item_groups())?;

    let plan = [view, work.packing.output(), work.counters.output()];
    rec.dispatch("plan", shader!("plan.comp"), &plan, [1, 1])?;

    let scan = [view, work.packing.input(), work.shares.output()];
    rec.dispatch("scan", shader!("scan.comp"), &scan, [CLASSES as u32, 1])?;

    let place = [
        view,
        work.packing.input(),
        work.sizes.input(),
        work.shares.input(),
        work.fits.output(),
        work.tiles.output(),
        work.placements.output(),
        work.counters.output(),
    ];
    rec.dispatch("place", shader!("place.comp"), &place, job.item_groups())
}
