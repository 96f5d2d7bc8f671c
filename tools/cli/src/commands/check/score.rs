//! A mask against ray tracing, and against its limits.

use std::cell::OnceCell;

use antumbra::Technique::{self, *};
use antumbra_scene::{Reference, Scene, Tally};
use antumbra_stage::Shot;
use anyhow::{Result, ensure};

use crate::truth::LightTruth;

/// The most error that a scene allows.
#[derive(Clone, Copy)]
pub struct Errors {
    /// To techniques whose shadows are sized for the screen.
    pub sharp: f64,
    /// To those with one map over the view.
    pub coarse: f64,
}

/// The keys of a score's measures, and the decimals that each is shown with.
pub const MEASURES: [(&str, usize); 4] =
    [("error", 3), ("leaks", 0), ("blotches", 0), ("dropped", 0)];

/// In the order of [`MEASURES`].
pub struct Score {
    pub figures: [f64; 4],
    pub limits: [f64; 4],
}

impl Score {
    /// Each light's truth and mask, against the most error and the most leaks and blotches, which
    /// `faults` gives for a count of shadowed pixels. Fails if a blank mask would pass.
    pub fn of(
        lights: &[(&LightTruth, &[u8])],
        error: f64,
        faults: impl Fn(f64) -> f64,
        dropped: u32,
    ) -> Result<Self> {
        let tally: Tally = lights.iter().map(|(truth, mask)| truth.tally(mask)).sum();
        for (truth, mask) in lights {
            for (name, value) in [("white", 255), ("black", 0)] {
                let blank = Tally { wrong: truth.wrong_pixels(&vec![value; mask.len()]), ..tally };
                ensure!(
                    blank.error() > error,
                    "an all-{name} mask would pass, so it checks nothing"
                );
            }
        }
        let faults = faults(tally.shadowed).floor();
        Ok(Self {
            figures: [tally.error(), tally.leaks as f64, tally.blotches as f64, dropped.into()],
            limits: [error, faults, faults, 0.0],
        })
    }

    /// The keys of the measures that are over their limits.
    pub fn missed(&self) -> impl Iterator<Item = &'static str> {
        (0..MEASURES.len())
            .filter(|&at| self.figures[at] > self.limits[at])
            .map(|at| MEASURES[at].0)
    }

    pub fn passes(&self) -> bool {
        self.missed().next().is_none()
    }

    /// The one that misses most limits, and among those the one with the greatest error.
    pub fn worst(scores: Vec<Self>) -> Option<Self> {
        scores.into_iter().max_by(|a, b| {
            let by_error = a.figures[0].total_cmp(&b.figures[0]);
            a.missed().count().cmp(&b.missed().count()).then(by_error)
        })
    }
}

/// One frame's true shadows, traced when they are first needed.
pub struct Truth<'a> {
    scene: &'a Scene,
    shot: &'a Shot,
    whole: OnceCell<LightTruth>,
    without_depth: OnceCell<LightTruth>,
}

impl<'a> Truth<'a> {
    pub fn new(scene: &'a Scene, shot: &'a Shot) -> Self {
        Self { scene, shot, whole: OnceCell::new(), without_depth: OnceCell::new() }
    }

    /// Fails if the scene is one in which a blank mask would pass.
    pub fn score(
        &self,
        technique: Technique,
        errors: Errors,
        mask: &[u8],
        dropped: u32,
    ) -> Result<Score> {
        let pair = [(self.within_reach(technique), mask)];
        // A sharp shadow may have specks where things touch, but fewer than would make one thin line
        // across it. A map's texels may be wider than the 3 pixels that an edge excuses.
        match technique {
            Uniform | Psm | Lispsm | Cascades | Projector => {
                Score::of(&pair, errors.coarse, |shadowed| shadowed * errors.coarse / 2.0, dropped)
            }
            _ => Score::of(&pair, errors.sharp, f64::sqrt, dropped),
        }
    }

    /// What a technique can draw. Without depth, that is the characters' shadows on the ground.
    fn within_reach(&self, technique: Technique) -> &LightTruth {
        let (scene, &Shot { camera, size, sun, .. }) = (self.scene, self.shot);
        if matches!(technique, Projector | Planar) {
            self.without_depth.get_or_init(|| {
                let by_characters = |_, by: usize| scene.objects[by].character;
                let truth = Reference::trace_with(scene, &camera, size, sun, by_characters);
                LightTruth::Hard(truth.only(|on| scene.objects[on].name == "ground"))
            })
        } else {
            self.whole.get_or_init(|| {
                LightTruth::Hard(Reference::trace_with(scene, &camera, size, sun, |_, _| true))
            })
        }
    }
}
