//! What every subcommand does with its files and its terminal.

use std::fs::{self, File, Permissions};
use std::io::{self, Cursor};
use std::os::unix::fs::{PermissionsExt, symlink};

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use crate::{Place, Ran, assert_fails, decode_png};

const TINY: &str = "--size 48x32 --atlas-size 64 --map-size 64 --validate";

/// Writes `roof.gltf` with its buffer in `roof.bin`, and its texture in `leaf.png` by way of a link.
fn write_roof_in_pieces(place: &Place) {
    place.write_roof("roof.gltf", "ground");
    let mut gltf = place.json("roof.gltf");
    let (_, data) = gltf["buffers"][0]["uri"].as_str().unwrap().split_once(',').unwrap();
    fs::write(place.path("roof.bin"), BASE64_STANDARD.decode(data).unwrap()).unwrap();
    let leaf = antumbra_stage::Picture { size: [1, 1], pixels: vec![[0, 200, 0]] };
    fs::write(place.path("leaf.png"), leaf.png().unwrap()).unwrap();
    symlink("leaf.png", place.path("texture.png")).unwrap();
    gltf["buffers"][0]["uri"] = "roof.bin".into();
    gltf["images"] = json!([{ "uri": "texture.png" }]);
    gltf["textures"] = json!([{ "source": 0 }]);
    gltf["materials"] = json!([{ "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 } } }]);
    gltf["meshes"][0]["primitives"][0]["material"] = 0.into();
    fs::write(place.path("roof.gltf"), gltf.to_string()).unwrap();
}

#[test]
fn no_output_replaces_a_file_of_the_scene_or_of_the_character() {
    let place = Place::new();
    write_roof_in_pieces(&place);
    symlink("roof.bin", place.path("link.json")).unwrap();
    symlink(".", place.path("here")).unwrap();
    let contents = || ["roof.bin", "leaf.png"].map(|name| fs::read(place.path(name)).unwrap());
    let before = contents();
    for arguments in [
        "render roof.gltf -o leaf.png",
        "render roof.gltf --mask here/texture.png",
        "render roof.gltf --stats link.json",
        "render --character roof.gltf --crowd 0 -o leaf.png",
        "bench roof.gltf --stats roof.bin",
        "bench --character roof.gltf --sweep-crowd 0,1 --stats roof.bin",
        "compare roof.gltf -o roof.bin",
        "capture --character roof.gltf -o leaf.png",
    ] {
        assert_fails(&place, &mut place.command(&format!("{arguments} {TINY}")), 1, &["an input"]);
    }
    // A second name of the same bytes is replaced, and the first keeps them.
    fs::hard_link(place.path("leaf.png"), place.path("twin.png")).unwrap();
    place.run(&format!("render roof.gltf -o twin.png {TINY}"));
    assert_eq!(contents(), before);
}

#[test]
fn a_file_on_standard_output_has_it_to_itself() {
    let place = Place::new();
    let run = |arguments| Ran::of(&mut place.command(&format!("{arguments} --crowd 1 {TINY}")));
    for (arguments, result) in [
        ("render --truth --stats /dev/stdout", "error "),
        ("bench --frames 1 --stats /dev/fd/1", "shadow_ms"),
    ] {
        let ran = run(arguments);
        assert_eq!(serde_json::from_str::<Value>(&ran.stdout).unwrap()["casters"], 1);
        assert!(ran.status == Some(0) && ran.stderr.contains(result), "{}", ran.stderr);
    }
    let page = run("compare --technique uniform --frames 1 -o /dev/stdout").stdout;
    assert!(page.starts_with("<!doctype html>"));

    let mut both = place.command("render --mask /dev/stdout --stats /dev/fd/1");
    assert_fails(&place, &mut both, 1, &["another output"]);
}

#[test]
fn a_file_that_the_shell_opened_is_added_to() {
    let place = Place::new();
    for stream in ["/dev/fd/1", "/dev/stderr"] {
        fs::write(place.path("log"), "kept\n").unwrap();
        let log = File::options().append(true).open(place.path("log")).unwrap();
        let mut command = place.command(&format!("render --crowd 1 --stats {stream} {TINY}"));
        Ran::succeeded(if stream == "/dev/stderr" {
            command.stderr(log)
        } else {
            command.stdout(log)
        });
        let log = fs::read_to_string(place.path("log")).unwrap();
        assert!(log.starts_with("kept\n") && log.contains("\"casters\": 1"), "{log}");
    }
}

#[test]
fn results_that_a_full_disk_loses_are_a_failure_and_a_closed_pipe_is_none() {
    let place = Place::new();
    for arguments in [
        "devices".to_owned(),
        format!("bench --crowd 1 --frames 1 --stats s.json {TINY}"),
        format!("compare --crowd 1 --frames 1 --technique uniform {TINY}"),
        format!("render --crowd 1 --truth {TINY}"),
        format!("render --crowd 1 --mask /dev/stdout {TINY}"),
    ] {
        let full = File::options().write(true).open("/dev/full").unwrap();
        let ran = Ran::of(place.command(&arguments).stdout(full));
        assert!(ran.status == Some(1) && ran.stderr.contains("No space"), "{}", ran.stderr);
    }
    assert_eq!(place.files(), ["antumbra.png", "report.html", "s.json"]);

    for arguments in ["devices".to_owned(), format!("render --crowd 1 -o /dev/stdout {TINY}")] {
        let (_, unread) = io::pipe().unwrap();
        Ran::succeeded(place.command(&arguments).stdout(unread));
    }
}

#[test]
fn a_name_that_ends_as_a_directorys_is_refused() {
    let place = Place::new();
    fs::write(place.path("kept.png"), "old").unwrap();
    for arguments in [
        "render -o new/",
        "render --mask new/.",
        "render -o kept.png/",
        "bench --stats new/",
        "compare -o new/",
        "capture -o new/",
    ] {
        assert_fails(&place, &mut place.command(&format!("{arguments} {TINY}")), 1, &["directory"]);
    }
    assert_eq!(fs::read(place.path("kept.png")).unwrap(), b"old");
}

#[test]
fn a_picture_named_jpg_is_one_and_any_other_false_name_is_a_warning() {
    let place = Place::new();
    let run =
        |files| Ran::of(&mut place.command(&format!("render --crowd 2 {TINY} {files}"))).stderr;
    let said = run("-o lit.JPG --mask mask.jpg --stats stats.csv");
    assert!(said.contains("warning: mask.jpg is written as PNG"), "{said}");
    assert!(said.contains("warning: stats.csv is written as JSON"), "{said}");
    assert_eq!(place.png("mask.jpg").0.color_type, png::ColorType::Grayscale);
    assert_eq!(place.json("stats.csv")["casters"], 2);

    assert!(!run("-o lit.tmp").contains("warning"));
    let [jpeg, png] = ["lit.JPG", "lit.tmp"].map(|name| fs::read(place.path(name)).unwrap());
    let (jpeg, png) =
        (zune_jpeg::JpegDecoder::new(Cursor::new(jpeg)).decode().unwrap(), decode_png(&png).1);
    let apart: usize = jpeg.iter().zip(&png).map(|(a, b)| usize::from(a.abs_diff(*b))).sum();
    assert!(jpeg.len() == png.len() && apart < 3 * png.len(), "{apart}");
}

#[test]
fn a_replaced_file_keeps_its_mode_and_a_link_to_a_new_one_stays_a_link() {
    let place = Place::new();
    let files = [("private.json", 0o600), ("shared.png", 0o666)];
    for (name, mode) in files {
        fs::write(place.path(name), "old").unwrap();
        fs::set_permissions(place.path(name), Permissions::from_mode(mode)).unwrap();
    }
    symlink("new.png", place.path("link.png")).unwrap();
    place.run(&format!(
        "render --crowd 1 --stats private.json -o shared.png --mask link.png {TINY}"
    ));
    for (name, mode) in files {
        assert_ne!(fs::read(place.path(name)).unwrap(), b"old");
        assert_eq!(fs::metadata(place.path(name)).unwrap().permissions().mode() & 0o7777, mode);
    }
    assert!(place.path("link.png").is_symlink() && place.png("new.png").0.width == 48);
}

#[test]
fn control_characters_in_names_reach_neither_the_terminal_nor_the_report() {
    let place = Place::new();
    let (name, shown) = ("é\u{1b}[2J\u{9b}\n\u{202e}", r"é\u{1b}[2J\u{9b}\n\u{202e}");
    let is_tame =
        |text: &str| text.contains(shown) && !text.contains(['\u{1b}', '\u{9b}', '\u{202e}']);
    let ran = Ran::of(place.command("render").arg(name));
    assert!(is_tame(&ran.stderr) && ran.stderr.lines().count() == 1, "{:?}", ran.stderr);

    let (file, page) = (format!("{name}.gltf"), format!("{name}.html"));
    place.write_roof(&file, name);
    let mut compare = place.command(&format!("compare --technique planar --frames 1 {TINY}"));
    let ran = Ran::of(compare.args([&file, "--receive-only", name, "-o", &page]));
    assert!(is_tame(&ran.stderr), "{:?}", ran.stderr);
    let page = fs::read_to_string(place.path(&page)).unwrap();
    assert!(is_tame(&page) && page.contains(&format!("<q>{shown}</q>")));
}
