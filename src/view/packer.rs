//! Sizes each request's tile, and finds it a spot in the atlas. `shaders/view/packer/packing.glsl`
//! explains how.

use bytemuck::pod_read_unaligned;

use super::layout::{AtlasRules, CANDIDATES, CLASSES, Packing, Spot, TileCounters, Want};
use super::tally::Tally;
use crate::error::Result;
use crate::gpu::{Binding, Buffer, Groups, Recorder, shader};
use crate::scene::Scene;
use crate::stats::Stats;

pub(crate) struct Packer {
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

    /// `requests` start with the arguments of their dispatch.
    pub fn pack(
        &self,
        rec: &mut Recorder<'_>,
        scene: &Scene,
        (requests, fits): (&Buffer, &Buffer),
        detail: Binding,
        rules: &AtlasRules,
    ) -> Result<()> {
        let Self { wants, sizes, spots, shares, starts, packing, counters } = self;
        let (each, fits, requests) =
            (Groups::Indirect(requests.whole()), fits.input(), requests.input());

        let casters = scene.records.input();
        let bindings = [detail, requests, casters, fits, wants.output(), packing.output()];
        rec.dispatch("size", shader!("view/packer/size.comp"), &bindings, rules, each)?;

        let bindings =
            [requests, fits, wants.input(), packing.output(), sizes.output(), shares.output()];
        rec.dispatch("budget", shader!("view/packer/budget.comp"), &bindings, rules, each)?;

        let bindings = [packing.output(), counters.output()];
        rec.dispatch("plan", shader!("view/packer/plan.comp"), &bindings, rules, Groups::ONE)?;

        let bindings = [requests, packing.input(), shares.input(), starts.output()];
        let classes = Groups::Direct([CLASSES as u32, 1]);
        rec.dispatch("scan", shader!("view/packer/scan.comp"), &bindings, rules, classes)?;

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
        rec.dispatch("place", shader!("view/packer/place.comp"), &bindings, rules, each)
    }

    /// `add` reads the counters by [`TileCounters::add_to`].
    pub fn tally(&self, add: fn(&[u8], &mut Stats)) -> Tally {
        Tally { slice: self.counters.first::<TileCounters>(1), add }
    }
}

impl TileCounters {
    /// Adds what all atlases have in common to the statistics, and returns the counters.
    pub fn add_to(bytes: &[u8], stats: &mut Stats) -> Self {
        let counters: Self = pod_read_unaligned(bytes);
        stats.tile_texels += u64::from(counters.tile_texels);
        stats.used_texels += u64::from(counters.used_texels);
        stats.coarsening = stats.coarsening.max((counters.coarsening as f32 / 4.0).exp2());
        counters
    }
}
