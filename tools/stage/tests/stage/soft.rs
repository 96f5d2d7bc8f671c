//! Lights with a radius, which the stage looks up with its soft shaders.

use antumbra_scene::{Light, Scene, Sight};
use antumbra_stage::{Output, Shot};
use glam::vec3;

use crate::lamps::{renderer, scene};
use crate::{SIZE, differing};

#[test]
fn each_kind_of_light_turns_soft_with_its_radius_and_hard_again_without() {
    let hard = scene()
        .lit_by(Light::sun(vec3(0.8, -0.6, 0.3)))
        .lit_by(Light::sun(vec3(-0.8, -0.6, 0.3)))
        // Bright enough to show beside two suns.
        .lit_by(Light { intensity: 150.0, ..Light::point(vec3(0.0, 3.0, -2.5), 9.0) });
    let mut renderer = renderer(&hard);
    let sight = Sight::new(&hard, &hard.camera.unwrap(), SIZE);
    let mut draw = |scene: &Scene| {
        let shot = Shot { antialias: 1, ..Shot::new(scene, SIZE, Output::Lit) };
        (renderer.render_masks(scene, &shot).unwrap(), renderer.render(scene, &shot).unwrap())
    };
    let (hard_masks, hard_picture) = draw(&hard);
    for (light, radius) in [8.0, 8.0, 0.5].into_iter().enumerate() {
        let mut soft = hard.clone();
        soft.lights[light].radius = radius;
        let (masks, picture) = draw(&soft);
        let truth = sight.trace_soft(&soft.lights[light]);
        let [error, hard_error] = [&masks, &hard_masks].map(|masks| truth.error_of(&masks[light]));
        assert!(error < 0.6 * hard_error, "light {light}: {error}, and {hard_error} when hard");
        assert!(differing(&picture, &hard_picture) > 20, "light {light}");
    }
    assert!(differing(&draw(&hard).1, &hard_picture) < 10);
}
