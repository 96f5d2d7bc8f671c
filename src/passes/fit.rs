//! Bounds, culling and the texel size that each shadow wants.

use super::Job;
use crate::error::Result;
use crate::frame::HostImage;
use crate::gpu::{Recorder, shader};

/// Bounds each caster in light space, and clips its shadow to the frustum.
pub(crate) fn fit(rec: &mut Recorder<'_>, job: Job<'_>) -> Result<()> {
    let Job { store, work, .. } = job;
    let bindings = [
        work.view.uniform(),
        store.records.buffer.input(),
        store.models.terms.buffer.input(),
        store.transforms.buffer.input(),
        store.host_binding(store.host_transforms),
        store.poses.joints.buffer.input(),
        store.host_binding(store.host_joints),
        store.poses.weights.buffer.input(),
        work.fits.output(),
        work.tiles.output(),
        work.placements.output(),
        work.counters.output(),
    ];
    rec.dispatch("fit", shader!("fit.comp"), &bindings, job.item_groups())
}

/// Finds the nearest pixel of the depth buffer under each shadow. Leaves the grid empty.
pub(crate) fn survey(rec: &mut Recorder<'_>, job: Job<'_>, depth_buffer: HostImage) -> Result<()> {
    let Job { work, setup, .. } = job;
    super::bin::columns(rec, job)?;
    let bindings = [
        work.view.uniform(),
        depth_buffer.binding(),
        work.found.uniform(),
        work.tiles.input(),
        work.grid.input(),
        work.fits.output(),
        work.counters.output(),
    ];
    let [left, top, width, height] = setup.view.viewport;
    let pixels = [left.fract() + width, top.fract() + height].map(|side| side.ceil() as u32);
    rec.dispatch("survey", shader!("survey.comp"), &bindings, pixels.map(|side| side.div_ceil(8)))?;
    super::bin::empty_grid(rec, job);
    Ok(())
}

/// Turns the distance at which each shadow is seen into a texel size.
pub(crate) fn size(rec: &mut Recorder<'_>, job: Job<'_>) -> Result<()> {
    let Job { store, work, .. } = job;
    let bindings = [
        work.view.uniform(),
        store.records.buffer.input(),
        work.fits.output(),
        work.packing.output(),
        work.counters.output(),
    ];
    rec.dispatch("size", shader!("size.comp"), &bindings, job.item_groups())
}
