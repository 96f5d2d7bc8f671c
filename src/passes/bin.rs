//! The grid across the light, through which a point finds the shadows over it.

use super::{Job, groups};
use crate::error::Result;
use crate::gpu::{Recorder, Shader, shader};

/// Enters the tiles, for receivers.
pub(crate) fn tiles(rec: &mut Recorder<'_>, job: Job<'_>) -> Result<()> {
    bin(rec, job, "bin", shader!("bin.comp"))
}

/// Enters every shadow in view, for the survey.
pub(super) fn columns(rec: &mut Recorder<'_>, job: Job<'_>) -> Result<()> {
    bin(rec, job, "bin columns", shader!("bin.columns.comp"))
}

fn bin(
    rec: &mut Recorder<'_>,
    Job { work, setup, .. }: Job<'_>,
    name: &'static str,
    shader: Shader<'static>,
) -> Result<()> {
    let bindings = [
        work.view.uniform(),
        work.fits.input(),
        work.tiles.input(),
        work.counters.input(),
        work.grid.output(),
        work.found.output(),
    ];
    rec.dispatch(name, shader, &bindings, groups(setup.view.lookup.caster_slots))
}

/// Only the buckets need it: an entry is written before anything leads to it.
pub(super) fn empty_grid(rec: &mut Recorder<'_>, Job { work, setup, .. }: Job<'_>) {
    rec.zero(&work.grid, 4 * (u64::from(setup.view.lookup.bucket_mask) + 1));
    rec.zero(&work.found, work.found.range().range);
}
