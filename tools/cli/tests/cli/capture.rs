//! Real captures, replayed in RenderDoc.

use std::fs;
use std::process::Command;

use serde_json::Value;

use crate::{Place, Ran, SMALL, assert_fails, number};

fn script(place: &Place, arguments: &str) -> Command {
    let mut command = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../replay.py"));
    command.args(arguments.split_whitespace()).current_dir(place.path(""));
    command
}

/// What `tools/replay.py` finds in a capture.
pub fn replay(place: &Place, capture: &str) -> Value {
    let printed = Ran::succeeded(&mut script(place, &format!("{capture} --json --replays 1")));
    serde_json::from_str(&printed).unwrap()
}

pub fn pass<'a>(replayed: &'a Value, name: &str) -> &'a Value {
    let found = list(&replayed["passes"]).find(|pass| pass["name"] == format!("antumbra {name}"));
    found.unwrap_or_else(|| panic!("the capture has no region for {name}"))
}

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().unwrap().iter()
}

#[test]
fn renderdoc_finds_the_passes_and_the_draws_that_the_library_counted() {
    let place = Place::new();
    let options = format!("--crowd 12 --technique per-object {SMALL}");
    place.run(&format!("capture {options}"));
    assert_eq!(place.files(), ["frame.rdc"]);
    place.run(&format!("render {options} --stats stats.json"));
    let (stats, replayed) = (place.json("stats.json"), replay(&place, "frame.rdc"));

    for name in stats["passes_ms"].as_object().unwrap().keys() {
        assert!(number(pass(&replayed, name), "milliseconds") >= 0.0);
    }
    let (compute, atlas) = (pass(&replayed, "compute"), pass(&replayed, "atlas"));
    assert_eq!(number(pass(&replayed, "fit"), "dispatches"), 1.0);
    assert!(number(compute, "dispatches") > 1.0 && number(compute, "draws") == 0.0);
    assert!(number(atlas, "milliseconds") > 0.0);

    let draws = || list(&atlas["indirect_draws"]);
    assert_eq!(draws().count() as f64, number(atlas, "draws"));
    let instances: f64 = draws().map(|draw| number(draw, "instances")).sum();
    let indices: f64 =
        draws().map(|draw| number(draw, "instances") * number(draw, "indices")).sum();
    assert!(instances > 6.0);
    assert_eq!(instances, number(&stats, "tiles"));
    assert_eq!(indices, 3.0 * number(&stats, "triangles_drawn"));

    let unlabelled = list(&replayed["passes"]).find(|pass| pass["name"] == "(no label)");
    assert!(unlabelled.is_none_or(|pass| pass["draws"] == 0 && pass["dispatches"] == 0));
    for kind in ["buffer", "image", "pipeline"] {
        let resources = list(&replayed["resources"]).filter(|resource| resource["kind"] == kind);
        let names: Vec<_> = resources.map(|resource| resource["name"].as_str()).collect();
        assert!(names.iter().all(Option::is_some), "a {kind} has no name, among {names:?}");
        assert!(names.iter().flatten().any(|name| name.starts_with("antumbra ")), "{names:?}");
    }

    let table = Ran::succeeded(&mut script(&place, "frame.rdc --replays 1 --draws"));
    assert!(table.contains("\n  antumbra atlas ") && table.contains(" triangles, from"), "{table}");
}

#[test]
fn without_renderdoc_capture_says_how_to_get_it() {
    let place = Place::new();
    // The loader looks for layers in these directories alone. Drivers are then named one by one.
    let mut command = place.command("capture --crowd 1 --size 16x16");
    for directories in ["XDG_DATA_DIRS", "XDG_DATA_HOME", "XDG_CONFIG_DIRS", "XDG_CONFIG_HOME"] {
        command.env(directories, place.path(""));
    }
    if std::env::var_os("VK_ICD_FILENAMES").is_none() {
        let drivers = fs::read_dir("/usr/share/vulkan/icd.d").unwrap();
        let drivers = std::env::join_paths(drivers.map(|driver| driver.unwrap().path()));
        command.env("VK_ICD_FILENAMES", drivers.unwrap());
    }
    assert_fails(&place, &mut command, 1, &["install RenderDoc", "renderdoccmd"]);
}

#[test]
fn the_script_names_a_file_that_is_not_a_capture() {
    let place = Place::new();
    fs::write(place.path("notes.rdc"), "These are not the bytes of any capture at all.").unwrap();
    for file in ["notes.rdc", "absent.rdc"] {
        assert_fails(&place, &mut script(&place, file), 1, &["cannot read", file]);
    }
}
