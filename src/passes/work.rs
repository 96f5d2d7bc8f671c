//! A view's buffers. Only the GPU touches them, so one set serves every frame in flight.

use std::sync::Arc;

use ash::vk::BufferUsageFlags as Usage;

use super::Job;
use super::setup::Setup;
use crate::casters::Store;
use crate::error::Result;
use crate::gpu::{Buffer, Device, Recorder};
use crate::layout::{self, ANTUMBRA_CELLS, CANDIDATES, CLASSES};

pub(crate) struct Work {
    pub view: Buffer,
    pub found: Buffer,
    pub counters: Buffer,
    pub fits: Buffer,
    pub tiles: Buffer,
    pub placements: Buffer,
    pub grid: Buffer,
    pub packing: Buffer,
    pub sizes: Buffer,
    pub shares: Buffer,
    pub tolerances: Buffer,
    pub instance_counts: Buffer,
    pub commands: Buffer,
    pub instances: Buffer,
}

impl Work {
    pub fn new() -> Self {
        let storage_and = |name, usage| Buffer::on_device(name, Usage::STORAGE_BUFFER | usage);
        Self {
            view: Buffer::on_device("view", Usage::UNIFORM_BUFFER),
            found: storage_and("grid and projector parameters", Usage::UNIFORM_BUFFER),
            counters: Buffer::storage("counters"),
            fits: Buffer::storage("fits"),
            tiles: Buffer::storage("tiles"),
            placements: Buffer::storage("placements"),
            grid: Buffer::storage("grid"),
            packing: Buffer::storage("packing"),
            sizes: Buffer::storage("tile sizes"),
            shares: Buffer::storage("strip shares"),
            tolerances: Buffer::storage("mesh tolerances"),
            instance_counts: Buffer::storage("instance counts"),
            commands: storage_and("draw commands", Usage::INDIRECT_BUFFER),
            instances: storage_and("instances", Usage::VERTEX_BUFFER),
        }
    }

    /// Makes room for the worst that the GPU can decide, since nothing is read back to size it.
    pub fn reserve(&mut self, device: &Arc<Device>, store: &Store, setup: &Setup) -> Result<()> {
        let lookup = &setup.view.lookup;
        let (slots, items) = (lookup.caster_slots as usize, lookup.tile_count as usize);
        let packed = if setup.uses.tiles { items.max(1) } else { 0 };
        let gridded = if lookup.bucket_mask != 0 { slots } else { 0 };
        let commands = setup.view.targets as usize * setup.view.commands as usize;
        let layers = if setup.uses.maps { setup.map_layers as usize } else { 1 };
        let draws_of_a_part = layers + usize::from(items > slots);
        let groups = packed.div_ceil(layout::GROUP_SIZE as usize);

        self.view.reserve::<layout::View>(device, 1)?;
        self.found.reserve::<layout::AntumbraFound>(device, 1)?;
        self.counters.reserve::<layout::Counters>(device, 1)?;
        self.fits.reserve::<layout::Fit>(device, items)?;
        self.tiles.reserve::<layout::AntumbraTile>(device, items)?;
        self.placements.reserve::<layout::Placement>(device, items)?;
        let buckets = lookup.bucket_mask as usize + 1;
        self.grid.reserve::<u32>(device, buckets + gridded * ANTUMBRA_CELLS)?;
        self.packing.reserve::<layout::Packing>(device, 1)?;
        self.sizes.reserve::<[u32; CANDIDATES]>(device, packed)?;
        self.shares.reserve::<[u32; CANDIDATES * CLASSES]>(device, groups)?;
        self.tolerances.reserve::<[f32; 4]>(device, items)?;
        self.instance_counts.reserve::<u32>(device, commands)?;
        self.commands.reserve::<layout::Command>(device, commands)?;
        self.instances
            .reserve::<[u32; 4]>(device, store.totals.parts as usize * draws_of_a_part)?;
        Ok(())
    }
}

/// Writes the view's uniforms, and zeroes all that the passes count into.
pub(crate) fn reset(rec: &mut Recorder<'_>, job: Job<'_>) {
    let Job { work, setup, .. } = job;
    rec.pass("reset", |rec| {
        rec.update(&work.view, bytemuck::bytes_of(&setup.view));
        for buffer in [&work.counters, &work.packing, &work.instance_counts] {
            rec.zero(buffer, buffer.range().range);
        }
        super::bin::empty_grid(rec, job);
    });
}
