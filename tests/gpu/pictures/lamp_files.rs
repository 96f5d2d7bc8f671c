//! The scenes with lamps under `ANTUMBRA_TEST_DATA`.

use antumbra::Technique::Auto;
use antumbra_scene::{Reference, Scene};

use super::files::{data, trial};
use super::measure::is_dark;
use super::scenes::SUN;
use super::trial::Trial;

fn load(name: &str) -> Scene {
    Scene::load(data().join(format!("scenes/{name}.glb"))).unwrap()
}

/// Holds the wrong pixels of all lights, over their truly shadowed ones, to a limit.
fn expect_error(trial: &mut Trial, known: Option<Reference>, limit: f64) {
    let (masks, sight, size) = (trial.light_masks(Auto), trial.sight(), trial.shot.size);
    // The picture shows at each pixel a light that is wrong there, or else one that is shadowed.
    let mut shown = vec![(0, Reference::NOT_COUNTED, 255); masks[0].len()];
    let (mut wrong, mut shadowed, mut lit) = (0.0, 0.0, 0.0);
    for (light, mask) in trial.scene.lights.iter().zip(&masks) {
        let truth = known.as_ref().map_or_else(|| sight.mask(light), |known| known.mask.clone());
        let pixels = truth.into_iter().zip(mask).zip(&mut shown);
        for ((truth, &value), shown) in pixels.filter(|it| it.0.0 != Reference::NOT_COUNTED) {
            let is_shadowed = truth == Reference::SHADOWED;
            let is_wrong = is_shadowed != is_dark(value);
            *if is_shadowed { &mut shadowed } else { &mut lit } += 1.0;
            wrong += f64::from(is_wrong);
            *shown = (1 + u8::from(is_shadowed) + 2 * u8::from(is_wrong), truth, value).max(*shown);
        }
    }
    drop(sight);
    let (mask, values): (_, Vec<_>) = shown.into_iter().map(|it| (it.1, it.2)).unzip();
    trial.leave_picture(&Reference { size, mask, objects: Vec::new() }, &values);
    assert!(shadowed > 1000.0 && lit > limit * shadowed, "a blank mask would pass");
    trial.expect("the error", wrong / shadowed, ..=limit);
    let stats = trial.stats();
    trial.expect("the images' size in MiB", stats.map_bytes as f64 / f64::from(1 << 20), ..=128.0);
    trial.expect("the count of dropped shadows", stats.dropped.into(), ..=0.0);
}

#[test]
#[ignore = "needs ANTUMBRA_TEST_DATA"]
fn every_scene_with_a_few_lamps_meets_its_limit() {
    for name in ["spot-stage", "torch-in-crowd", "wide-spot", "lantern"] {
        let known = Reference::from_png(data().join(format!("scenes/{name}.png"))).unwrap();
        expect_error(&mut trial(load(name), name), Some(known), 0.015);
    }
    expect_error(&mut trial(load("lamps-in-hall"), "lamps-in-hall"), None, 0.015);
}

#[test]
#[ignore = "needs ANTUMBRA_TEST_DATA"]
fn a_crowd_under_16_lamps_meets_its_limit_by_night_and_by_day() {
    let mut trial = trial(load("lamps-16"), "night");
    expect_error(&mut trial, None, 0.04);
    (trial.shot.night, trial.shot.sun, trial.case) = (false, SUN.normalize(), "day".into());
    expect_error(&mut trial, None, 0.04);
    trial.case = "sun".into();
    trial.expect_error(Auto, &trial.truth(), 0.07);
}

#[test]
#[ignore = "needs ANTUMBRA_TEST_DATA"]
fn a_crowd_under_256_lamps_meets_its_limit() {
    expect_error(&mut trial(load("lamps-256"), "lamps-256"), None, 0.05);
}

#[test]
#[ignore = "needs ANTUMBRA_TEST_DATA"]
fn the_town_meets_its_limit_at_night_and_draws_no_page_while_its_crowd_moves() {
    let mut trial = trial(load("town-night"), "town-night");
    expect_error(&mut trial, None, 0.035);
    for object in trial.scene.objects.iter_mut().filter(|object| object.character) {
        object.world_from_model.w_axis.x += 0.3;
    }
    trial.mask(Auto);
    let stats = trial.stats();
    assert!(stats.pages > 0 && stats.lamp_tiles > 0, "{stats:?}");
    trial.expect("the count of pages drawn", stats.pages_drawn.into(), ..=0.0);
}
