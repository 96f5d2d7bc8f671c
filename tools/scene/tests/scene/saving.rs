//! What editors, exporters and file systems do to a good file.

use std::fs;

use antumbra_scene::{Character, Scene};
use serde_json::json;

use crate::file::*;

/// Latin-1, and the two of Windows-1252's further characters that these tests use.
fn windows_1252(text: &str) -> Vec<u8> {
    let byte = |character| match character {
        '’' => 0x92,
        'œ' => 0x9c,
        latin => u8::try_from(latin).unwrap(),
    };
    text.chars().map(byte).collect()
}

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
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        windows_1252(&text),
        [windows_1252(&text), vec![0; 500]].concat(),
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

/// A detector that may choose any code page takes several of these for Polish, Turkish or Latvian.
#[test]
fn a_single_name_is_read_rightly_in_every_encoding() {
    let western = ["Bob’s", "cœur", "tête", "così", "irmã", "île", "naïve", "£5", "plain"];
    for name in western.into_iter().chain(["一本の木", "Āda", "🌲"]) {
        let mut file = File::triangle();
        file.json["nodes"][0]["name"] = name.into();
        for text in [file.embedded(), file.embedded() + " ", file.embedded() + "\x1a\0\0"] {
            let mut forms = vec![text.clone().into_bytes()];
            forms.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            forms.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            forms.extend(western.contains(&name).then(|| windows_1252(&text)));
            for bytes in forms {
                assert_eq!(load(&bytes).unwrap().objects[0].name, name);
            }
        }
    }
}

#[test]
fn a_name_in_no_known_encoding_does_not_stop_a_file() {
    let text = File::triangle().embedded().replace(r#""mesh": 0"#, r#""mesh": 0, "name": "?""#);
    let (before, after) = text.split_once('?').unwrap();
    // Shift JIS, and then a byte that contradicts the file's mark.
    for (mark, name) in [("", &b"\x81\x40\x96\xd8"[..]), ("\u{feff}", b"\xe9")] {
        let bytes = [mark.as_bytes(), before.as_bytes(), name, after.as_bytes()].concat();
        assert_draws(&load(&bytes).unwrap(), &TRIANGLE);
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
        ("fore\u{302}t.bin", "forêt.bin"),
        ("forêt.bin", "FORE%CC%82T.bin"),
        ("rig:hips.bin", "rig:hips.bin"),
        ("data:1.bin", "data:1.bin"),
        ("file:1.bin", "file:1.bin"),
        ("a.bin", "file:a.bin"),
        ("a b.bin", "file://{directory}/a%20b.bin"),
        ("a.bin", "FILE://localhost{directory}/a.bin"),
        ("a.bin", "file:{directory}/A.bin"),
    ] {
        let (file, root) = (File::triangle(), tempfile::tempdir().unwrap());
        let directory = root.path().join("my módels");
        fs::create_dir_all(directory.join("data")).unwrap();
        fs::write(directory.join(on_disk), &file.buffer).unwrap();
        let uri = uri.replace("{directory}", directory.to_str().unwrap());
        fs::write(directory.join("MODEL.GLTF"), file.text(Some(&uri))).unwrap();
        assert_draws(&Scene::load(directory.join("MODEL.GLTF")).unwrap(), &TRIANGLE);
    }
}

#[cfg(unix)]
#[test]
fn a_linked_file_finds_its_buffer_beside_itself_or_else_beside_the_link() {
    let (file, root) = (File::triangle(), tempfile::tempdir().unwrap());
    let (link, model) = (root.path().join("link.gltf"), root.path().join("store/model.gltf"));
    fs::create_dir(root.path().join("store")).unwrap();
    fs::write(&model, file.text(Some("a.bin"))).unwrap();
    std::os::unix::fs::symlink("store/model.gltf", &link).unwrap();
    let [by_link, by_model] = [&link, &model].map(|path| path.with_file_name("a.bin"));
    let draws_the_triangle = || {
        let scene = Scene::load(&link).unwrap();
        assert_draws(&scene, &TRIANGLE);
        scene
    };

    fs::write(&by_link, &file.buffer).unwrap();
    draws_the_triangle();
    fs::rename(&by_link, &by_model).unwrap();
    assert!(draws_the_triangle().warnings.is_empty());
    fs::write(&by_link, File::of(&triangle_at([5.0; 3])).buffer).unwrap();
    assert_warns(&draws_the_triangle(), "beside the link");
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
