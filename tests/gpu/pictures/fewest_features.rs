//! A device without clip distances or `drawIndirectCount`, on which the layers would report either.

use antumbra::Config;
use antumbra::Technique::Auto;
use antumbra_scene::Light;
use antumbra_stage::{Gpu, GpuOptions};
use glam::{Vec3, vec3};

use super::limits::sharp;
use super::measure::differing;
use super::scenes::{group, group_at_night};
use super::trial::{EVERY, GOOD, SIZE, Trial};

#[test]
fn every_technique_draws_what_it_does_with_all_features() {
    // From close by, tiles hold only parts of their casters, and the rest must not spill out of them.
    for scene in [group(), group().seen_from(vec3(0.8, 1.6, 1.2), vec3(0.0, 0.0, 0.0))] {
        let [with, without] = [false, true].map(|fewest_features| {
            let gpu = Gpu::for_tests_with(GpuOptions { fewest_features, ..GpuOptions::default() });
            let mut trial = Trial::on(&gpu, scene.clone(), SIZE, Config::default());
            if fewest_features {
                trial.expect_every_technique(GOOD);
            }
            EVERY.map(|technique| trial.mask(technique))
        });
        for ((with, without), technique) in with.iter().zip(without).zip(EVERY) {
            assert!(differing(with, &without, 16) < with.len() / 1000, "{technique:?}");
        }
    }
}

#[test]
fn a_lamp_draws_what_it_does_with_all_features() {
    // The bulb is among the figures and the camera is close, so tiles hold only parts of them.
    let torch = Light::point(vec3(-0.7, 1.9, 0.8), 8.0);
    let scene = group_at_night().lit_by(torch).seen_from(vec3(0.8, 2.6, 2.4), Vec3::ZERO);
    let [with, without] = [false, true].map(|fewest_features| {
        let gpu = Gpu::for_tests_with(GpuOptions { fewest_features, ..GpuOptions::default() });
        let mut trial = Trial::on(&gpu, scene.clone(), SIZE, Config::default());
        let (truths, mut masks) = (trial.light_truths(), Vec::new());
        trial.with_both_methods(if fewest_features { "fewest" } else { "all" }, |trial| {
            masks.extend(trial.expect_lights_within(Auto, &truths, |truth| sharp(truth, GOOD)));
        });
        masks
    });
    for (with, without) in with.iter().zip(without) {
        assert!(differing(with, &without, 16) < with.len() / 1000);
    }
}
