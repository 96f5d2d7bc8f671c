//! A trial's checks of lights that have a radius.

use antumbra::Technique::Auto;
use antumbra_scene::SoftReference;

use super::trial::Trial;

impl Trial {
    /// The true share of each of the scene's lights.
    pub fn soft_truths(&self) -> Vec<SoftReference> {
        let sight = self.sight();
        self.scene.lights.iter().map(|light| sight.trace_soft(light)).collect()
    }

    /// Holds a mask's soft error to a limit, which an all-white and an all-black mask must both miss.
    pub fn hold_soft(&mut self, truth: &SoftReference, mask: &[u8], limit: f64) {
        for blank in [0, 255] {
            let error = truth.error_of(&vec![blank; mask.len()]);
            assert!(error > limit, "{}: a mask of {blank} would pass", self.case);
        }
        self.expect("the soft error", truth.error_of(mask), ..=limit);
        self.expect("the count of leaks", truth.leaks(mask) as f64, ..=0.0);
    }

    /// Draws one frame, holds each light's soft error to a limit, and returns the masks.
    pub fn expect_soft(&mut self, truths: &[SoftReference], limit: f64) -> Vec<Vec<u8>> {
        let (masks, case) = (self.light_masks(Auto), self.case.clone());
        for (light, (truth, mask)) in truths.iter().zip(&masks).enumerate() {
            self.case = format!("{case} light {light}");
            self.hold_soft(truth, mask, limit);
        }
        self.case = case;
        masks
    }
}
