//! Chooses the levels of detail, and builds the indirect draws of every target.

use super::{Job, groups};
use crate::error::Result;
use crate::gpu::{Recorder, shader};

pub(crate) fn build(rec: &mut Recorder<'_>, job: Job<'_>) -> Result<()> {
    let Job { store, work, setup } = job;
    let view = work.view.uniform();
    let casters = store.records.buffer.input();
    let parts = store.models.parts.buffer.input();
    let meshes = store.meshes.records.buffer.input();

    let select = [
        view,
        casters,
        parts,
        meshes,
        work.fits.output(),
        work.tiles.output(),
        work.tolerances.output(),
        work.instance_counts.output(),
        work.counters.output(),
        work.found.output(),
    ];
    rec.dispatch("select", shader!("select.comp"), &select, job.item_groups())?;

    let draws = [
        view,
        store.meshes.templates.buffer.input(),
        work.instance_counts.output(),
        work.commands.output(),
        work.counters.output(),
    ];
    let commands = setup.view.targets * setup.view.commands;
    rec.dispatch("draws", shader!("draws.comp"), &draws, groups(commands))?;

    let emit = [
        view,
        casters,
        parts,
        meshes,
        work.fits.input(),
        work.tolerances.input(),
        work.instance_counts.output(),
        work.instances.output(),
    ];
    rec.dispatch("emit", shader!("emit.comp"), &emit, job.item_groups())
}
