//! A device without clip distances or `drawIndirectCount`, on which the layers would report either.

use antumbra::Config;
use antumbra_stage::{Gpu, GpuOptions};
use glam::vec3;

use super::measure::differing;
use super::scenes::group;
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
