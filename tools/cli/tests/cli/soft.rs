//! `--sun-radius` and `--lamp-radius`: their masks, and the truth that follows them.

use std::fs;

use antumbra_scene::{Light, Scene, Sight, SoftReference, Tally};
use antumbra_stage::Picture;
use glam::vec3;

use crate::lamps::{camera, write_lamplit_roof};
use crate::{Place, number};

const SUN: &str = "--sun 1,-0.6,0.4";

/// The roof's true shadows, with these radii: the lamps' and then the sun's.
fn truths(place: &Place, sun_radius: f32, lamp_radius: f32) -> Vec<SoftReference> {
    let mut scene = Scene::load(place.path("lamps.gltf")).unwrap();
    scene.set_lamp_radius(lamp_radius);
    scene.lights.push(Light::sun(vec3(1.0, -0.6, 0.4)).radius(sun_radius));
    let sight = Sight::new(&scene, &camera(), [160, 90]);
    scene.lights.iter().map(|light| sight.trace_soft(light)).collect()
}

/// Of the masks in a folder, against each light's truth.
fn error(place: &Place, folder: &str, truths: &[SoftReference]) -> f64 {
    let tally = |(light, truth): (usize, &SoftReference)| {
        truth.tally(&place.png(&format!("{folder}/{light}.png")).1)
    };
    truths.iter().enumerate().map(tally).sum::<Tally>().error()
}

#[test]
fn a_radius_gives_masks_that_are_far_nearer_to_the_soft_truth_than_hard_ones() {
    let place = Place::new();
    let view = write_lamplit_roof(&place);
    let render = format!("render lamps.gltf {view} {SUN}");
    place.run(&format!("{render} --masks hard"));
    place.run(&format!("{render} --sun-radius 8 --lamp-radius 0.6 --masks soft"));
    for (light, truth) in truths(&place, 8.0, 0.6).iter().enumerate() {
        let [soft, hard] = ["soft", "hard"]
            .map(|folder| truth.error_of(&place.png(&format!("{folder}/{light}.png")).1));
        assert!(soft < 0.5 * hard, "light {light}: {soft}, and {hard} when hard");
    }
}

#[test]
fn the_traced_truth_follows_the_radii_in_render_and_in_bench() {
    let place = Place::new();
    let view = write_lamplit_roof(&place);
    let options = format!(
        "lamps.gltf {view} {SUN} --sun-radius 8 --lamp-radius 0.6 --truth --masks m --stats s.json"
    );
    let truths = truths(&place, 8.0, 0.6);
    for command in ["render", "bench --frames 1"] {
        place.run(&format!("{command} {options}"));
        let stated = number(&place.json("s.json"), "error");
        assert!((stated - error(&place, "m", &truths)).abs() < 1e-4, "{command}: {stated}");
    }
}

#[test]
fn with_a_radius_a_true_picture_is_soft_and_counts_the_pixels_that_tracing_counts() {
    let place = Place::new();
    let view = write_lamplit_roof(&place);
    let truth = &truths(&place, 8.0, 0.0)[2];
    // A black sky would be a huge shadow if it counted.
    let pixels = truth.shares.iter().map(|share| [share.unwrap_or(0); 3]).collect();
    let picture = Picture { size: truth.size, pixels };
    fs::write(place.path("true.png"), picture.grey_png().unwrap()).unwrap();
    place.run(&format!(
        "render roof.gltf {view} {SUN} --sun-radius 8 --truth true.png --mask m.png --stats s.json"
    ));
    let stated = number(&place.json("s.json"), "error");
    assert!((stated - truth.error_of(&place.png("m.png").1)).abs() < 1e-4, "{stated}");
}

#[test]
fn the_report_states_the_radii_and_how_soft_shadows_are_scored() {
    let place = Place::new();
    let view = write_lamplit_roof(&place);
    place.run(&format!(
        "compare lamps.gltf {view} --sun-radius 2 --lamp-radius 0.25 --technique auto --frames 1"
    ));
    let page = fs::read_to_string(place.path("report.html")).unwrap();
    for words in ["--sun-radius=2<", "--lamp-radius=0.25<", "traced as a disc"] {
        assert!(page.contains(words), "{words}");
    }
}
