//! Lamps: which lights a scene gets, their masks, and their error.

use std::fs;

use antumbra_scene::{Camera, Reference, Scene, Sight, Tally};
use glam::{DVec3, Vec3};
use serde_json::json;

use crate::{Place, Ran, SMALL, assert_fails, number};

const EYE: Vec3 = Vec3::new(0.0, 6.0, 7.0);

/// Writes the roof under a point light and a spot, whose shadows fall to either side of it. Returns
/// the options that show it.
pub fn write_lamplit_roof(place: &Place) -> String {
    place.write_roof("roof.gltf", "ground");
    let mut gltf = place.json("roof.gltf");
    let lights = json!([{ "type": "point", "range": 9 }, { "type": "spot" }]);
    gltf["extensions"] = json!({ "KHR_lights_punctual": { "lights": lights } });
    for (light, x) in [(0, -3.0), (1, 1.8)] {
        gltf["nodes"].as_array_mut().unwrap().push(json!({
            "translation": [x, 3.5, -1],
            "rotation": [-1, 0, 0, 1],
            "extensions": { "KHR_lights_punctual": { "light": light } },
        }));
    }
    gltf["scenes"][0]["nodes"] = json!([0, 1, 2, 3]);
    fs::write(place.path("lamps.gltf"), gltf.to_string()).unwrap();
    format!("--eye {},{},{} --target 0,0,0 --filter bilinear {SMALL}", EYE.x, EYE.y, EYE.z)
}

/// That of those options.
pub fn camera() -> Camera {
    Camera::look_at(EYE.as_dvec3(), DVec3::ZERO, 50f32.to_radians())
}

/// The masks in a folder, which holds so many and nothing else.
fn masks(place: &Place, folder: &str, count: usize) -> Vec<Vec<u8>> {
    assert_eq!(fs::read_dir(place.path(folder)).unwrap().count(), count);
    (0..count).map(|light| place.png(&format!("{folder}/{light}.png")).1).collect()
}

#[test]
fn a_file_with_only_lamps_is_a_night_whose_error_is_summed_over_them() {
    let place = Place::new();
    let view = write_lamplit_roof(&place);
    place.run(&format!(
        "render lamps.gltf {view} --truth --masks new/masks --mask m.png --stats new/s.json"
    ));
    let (masks, stats) = (masks(&place, "new/masks", 2), place.json("new/s.json"));
    let least: Vec<_> = masks[0].iter().zip(&masks[1]).map(|(&a, &b)| a.min(b)).collect();
    assert!(place.png("m.png").1 == least);

    let scene = Scene::load(place.path("lamps.gltf")).unwrap();
    let sight = Sight::new(&scene, &camera(), [160, 90]);
    let tallies = scene.lights.iter().zip(&masks).map(|(lamp, mask)| sight.trace(lamp).tally(mask));
    let tallies: Vec<_> = tallies.collect();
    assert!(
        tallies.iter().all(|tally| tally.shadowed > 50.0 && tally.error() < 0.1),
        "{tallies:?}"
    );
    let all: Tally = tallies.into_iter().sum();
    assert!((number(&stats, "error") - all.error()).abs() < 1e-9);
    assert_eq!([&stats["lights"], &stats["lights_culled"], &stats["leaks"]], [2, 0, all.leaks]);
}

#[test]
fn a_sun_that_the_file_lacks_comes_last_and_no_lamps_leaves_only_it() {
    let place = Place::new();
    let view = write_lamplit_roof(&place);
    place.run(&format!(
        "render lamps.gltf {view} --sun 1,-1,0 --masks day --mask m.png --stats s.json"
    ));
    let sun = place.png("m.png").1;
    assert!(masks(&place, "day", 3)[2] == sun && sun.contains(&Reference::SHADOWED));
    assert_eq!(place.json("s.json")["lights"], 3);

    place.run(&format!("render roof.gltf {view} --masks plain"));
    let ran =
        Ran::of(&mut place.command(&format!("render lamps.gltf {view} --no-lamps --masks day")));
    assert!(ran.status == Some(0) && ran.stderr.contains("1.png is of no light"), "{}", ran.stderr);
    assert!(masks(&place, "plain", 1)[0] == place.png("day/0.png").1);
    assert!(!place.path("antumbra.png").exists());
}

#[test]
fn street_lamps_shadow_a_crowd_and_bench_ends_where_render_stands() {
    let place = Place::new();
    let scene = format!("--crowd 9 --lamps 3 {SMALL} --truth --stats s.json");
    place.run(&format!("render {scene} --masks render"));
    let rendered = place.json("s.json");
    let table =
        place.run(&format!("bench {scene} --frames 1 --move-lamp 1:-0.3,0,0 --masks bench"));
    let timed = place.json("s.json");
    assert!(table.contains("lamp_tiles") && timed["lights"] == 3, "{table}");
    assert!(number(&timed, "lamp_tiles") > 0.0 && number(&timed, "error") < 0.3, "{timed}");
    assert_eq!(rendered["error"], timed["error"]);
    assert!(masks(&place, "render", 3) == masks(&place, "bench", 3));
}

#[test]
fn a_lamp_that_moves_redraws_its_own_pages_alone() {
    let place = Place::new();
    let view = write_lamplit_roof(&place);
    let [still, moving] = ["", "--move-lamp 0:0.1,0,0"].map(|motion| {
        place.run(&format!("bench lamps.gltf {view} --frames 2 --keep {motion} --stats s.json"));
        number(&place.json("s.json"), "pages_drawn") / number(&place.json("s.json"), "pages")
    });
    assert!(still == 0.0 && moving > 0.0 && moving < 1.0, "{still}, {moving}");
}

#[test]
fn a_report_scores_every_lamp_as_render_does() {
    let place = Place::new();
    let view = write_lamplit_roof(&place);
    let error = place.run(&format!("render lamps.gltf {view} --truth --stats s.json"));
    place.run(&format!("compare lamps.gltf {view} --technique auto --frames 1"));
    let page = fs::read_to_string(place.path("report.html")).unwrap();
    let error = error.trim().strip_prefix("error ").unwrap();
    assert!(page.contains(&format!("<dt>Error</dt><dd>{error}<")), "{error}");
    assert!(page.contains("2 lights") && page.contains("only lamps"));
}

#[test]
fn bad_options_for_lamps_fail_and_leave_no_folder() {
    let place = Place::new();
    write_lamplit_roof(&place);
    fs::copy(place.path("lamps.gltf"), place.path("1.png")).unwrap();
    for (arguments, status, cause) in [
        ("render 1.png --masks .", 1, "an input"),
        ("bench lamps.gltf --masks . --truth 1.png", 1, "an input"),
        ("render lamps.gltf --masks a/b --mask a/b/1.png", 1, "another output"),
        ("render lamps.gltf --masks roof.gltf", 1, "a file has that name"),
        ("render missing.gltf --masks a/b", 1, "missing.gltf"),
        ("render --lamps 4097", 2, "4096"),
        ("render lamps.gltf --lamps 4096", 1, "4098 lamps"),
        ("bench --masks a --sweep-crowd 1,2", 2, "--masks"),
        ("bench lamps.gltf --move-lamp 2:1,0,0", 1, "light 2 is not a lamp"),
        ("bench lamps.gltf --move-lamp 1,0,0", 2, "a lamp's number"),
    ] {
        assert_fails(&place, &mut place.command(arguments), status, &[cause]);
    }
}
