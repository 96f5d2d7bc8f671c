//! A trial's checks of each of its scene's lights.

use antumbra::{Method, Technique};
use antumbra_scene::{Reference, Sight};

use super::limits::{Limit, sharp};
use super::trial::Trial;

/// The two ways in which a light holds a caster.
pub const METHODS: [Method; 2] = [Method::Tile, Method::Pages];

impl Trial {
    pub fn sight(&self) -> Sight<'_> {
        Sight::new(&self.scene, &self.shot.camera, self.shot.size)
    }

    /// The truth under each of the scene's lights.
    pub fn light_truths(&self) -> Vec<Reference> {
        let sight = self.sight();
        self.scene.lights.iter().map(|light| sight.trace(light)).collect()
    }

    /// Draws one frame, and returns each light's mask.
    pub fn light_masks(&mut self, technique: Technique) -> Vec<Vec<u8>> {
        self.settings.technique = technique;
        self.renderer.set_settings(&self.settings).unwrap();
        self.renderer.render_masks(&self.scene, &self.shot).unwrap()
    }

    /// Gives every caster this method.
    pub fn set_methods(&mut self, method: Method) {
        for object in 0..self.scene.objects.len() {
            if let Some(caster) = self.renderer.caster(object) {
                self.renderer.shadows().set_method(caster, method).unwrap();
            }
        }
    }

    /// Runs checks with every caster in tiles, and then in pages.
    pub fn with_both_methods(&mut self, case: &str, mut checks: impl FnMut(&mut Self)) {
        for method in METHODS {
            self.set_methods(method);
            self.case = format!("{case} {method:?}");
            checks(self);
        }
    }

    /// Draws one frame, holds each light's mask to limits, and returns the masks.
    pub fn expect_lights_within(
        &mut self,
        technique: Technique,
        truths: &[Reference],
        limits: impl Fn(&Reference) -> Vec<Limit>,
    ) -> Vec<Vec<u8>> {
        let (masks, case) = (self.light_masks(technique), self.case.clone());
        assert_eq!(masks.len(), truths.len());
        for (light, (truth, mask)) in truths.iter().zip(&masks).enumerate() {
            self.case = format!("{case} light {light}");
            self.expect_shadows(truth);
            self.leave_picture(truth, mask);
            self.hold(truth, mask, &limits(truth));
        }
        self.case = case;
        self.expect("the count of dropped shadows", self.stats().dropped.into(), ..=0.0);
        masks
    }

    /// Holds each light's error to a limit, and its leaks and blotches to theirs.
    pub fn expect_lights(&mut self, technique: Technique, truths: &[Reference], limit: f64) {
        self.expect_lights_within(technique, truths, |truth| sharp(truth, limit));
    }
}
