//! One view's state, and the order of its stages in a frame.

use ash::vk;

use super::readback::Readback;
use crate::draw::{Batches, CasterPipelines, PublishedDraws};
use crate::error::{Error, Result, require};
use crate::gpu::{Blanks, Journal, Recorder};
use crate::lookup::{Receivers, ViewBlock};
use crate::scene::{Kinds, Scene};
use crate::settings::Settings;
use crate::sources::tiles::PublishedTiles;
use crate::sources::{Products, Sources};
use crate::stats::Stats;
use crate::view::{Checks, Inputs, Inspection, Lamps, Tally, Viewpoint};

pub(super) struct View {
    pub settings: Settings,
    checks: Checks,
    lamps: Lamps,
    sources: Sources,
    block: ViewBlock,
    /// Whether its images were drawn after it was last computed. If not, nothing in them can be kept.
    is_whole: Journal<bool>,
    pub published_draws: PublishedDraws,
    pub published_tiles: PublishedTiles,
    /// Only in the frame in which it was computed.
    pub computed: Option<Computed>,
    /// These two are of the latest complete frame.
    pub stats: Option<Stats>,
    pub inspection: Option<Inspection>,
}

pub(super) struct Computed {
    pub viewpoint: Viewpoint,
    pub batches: Batches,
    pub products: Products,
    set: vk::DescriptorSet,
    /// Whether the images have been drawn.
    drawn: bool,
}

/// What all views share.
pub(super) struct Common<'a> {
    pub scene: &'a Scene,
    pub blanks: &'a Blanks,
    pub receivers: &'a Receivers,
    pub pipelines: &'a mut CasterPipelines,
}

impl View {
    pub fn new(settings: Settings) -> Self {
        Self {
            settings,
            checks: Checks::new(),
            lamps: Lamps::new(),
            sources: Sources::default(),
            block: ViewBlock::new(),
            is_whole: Journal::default(),
            published_draws: PublishedDraws::new(),
            published_tiles: PublishedTiles::new(),
            computed: None,
            stats: None,
            inspection: None,
        }
    }

    /// Within [`Recorder::rewrite`]: records all its dispatches.
    pub fn compute(
        &mut self,
        rec: &mut Recorder<'_>,
        Common { scene, blanks, receivers, pipelines }: Common<'_>,
        viewpoint: Viewpoint,
        readback: &mut Readback,
    ) -> Result<()> {
        let mut stats = Stats {
            casters: scene.casters.len() as u32,
            lights: scene.lights.count(),
            triangles_scene: scene.census.triangles.wide(Kinds::ALL),
            coarsening: 1.0,
            page_coarsening: 1.0,
            ..Stats::default()
        };
        let may_keep = *self.is_whole.get() && !viewpoint.frame.redraw;
        self.is_whole.set(rec, false);
        self.checks.record(rec, scene, &viewpoint, blanks)?;
        let lamp_tally = self.lamps.record(rec, scene, &viewpoint, &self.checks, blanks)?;
        let (checks, lamps) = (&self.checks, &self.lamps);
        let inputs = Inputs { scene, viewpoint: &viewpoint, checks, lamps, blanks, may_keep };
        let batches = pipelines.batches(rec, inputs)?;
        let products = self.sources.compute(rec, inputs, pipelines, &mut stats)?;
        let lists: Vec<_> = products.iter().filter_map(|product| product.list).collect();
        self.published_draws.build(rec, inputs, &lists)?;
        self.published_tiles.record(rec, inputs, self.sources.tiles.as_ref())?;
        let set = receivers.record(rec, inputs, &mut self.block, &products)?;

        let canvases = products.iter().filter_map(|product| product.canvas.as_ref());
        stats.map_bytes = canvases.map(|canvas| canvas.image.desc.bytes()).sum();
        let tallies =
            products.iter().flat_map(|product| [Some(product.indirect.tally()), product.tally]);
        let tallies = tallies
            .flatten()
            .chain(lamp_tally.into_iter().flatten())
            .chain([Tally::of_verdicts(&self.checks)])
            .collect();
        readback.record(rec, inputs, tallies, stats)?;
        self.computed = Some(Computed { viewpoint, batches, products, set, drawn: false });
        Ok(())
    }

    /// Fills its images, and returns the receivers' set.
    pub fn draw(
        &mut self,
        rec: &mut Recorder<'_>,
        pipelines: &mut CasterPipelines,
    ) -> Result<vk::DescriptorSet> {
        let Computed { batches, products, set, drawn, .. } =
            self.computed.as_mut().ok_or_else(not_computed)?;
        let canvases =
            || products.iter().filter_map(|product| Some((product.canvas.as_ref()?, product)));
        let images: Vec<_> = canvases().map(|(canvas, _)| &*canvas.image).collect();
        rec.region("graphics", |rec| {
            rec.write_images(&images, |rec| {
                canvases().try_for_each(|(canvas, product)| {
                    canvas.draw(rec, pipelines, batches, (&product.indirect, product.set))
                })
            })
        })?;
        *drawn = true;
        self.is_whole.set(rec, true);
        Ok(*set)
    }

    pub fn computed(&self) -> Result<&Computed> {
        self.computed.as_ref().ok_or_else(not_computed)
    }
}

impl Computed {
    pub fn drawn_set(&self) -> Result<vk::DescriptorSet> {
        require!(
            self.drawn,
            InvalidState,
            "the view has no images yet; call record_graphics first"
        );
        Ok(self.set)
    }
}

fn not_computed() -> Error {
    Error::InvalidState("the view is not recorded in this frame; call record first".into())
}
