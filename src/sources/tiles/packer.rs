//! Sizes each request's tile, and finds it a spot in the atlas. `shaders/sources/tiles/packing.glsl`
//! explains how.

use bytemuck::pod_read_unaligned;

use super::layout::{CANDIDATES, CLASSES, Packing, Spot, TileCounters, Tiling, Want};
use crate::error::Result;
use crate::gpu::{Buffer, Groups, Recorder, shader};
use crate::stats::Stats;
use crate::view::{Inputs, Requests, Tally};

pub(super) struct Packer {
    /// These three are by request. A size is given under each candidate.
    wants: Buffer,
    sizes: Buffer,
    pub spots: Buffer,
    /// For each class and each group of requests: its length of strip, and where that starts.
    shares: Buffer,
    starts: Buffer,
    packing: Buffer,
    pub counters: Buffer,
}

impl Packer {
    pub fn new(owner: &'static str) -> Self {
        let storage = |name| Buffer::storage(name).of(owner);
        Self {
            wants: storage("wants"),
            sizes: storage("sizes"),
            spots: storage("spots"),
            shares: storage("shares"),
            starts: storage("starts"),
            packing: storage("packing"),
            counters: storage("counters"),
        }
    }

    /// Empties it, with room for so many requests.
    pub fn reset(&mut self, rec: &mut Recorder<'_>, budget: u32) -> Result<()> {
        let (device, groups) = (rec.device, Groups::count(budget));
        self.wants.reserve::<Want>(device, budget)?;
        self.sizes.reserve::<[u32; CANDIDATES]>(device, budget)?;
        self.spots.reserve::<Spot>(device, budget)?;
        self.shares.reserve::<[[u32; CLASSES]; CANDIDATES]>(device, groups)?;
        self.starts.reserve::<[u32; CLASSES]>(device, groups)?;
        self.packing.reserve::<Packing>(device, 1)?;
        self.counters.reserve::<TileCounters>(device, 1)?;
        rec.zero(self.packing.whole());
        rec.zero(self.counters.whole());
        Ok(())
    }

    pub fn pack(
        &self,
        rec: &mut Recorder<'_>,
        Inputs { scene, checks, .. }: Inputs<'_>,
        requests: &Requests,
        tiling: &Tiling,
    ) -> Result<()> {
        let Self { wants, sizes, spots, shares, starts, packing, counters } = self;
        let (each, fits, requests) = (requests.groups(), requests.fits.input(), requests.input());

        let (detail, casters) = (checks.detail.uniform(), scene.records.input());
        let bindings = [detail, requests, casters, fits, wants.output(), packing.output()];
        rec.dispatch("size", shader!("sources/tiles/size.comp"), &bindings, tiling, each)?;

        let bindings =
            [requests, fits, wants.input(), packing.output(), sizes.output(), shares.output()];
        rec.dispatch("budget", shader!("sources/tiles/budget.comp"), &bindings, tiling, each)?;

        let bindings = [packing.output(), counters.output()];
        rec.dispatch("plan", shader!("sources/tiles/plan.comp"), &bindings, tiling, Groups::ONE)?;

        let bindings = [requests, packing.input(), shares.input(), starts.output()];
        let classes = Groups::Direct([CLASSES as u32, 1]);
        rec.dispatch("scan", shader!("sources/tiles/scan.comp"), &bindings, tiling, classes)?;

        let bindings = [
            requests,
            fits,
            wants.input(),
            packing.input(),
            sizes.input(),
            starts.input(),
            spots.output(),
            counters.output(),
        ];
        rec.dispatch("place", shader!("sources/tiles/place.comp"), &bindings, tiling, each)
    }

    pub fn tally(&self) -> Tally {
        let add = |bytes: &[u8], stats: &mut Stats| {
            let counters: TileCounters = pod_read_unaligned(bytes);
            (stats.tiles, stats.self_tiles) = (counters.tiles, counters.self_tiles);
            stats.tile_texels = counters.tile_texels.into();
            stats.used_texels = counters.used_texels.into();
            stats.coarsening = (counters.coarsening as f32 / 4.0).exp2();
        };
        Tally { slice: self.counters.first::<TileCounters>(1), add }
    }
}
