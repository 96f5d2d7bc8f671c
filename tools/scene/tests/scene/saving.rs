//! What editors, exporters and file systems do to a good file.

use std::fs;

use antumbra_scene::{Character, Scene};
use serde_json::json;

use crate::file::*;

#[test]
fn a_file_means_the_same_however_an_editor_saves_it() {
    let mut file = File::triangle();
    file.json["nodes"][0]["name"] = "café".into();
    let text = file.embedded();
    let marked = format!("\u{feff}{text}");
    for bytes in [
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.chars().map(|latin| latin as u8).collect(),
        text.replace('\n', "\r\n").into_bytes(),
        format!("\n\t{text}\r\n\x1a\0\0").into_bytes(),
        text.replace('é', "\\u00e9").replace('/', "\\/").into_bytes(),
        text.replace(r#""count": 3"#, r#""count": 3.0e0"#).into_bytes(),
        text.replace(r#""mesh": 0"#, r#""mesh": 0.0, "children": null, "extras": [1]"#)
            .into_bytes(),
    ] {
        let scene = load(&bytes).unwrap();
        assert_draws(&scene, &TRIANGLE);
        assert_eq!(scene.objects[0].name, "café");
    }
}

#[test]
fn a_buffer_is_found_however_its_name_is_written() {
    for (on_disk, uri) in [
        ("a b.bin", "a b.bin"),
        ("a b.bin", "a%20b.bin"),
        ("a%20b.bin", "a%20b.bin"),
        ("100%.bin", "100%.bin"),
        ("❤#1+.bin", "❤#1+.bin"),
        ("❤.bin", "%E2%9D%A4.bin"),
        ("data/a.bin", ".\\data\\a.bin"),
        ("data/a.bin", "Data/A.BIN"),
        ("../a.bin", "../a.bin"),
    ] {
        let (file, root) = (File::triangle(), tempfile::tempdir().unwrap());
        let directory = root.path().join("my módels");
        fs::create_dir_all(directory.join("data")).unwrap();
        fs::write(directory.join(on_disk), &file.buffer).unwrap();
        fs::write(directory.join("MODEL.GLTF"), file.text(Some(uri))).unwrap();
        assert_draws(&Scene::load(directory.join("MODEL.GLTF")).unwrap(), &TRIANGLE);
    }
}

#[test]
fn a_scene_lists_the_files_that_it_was_made_from() {
    let (mut file, root) = (File::triangle(), tempfile::tempdir().unwrap());
    // No material uses an image, and the first is named in another case than it has.
    file.json["images"] = json!([{ "uri": "LEAF.png" }, { "uri": "missing.png" }]);
    let paths = ["a.gltf", "a.bin", "leaf.png", "b.glb"].map(|name| root.path().join(name));
    let contents = [file.text(Some("a.bin")).into(), file.buffer, vec![], File::triangle().glb()];
    for (path, bytes) in paths.iter().zip(contents) {
        fs::write(path, bytes).unwrap();
    }
    let mut scene = Scene::load(&paths[0]).unwrap();
    assert_eq!(scene.files, paths[..3]);
    scene.add_crowd(&Character::load(&paths[3]).unwrap(), 2).unwrap();
    assert_eq!(scene.files, paths);
}
