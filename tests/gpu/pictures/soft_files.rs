//! The scenes under `ANTUMBRA_TEST_DATA`, with lights that have a radius.

use antumbra::Config;
use antumbra::Technique::Auto;
use antumbra_scene::{Reference, Scene, SoftReference};

use super::files::{data, trial};
use super::trial::Trial;

fn load(name: &str) -> Scene {
    Scene::load(data().join(format!("scenes/{name}.glb"))).unwrap()
}

#[test]
#[ignore = "needs ANTUMBRA_TEST_DATA"]
fn every_scene_with_a_soft_sun_meets_its_limit() {
    for (name, limit) in [("crowd-100", 0.06), ("sun-low", 0.08), ("high-beam", 0.2)] {
        let [hard, soft] = ["png", "soft.png"].map(|ending| {
            Reference::from_png(data().join(format!("scenes/{name}.{ending}"))).unwrap()
        });
        let truth = SoftReference::from_grey(&soft.mask, &hard);
        let mut scene = load(name);
        scene.set_sun_radius(2.0);
        let mut trial = trial(scene, name);
        trial.settings.filter = Default::default();
        let error = truth.error_of(&trial.mask(Auto));
        trial.expect("the soft error", error, ..=limit);
        assert!(
            [0, 255].iter().all(|&blank| truth.error_of(&vec![blank; hard.mask.len()]) > limit)
        );
    }
}

#[test]
#[ignore = "needs ANTUMBRA_TEST_DATA"]
fn a_soft_torch_meets_its_limit_and_roofs_stay_light_tight_under_a_soft_sun() {
    for (name, limit) in [("torch-in-crowd", 0.08), ("tiled-roof", 0.002), ("window-room", 0.002)] {
        let mut scene = load(name);
        scene.set_sun_radius(2.0);
        scene.set_lamp_radius(0.1);
        // Each pixel takes 128 rays.
        let mut trial = Trial::with(scene, [320, 180], Config::default());
        trial.case = name.into();
        let truths = trial.soft_truths();
        trial.expect_soft(&truths, limit);
    }
}
