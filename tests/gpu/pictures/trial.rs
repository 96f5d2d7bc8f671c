//! A scene on the device, and the checks of its masks.

use std::fmt::Debug;
use std::ops::RangeBounds;
use std::path::Path;
use std::sync::Arc;

use antumbra::Technique::{self, *};
use antumbra::{CasterId, CasterReport, Config, DefaultAllocator, Filter, Settings, Stats};
use antumbra_scene::{Reference, Scene};
use antumbra_stage::{Gpu, Output, Renderer, Shot};

use super::limits::{Limit, coarse, rough, sharp};
use super::measure::{difference, excuse};

pub const SIZE: [u32; 2] = [400, 240];
/// These are sized for the screen.
pub const TILED: [Technique; 3] = [PerObject, Auto, Pages];
pub const MAPS: [Technique; 4] = [Uniform, Lispsm, Psm, Cascades];
pub const WITH_DEPTH: [Technique; 7] = [PerObject, Auto, Pages, Uniform, Lispsm, Psm, Cascades];
pub const EVERY: [Technique; 9] =
    [PerObject, Auto, Pages, Uniform, Lispsm, Psm, Cascades, Projector, Planar];
pub const FILTERS: [Filter; 5] =
    [Filter::Hard, Filter::Bilinear, Filter::Tent3, Filter::Tent5, Filter::Tent7];

/// The error that any character or building must meet.
pub const GOOD: f64 = 0.10;

/// Checks go on after a failure, so that one run shows all of them. Dropping the trial reports them.
pub struct Trial {
    pub scene: Scene,
    pub shot: Shot,
    pub settings: Settings,
    pub renderer: Renderer,
    /// What is being tried, for messages and the pictures' names.
    pub case: String,
    failures: Vec<String>,
}

impl Trial {
    pub fn new(scene: Scene) -> Self {
        Self::with(scene, SIZE, Config::default())
    }

    pub fn with(scene: Scene, size: [u32; 2], config: Config) -> Self {
        Self::on(&Gpu::for_tests(), scene, size, config)
    }

    pub fn on(gpu: &Arc<Gpu>, scene: Scene, size: [u32; 2], config: Config) -> Self {
        // SAFETY: the renderer keeps the device alive for longer than the allocator.
        let allocator = unsafe { DefaultAllocator::new(&gpu.context()) }.unwrap();
        let mut settings = Settings::default();
        settings.filter = Filter::Bilinear;
        // A small picture does not fill the default images, and a software driver is slow to clear them.
        if size[0] <= SIZE[0] {
            (settings.atlas_size, settings.pool_size) = (2048, 2048);
        }
        Self {
            shot: Shot { inspect: true, ..Shot::new(&scene, size, Output::Mask) },
            renderer: Renderer::with_allocator(gpu, &scene, allocator, config).unwrap(),
            scene,
            settings,
            case: String::new(),
            failures: Vec::new(),
        }
    }

    pub fn mask(&mut self, technique: Technique) -> Vec<u8> {
        self.settings.technique = technique;
        self.renderer.set_settings(&self.settings).unwrap();
        self.renderer.render(&self.scene, &self.shot).unwrap().grey()
    }

    pub fn stats(&self) -> Stats {
        self.renderer.stats().unwrap().unwrap().clone()
    }

    pub fn report(&self, object: usize) -> CasterReport {
        self.renderer.report(object).unwrap().unwrap()
    }

    pub fn caster(&self, object: usize) -> CasterId {
        self.renderer.caster(object).unwrap()
    }

    pub fn truth(&self) -> Reference {
        let Shot { camera, size, sun, .. } = self.shot;
        Reference::trace_with(&self.scene, &camera, size, sun, |_, _| true)
    }

    /// The truth on surfaces whose n·l is from `least` to 0.2, which [`truth`](Self::truth) leaves out.
    pub fn grazed(&self, least: f64) -> Reference {
        let Shot { camera, size, sun, .. } = self.shot;
        Reference::trace_grazed(&self.scene, &camera, size, sun, least)
    }

    /// The shadow of one object. Those of the others are not counted.
    pub fn shadow_of(&self, occluder: usize) -> Reference {
        let Shot { camera, size, sun, .. } = self.shot;
        let mut truth =
            Reference::trace_with(&self.scene, &camera, size, sun, |_, by| by == occluder);
        excuse(&mut truth, &self.truth());
        truth
    }

    /// The part of the truth that a technique can draw: without depth, only scenery receives.
    pub fn within_reach(&self, truth: &Reference, technique: Technique) -> Reference {
        truth
            .only(|object| WITH_DEPTH.contains(&technique) || !self.scene.objects[object].character)
    }

    /// Runs checks with the bilinear filter, which shows the texels as they are, and with the default.
    pub fn with_both_filters(&mut self, mut checks: impl FnMut(&mut Self)) {
        let before = self.settings.filter;
        for filter in [Filter::Bilinear, Filter::default()] {
            self.settings.filter = filter;
            checks(self);
        }
        self.settings.filter = before;
    }

    /// Holds a figure of the latest mask to a range.
    pub fn expect(&mut self, what: &str, figure: f64, range: impl RangeBounds<f64> + Debug) {
        let line = format!("{}: {what} is {figure:.4}, for {range:?}", self.label());
        println!("{line}");
        if !range.contains(&figure) {
            self.failures.push(line);
        }
    }

    /// Draws a mask, and leaves its picture.
    pub fn compare(&mut self, technique: Technique, truth: &Reference) -> Vec<u8> {
        let mask = self.mask(technique);
        self.leave_picture(truth, &mask);
        mask
    }

    pub fn leave_picture(&self, truth: &Reference, mask: &[u8]) {
        let test = std::thread::current().name().unwrap_or_default().replace("::", "/");
        let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join(test);
        std::fs::create_dir_all(&directory).unwrap();
        let file = directory.join(self.label().replace([' ', '/'], "_") + ".png");
        std::fs::write(file, difference(truth, mask).png().unwrap()).unwrap();
    }

    /// Holds the latest mask to limits, which an all-white and an all-black mask must both miss.
    pub fn hold(&mut self, truth: &Reference, mask: &[u8], limits: &[Limit]) {
        for (name, value) in [("white", 255), ("black", 0)] {
            let blank = vec![value; mask.len()];
            if limits.iter().all(|limit| limit.passes(truth, &blank)) {
                self.failures
                    .push(format!("{}: a {name} mask would pass {limits:?}", self.label()));
            }
        }
        for limit in limits {
            let (what, figure, most) = limit.measure(truth, mask);
            self.expect(what, figure, ..=most);
        }
    }

    /// Draws a mask, holds it to limits and returns it.
    pub fn expect_within(
        &mut self,
        technique: Technique,
        truth: &Reference,
        limits: &[Limit],
    ) -> Vec<u8> {
        let mask = self.compare(technique, truth);
        self.hold(truth, &mask, limits);
        mask
    }

    /// Holds a technique's error to a limit, and its leaks and blotches to theirs. Returns the error.
    pub fn expect_error(&mut self, technique: Technique, truth: &Reference, limit: f64) -> f64 {
        self.expect_shadows(truth);
        let is_sharp = TILED.contains(&technique) || technique == Planar;
        let limits = if is_sharp { sharp(truth, limit) } else { coarse(truth, limit) };
        truth.error_of(&self.expect_within(technique, truth, &limits))
    }

    /// However coarse the technique, most of each sizeable shadow is there, and little else is.
    pub fn expect_roughly(&mut self, technique: Technique, truth: &Reference) {
        self.expect_shadows(truth);
        self.expect_within(technique, truth, &rough(truth));
    }

    /// Every pixel is right, apart from those within `radius` of a true edge.
    pub fn expect_no_strays(&mut self, technique: Technique, truth: &Reference, radius: usize) {
        self.expect_within(technique, truth, &[Limit::Strays(radius)]);
    }

    /// Tiles meet the limit whatever the host tells the library, and the others are roughly right.
    pub fn expect_every_technique(&mut self, limit: f64) {
        let truth = self.truth();
        self.with_both_filters(|trial| {
            for technique in EVERY {
                if TILED.contains(&technique) {
                    trial.expect_error(technique, &truth, limit);
                } else {
                    trial.expect_roughly(technique, &trial.within_reach(&truth, technique));
                }
            }
        });
        let (shot, case) = (self.shot, self.case.clone());
        self.case = format!("{case} surveyed");
        self.shot.use_depth = true;
        self.expect_error(Auto, &truth, limit);
        self.case = format!("{case} unbounded");
        self.shot = Shot { scene_bounds: false, ..shot };
        self.expect_error(PerObject, &truth, limit);
        (self.shot, self.case) = (shot, case);
    }

    /// A picture without shadows would prove nothing.
    pub fn expect_shadows(&self, truth: &Reference) {
        assert!(truth.shadowed_pixels() >= 100, "{}: the scene shows no shadow", self.label());
    }

    fn label(&self) -> String {
        let Settings { technique, filter, .. } = self.settings;
        format!("{} {technique:?} {filter:?}", self.case).trim().into()
    }
}

impl Drop for Trial {
    fn drop(&mut self) {
        assert!(self.failures.is_empty() || std::thread::panicking(), "{:#?}", self.failures);
    }
}
