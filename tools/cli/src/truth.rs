//! The true shadows of all of a shot's lights.

use antumbra_scene::{Reference, Scene, Sight};
use antumbra_stage::Shot;

use crate::lights;
use crate::output::Progress;

/// A mask as its runs of one value. Most of a lamp's is not counted, so this is small.
type Runs = Vec<(u8, u32)>;

pub struct Truth {
    pub size: [u32; 2],
    /// The object that each pixel shows.
    pub objects: Vec<Option<u32>>,
    /// By the lights' numbers.
    masks: Vec<Runs>,
}

impl Truth {
    pub fn trace(scene: &Scene, shot: &Shot) -> Self {
        let progress = Progress::start("tracing rays");
        let (lights, size) = (lights::numbered(scene, shot), shot.size);
        // One light has nobody to share the camera's rays with, and they take much memory.
        if let [light] = &lights[..] {
            let Reference { mask, objects, .. } =
                Reference::trace_light(scene, &shot.camera, size, light);
            return Self { size, objects, masks: vec![runs(&mask)] };
        }
        let sight = Sight::new(scene, &shot.camera, size);
        let masks = (1..).zip(&lights).map(|(nth, light)| {
            progress.update(format!("tracing light {nth} of {}", lights.len()));
            runs(&sight.mask(light))
        });
        Self { size, objects: sight.objects(), masks: masks.collect() }
    }

    /// That of the light with this number, without the [`objects`](Self::objects).
    pub fn of_light(&self, number: usize) -> Reference {
        let mut mask = Vec::with_capacity(self.objects.len());
        for &(value, length) in &self.masks[number] {
            mask.resize(mask.len() + length as usize, value);
        }
        Reference { size: self.size, mask, objects: Vec::new() }
    }

    pub fn lights(&self) -> usize {
        self.masks.len()
    }

    /// Summed over the lights.
    pub fn shadowed_pixels(&self) -> u64 {
        let shadowed = self.masks.iter().flatten().filter(|run| run.0 == Reference::SHADOWED);
        shadowed.map(|run| u64::from(run.1)).sum()
    }
}

fn runs(mask: &[u8]) -> Runs {
    mask.chunk_by(|a, b| a == b).map(|run| (run[0], run.len() as u32)).collect()
}
