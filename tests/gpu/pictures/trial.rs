//! A scene on the device, and the checks of its masks.

use std::ops::RangeBounds;
use std::path::Path;

use antumbra::Technique::{self, *};
use antumbra::{CasterId, CasterReport, Config, DefaultAllocator, Filter, Settings, Stats};
use antumbra_scene::{Reference, Scene};
use antumbra_stage::{Gpu, Output, Renderer, Shot};

use super::measure::{difference, most_lost, strays};

pub const SIZE: [u32; 2] = [400, 240];
pub const TILED: [Technique; 2] = [PerObject, Auto];
pub const MAPS: [Technique; 4] = [Uniform, Lispsm, Psm, Cascades];
pub const WITH_DEPTH: [Technique; 6] = [PerObject, Auto, Uniform, Lispsm, Psm, Cascades];
pub const EVERY: [Technique; 8] =
    [PerObject, Auto, Uniform, Lispsm, Psm, Cascades, Projector, Planar];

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
        let gpu = Gpu::for_tests();
        // SAFETY: the renderer keeps the device alive for longer than the allocator.
        let allocator = unsafe { DefaultAllocator::new(&gpu.context()) }.unwrap();
        let mut settings = Settings::default();
        settings.filter = Filter::Bilinear;
        // A small picture does not fill the default atlas, and a software driver is slow to clear it.
        if size[0] <= SIZE[0] {
            settings.atlas_size = 2048;
        }
        Self {
            shot: Shot { inspect: true, ..Shot::new(&scene, size, Output::Mask) },
            renderer: Renderer::with_allocator(&gpu, &scene, allocator, config).unwrap(),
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

    /// The part of the truth that a technique can draw: without depth, only scenery receives.
    pub fn within_reach(&self, truth: &Reference, technique: Technique) -> Reference {
        truth
            .only(|object| WITH_DEPTH.contains(&technique) || !self.scene.objects[object].character)
    }

    /// Holds a figure of the latest mask to a range.
    pub fn expect(&mut self, what: &str, figure: f64, range: impl RangeBounds<f64>) {
        let line = format!("{}: {what} is {figure:.4}", self.label());
        println!("{line}");
        if !range.contains(&figure) {
            let (start, end) = (range.start_bound(), range.end_bound());
            self.failures.push(format!("{line}, outside {start:?} to {end:?}"));
        }
    }

    /// Draws a mask, and leaves its picture.
    pub fn compare(&mut self, technique: Technique, truth: &Reference) -> Vec<u8> {
        let mask = self.mask(technique);
        let test = std::thread::current().name().unwrap_or_default().replace("::", "/");
        let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join(test);
        std::fs::create_dir_all(&directory).unwrap();
        let file = directory.join(self.label().replace([' ', '/'], "_") + ".png");
        std::fs::write(file, difference(truth, &mask).png().unwrap()).unwrap();
        mask
    }

    /// Holds a technique's error to a limit, and returns it.
    pub fn expect_error(&mut self, technique: Technique, truth: &Reference, limit: f64) -> f64 {
        let mask = self.compare(technique, truth);
        self.expect_shadows(truth);
        self.expect("the error", truth.error_of(&mask), ..=limit);
        if TILED.contains(&technique) {
            self.expect("the mean where lit", truth.lit_mean(&mask), 250.0..);
        }
        truth.error_of(&mask)
    }

    /// However coarse the technique, most of each sizeable shadow is there.
    pub fn expect_none_lost(&mut self, technique: Technique, truth: &Reference) {
        let mask = self.compare(technique, truth);
        self.expect_shadows(truth);
        let sizeable = (mask.len() / 1000).min(truth.shadowed_pixels() / 4);
        self.expect("the most lost of one shadow", most_lost(truth, &mask, sizeable), ..0.5);
    }

    /// Every pixel is right, apart from those within `radius` of a true edge.
    pub fn expect_no_strays(&mut self, technique: Technique, truth: &Reference, radius: usize) {
        let mask = self.compare(technique, truth);
        self.expect("the count of stray pixels", strays(truth, &mask, radius) as f64, ..=0.0);
    }

    /// Tiles meet the limit whatever the host tells the library, and no other technique loses a shadow.
    pub fn expect_every_technique(&mut self, limit: f64) {
        let truth = self.truth();
        for technique in EVERY {
            if TILED.contains(&technique) {
                self.expect_error(technique, &truth, limit);
            } else {
                self.expect_none_lost(technique, &self.within_reach(&truth, technique));
            }
        }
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
    fn expect_shadows(&self, truth: &Reference) {
        assert!(truth.shadowed_pixels() >= 100, "{}: the scene shows no shadow", self.label());
    }

    fn label(&self) -> String {
        format!("{} {:?}", self.case, self.settings.technique).trim().into()
    }
}

impl Drop for Trial {
    fn drop(&mut self) {
        assert!(self.failures.is_empty() || std::thread::panicking(), "{:#?}", self.failures);
    }
}
