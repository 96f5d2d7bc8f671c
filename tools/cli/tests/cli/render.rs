//! `render` and `devices`.

use std::collections::HashSet;
use std::path::Path;

use crate::{Place, Ran, SMALL, number};

const NEAR: &str = "--crowd 9 --eye -3,5,6 --target -0.5,0,0 --sun -0.6,-1,0.3";

#[test]
fn without_options_a_small_crowd_goes_to_antumbra_png() {
    let place = Place::new();
    place.run("render --size 96x54");
    assert_eq!(place.files(), ["antumbra.png"]);
    let (info, samples) = place.png("antumbra.png");
    assert_eq!((info.width, info.height, info.color_type), (96, 54, png::ColorType::Rgb));
    assert!(samples.chunks(3).collect::<HashSet<_>>().len() > 200);
}

#[test]
fn the_first_frames_mask_and_statistics_are_right() {
    let place = Place::new();
    let printed = place.run(&format!("render {SMALL} {NEAR} --technique per-object --filter bilinear --truth --mask m.png --stats s.json"));
    assert_eq!(place.files(), ["m.png", "s.json"]);
    let ((info, mask), stats) = (place.png("m.png"), place.json("s.json"));
    assert_eq!(
        (info.color_type, info.bit_depth),
        (png::ColorType::Grayscale, png::BitDepth::Eight)
    );
    assert!(mask.iter().filter(|&&value| value == 0).count() > 100);
    assert!(mask.iter().filter(|&&value| value == 255).count() > mask.len() / 2);

    let number = |key| number(&stats, key);
    assert!(number("error") < 0.15, "{stats}");
    assert_eq!(printed, format!("error {:.4}\n", number("error")));
    assert_eq!(stats["technique"], "per-object");
    assert_eq!(
        (number("casters"), number("tiles") + number("culled"), number("dropped")),
        (9.0, 9.0, 0.0)
    );
    assert!((1.0..number("triangles_scene")).contains(&number("triangles_drawn")));
    assert_eq!(number("map_bytes"), 512.0 * 512.0 * 2.0);
    assert!(number("gpu_bytes") > number("map_bytes") && number("commands") > 0.0);
    assert!(stats["passes_ms"].as_object().unwrap().values().any(|time| time.as_f64() > Some(0.0)));
    assert!(place.run("devices").lines().next() == stats["device"].as_str());
}

#[test]
fn no_lod_draws_every_triangle_and_half_strength_is_half_as_dark() {
    let place = Place::new();
    place.run(&format!(
        "render {SMALL} {NEAR} --no-lod --strength 0.5 --filter hard --mask m.png --stats s.json"
    ));
    let stats = place.json("s.json");
    assert_eq!(stats["triangles_drawn"], stats["triangles_scene"]);
    let darkest = place.png("m.png").1.into_iter().min().unwrap();
    assert!((127..=128).contains(&darkest), "{darkest}");
}

#[test]
fn each_technique_is_chosen_by_its_name() {
    let place = Place::new();
    for technique in ["uniform", "psm", "lispsm", "cascades", "projector", "planar"] {
        place.run(&format!(
            "render {SMALL} {NEAR} --technique {technique} --distance 15 --stats s.json --truth"
        ));
        let stats = place.json("s.json");
        assert_eq!((stats["technique"].as_str(), number(&stats, "tiles")), (Some(technique), 0.0));
        assert!(number(&stats, "error") < 0.6, "{stats}");
    }
}

#[test]
fn each_debug_view_shows_something_of_its_own() {
    let place = Place::new();
    let mut seen = HashSet::new();
    for view in ["atlas", "texels", "lookups", "lod", "cascades"] {
        let technique = if view == "cascades" { "cascades" } else { "auto" };
        place.run(&format!(
            "render {SMALL} {NEAR} --technique {technique} --debug {view} --output d.png"
        ));
        let samples = place.png("d.png").1;
        let coloured =
            samples.chunks(3).filter(|pixel| pixel[0] != pixel[1] || pixel[1] != pixel[2]);
        assert!(coloured.count() > 300, "{view}");
        assert!(seen.insert(samples), "{view}");
    }
}

#[test]
fn zero_casters_is_fine() {
    let place = Place::new();
    place.run(&format!("render {SMALL} --crowd 0 --mask m.png --stats s.json"));
    assert!(place.png("m.png").1.iter().all(|&value| value == 255));
    assert_eq!(place.json("s.json")["casters"], 0);
}

#[test]
fn shadows_that_find_no_room_are_a_warning() {
    let place = Place::new();
    let options = "--crowd 30 --size 160x90 --atlas-size 16 --technique per-object --validate";
    for command in ["render --stats s.json", "bench --frames 1", "compare --frames 1", "capture"] {
        let ran = Ran::of(&mut place.command(&format!("{command} {options}")));
        let dropped = number(&place.json("s.json"), "dropped");
        assert!(ran.status == Some(0) && dropped > 0.0, "{}", ran.stderr);
        assert!(ran.stderr.contains(&format!("no room for {dropped} of")), "{}", ran.stderr);
    }
}

#[test]
fn leaks_and_blotches_are_the_wrong_pixels_that_no_edge_explains() {
    let place = Place::new();
    // 16 columns are truly shadowed and 24 lit. The three on each side of the edge between them
    // are excused.
    let pixels = (0..10 * 40).map(|pixel| if pixel % 40 < 16 { [0; 3] } else { [255; 3] });
    let truth = antumbra_stage::Picture { size: [40, 10], pixels: pixels.collect() };
    std::fs::write(place.path("truth.png"), truth.grey_png().unwrap()).unwrap();
    place.write_roof("roof.gltf", "ground");
    let options = "roof.gltf --size 40x10 --eye 0,0.5,0 --target 0,0,0 --fov 10 --sun 0,-1,0 \
        --atlas-size 256 --map-size 256 --validate --truth truth.png --stats s.json";
    // All that the camera sees lies under the roof.
    for (command, leaks, blotches) in
        [("render", 0, 21 * 10), ("bench --frames 1 --receive-only roof", 13 * 10, 0)]
    {
        place.run(&format!("{command} {options}"));
        let stats = place.json("s.json");
        assert_eq!((&stats["leaks"], &stats["blotches"]), (&leaks.into(), &blotches.into()));
    }
}

#[test]
#[ignore = "needs ANTUMBRA_TEST_DATA"]
fn a_files_camera_and_sun_give_its_known_mask() {
    let data = std::env::var_os("ANTUMBRA_TEST_DATA").expect("ANTUMBRA_TEST_DATA is not set");
    let (place, scene) = (Place::new(), Path::new(&data).join("scenes/crowd-100"));
    let mut command = place.command(
        "render --technique per-object --filter bilinear --receive-only ground --stats s.json",
    );
    let ran = Ran::of(
        command.arg(scene.with_extension("glb")).arg("--truth").arg(scene.with_extension("png")),
    );
    assert_eq!(ran.status, Some(0), "{}", ran.stderr);
    let stats = place.json("s.json");
    assert_eq!(stats["casters"], 100);
    assert!(number(&stats, "error") <= 0.04, "{stats}");
}

#[cfg(unix)]
#[test]
fn an_output_that_is_a_link_is_written_through() {
    let place = Place::new();
    std::fs::write(place.path("real.json"), "old").unwrap();
    std::os::unix::fs::symlink("real.json", place.path("link.json")).unwrap();
    place.run(&format!("render {SMALL} --crowd 1 --stats link.json"));
    assert!(place.path("link.json").is_symlink());
    assert_eq!(place.json("real.json")["casters"], 1);
}
