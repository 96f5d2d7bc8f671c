//! Each fault is refused with the file's name and the cause.

use antumbra_scene::{Character, Scene, limits};
use serde_json::{Value, json};

use crate::file::*;
use crate::{animation, geometry, skins};

const LFS_POINTER: &[u8] = b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n";

#[track_caller]
fn assert_refused(bytes: &[u8], cause: &str) {
    let error = load(bytes).map(drop).expect_err(cause).to_string();
    assert!(error.contains("model.glb: ") && error.contains(cause), "{error:?} lacks {cause:?}");
}

/// Sets the member at a JSON pointer, which need not be there yet.
#[track_caller]
fn assert_refused_with(mut file: File, pointer: &str, value: Value, cause: &str) {
    let (parent, member) = pointer.rsplit_once('/').unwrap();
    file.json.pointer_mut(parent).unwrap()[member] = value;
    assert_refused(&file.glb(), cause);
}

#[test]
fn a_file_of_another_kind_is_called_what_it_is() {
    assert_refused(b"", "empty");
    assert_refused(LFS_POINTER, "Git LFS pointer");
    assert_refused(b"Kaydara FBX Binary  \0\x1a\0\xe8\x1c", "an FBX file");
    assert_refused(b"; FBX 7.4.0 project file", "an FBX file");
    assert_refused(b"<!DOCTYPE html>", "HTML");
    assert_refused(b"v 0 0 0\n", "not glTF");
    assert_refused(br#"{ "name": "a package" }"#, "no asset.version");
    assert_refused(br#"{ "asset": { "version": "1.0" }, "nodes": {} }"#, r#"version "1.0""#);
}

#[test]
fn a_file_that_needs_a_later_version_is_refused() {
    let mut file = File::triangle();
    file.json["asset"]["version"] = "2.10".into();
    assert_draws(&file.scene(), &TRIANGLE);
    file.json["asset"]["minVersion"] = "2.0".into();
    assert_draws(&file.scene(), &TRIANGLE);
    for version in [json!("2.1"), json!("2.10"), json!(2.1)] {
        assert_refused_with(file.clone(), "/asset/minVersion", version, "needs a reader of glTF");
    }
}

#[test]
fn a_file_cut_anywhere_is_truncated() {
    for whole in [File::triangle().glb(), File::triangle().embedded().into_bytes()] {
        for length in 4..whole.len() {
            assert_refused(&whole[..length], "truncated");
        }
    }
}

#[test]
fn a_path_that_is_no_file_is_refused() {
    let directory = tempfile::tempdir().unwrap();
    let error = |path| Scene::load(path).unwrap_err().to_string();
    assert!(error(directory.path().join("gone.glb")).contains("gone.glb: cannot be read"));
    assert!(error(directory.path().into()).contains("a directory"));
}

#[test]
fn a_bad_buffer_is_named() {
    let text = File::triangle().text(Some("a.bin"));
    assert_refused(text.as_bytes(), r#""a.bin" is missing"#);
    for (bytes, cause) in [(LFS_POINTER, "Git LFS pointer"), (&[0; 8], "truncated")] {
        let error = saved(text.as_bytes(), |path| {
            std::fs::write(path.with_file_name("a.bin"), bytes).unwrap();
            Scene::load(path).unwrap_err().to_string()
        });
        assert!(error.contains("a.bin") && error.contains(cause), "{error}");
    }
    assert_refused(File::triangle().text(Some("data:;base64,!")).as_bytes(), "bad base64");
}

#[test]
fn network_uris_are_never_followed() {
    for start in ["http://", "HTTPS://", "ftp://", "file://", "file:////", "//", "\\\\", "%2F%2F"] {
        let text = File::triangle().text(Some(&format!("{start}example.invalid/a.bin")));
        assert_refused(text.as_bytes(), "never followed");
    }
}

#[test]
fn nodes_must_form_trees() {
    for (nodes, cause) in [
        (json!([{ "children": [0] }]), "node 0 is its own ancestor"),
        (json!([{}, { "name": "a", "children": [0, 2] }, { "children": [1] }]), "cycle"),
        (json!([{ "children": [1] }, { "children": [2] }, { "children": [1] }]), "cycle"),
        (json!([{ "children": [7] }]), "child node 7 is out of range"),
    ] {
        assert_refused_with(File::triangle(), "/nodes", nodes, cause);
    }
}

#[test]
fn whatever_is_out_of_range_is_named() {
    for (pointer, value, cause) in [
        ("/accessors/0/count", json!(6), "accessor 0: it is out of range"),
        ("/accessors/0/byteOffset", json!(4), "accessor 0: it is out of range"),
        ("/accessors/0/bufferView", json!(9), "buffer view 9 is out of range"),
        ("/accessors/0/count", json!(-3), "-3 stands where"),
        ("/accessors/0/type", json!("VEC2"), "2 components, not 3"),
        ("/bufferViews/0/byteLength", json!(99), "bytes 0 to 99 are out of range"),
        ("/bufferViews/0/byteStride", json!(4), "a stride of 4"),
        ("/meshes/0/primitives/0/indices", json!(9), "accessor 9 is out of range"),
        ("/nodes/0/mesh", json!(1), "mesh 1 is out of range"),
        ("/scenes", json!([{ "nodes": [4] }]), "node 4 is out of range"),
        ("/extensionsRequired", json!(["ACME_mesh_wavelets"]), "ACME_mesh_wavelets"),
    ] {
        assert_refused_with(File::triangle(), pointer, value, cause);
    }
    let mut file = File::triangle();
    file.primitive()["indices"] = file.accessor("SCALAR", U16, &[0.0, 1.0, 3.0]).into();
    assert_refused(&file.glb(), "index 3 is out of range: there are 3 vertices");
    let mut file = skins::skinned(2);
    file.influences(0, [2.0; 4], [0.25; 4]);
    assert_refused(&file.glb(), "uses joint 2, but its skin has 2 joints");
    assert_refused_with(
        geometry::sparse(),
        "/accessors/0/count",
        json!(2),
        "index 2 is out of range",
    );
    assert_refused_with(animation::morphing(), "/accessors/4/count", json!(3), "its keys need 4");
}

#[test]
fn numbers_that_are_not_finite_are_refused() {
    assert_refused(&File::of(&[[0.0; 3], [f32::NAN; 3], [1.0; 3]]).glb(), "vertex 1: it holds NaN");
    assert_refused_with(
        File::triangle(),
        "/nodes/0/scale",
        json!([1e300, 1, 1]),
        "not a finite number",
    );
    let nested =
        json!([{ "mesh": 0, "scale": [1e9, 1, 1] }, { "children": [0], "scale": [1e9, 1, 1] }]);
    assert_refused_with(File::triangle(), "/nodes", nested, "world transform of node 0");
}

#[test]
fn a_count_past_its_limit_is_refused_before_it_is_allocated() {
    let zeros = json!([{ "componentType": F32, "type": "VEC3", "count": 900_000_000_000u64 }]);
    assert_refused_with(File::triangle(), "/accessors", zeros, "past the limit of 16777216");
    assert_refused_with(
        geometry::instanced(),
        "/accessors/1/count",
        json!(1_000_001),
        "past the limit of 1000000",
    );
    let count = "/bufferViews/0/extensions/EXT_meshopt_compression/count";
    assert_refused_with(
        geometry::compressed(),
        count,
        json!(1u64 << 39),
        "meshopt data is damaged",
    );
    let targets = json!(vec![json!({}); 257]);
    assert_refused_with(
        File::triangle(),
        "/meshes/0/primitives/0/targets",
        targets,
        "257 morph targets",
    );
    assert_refused(&skins::skinned(4097).glb(), "4097 joints are past the limit");
    let mut file = skins::skinned(1);
    (1..5).for_each(|set| file.influences(set, [0.0; 4], [0.0; 4]));
    assert_refused(&file.glb(), "20 joints a vertex");
}

#[test]
fn a_small_file_cannot_ask_for_more_memory_than_the_limit() {
    let mut file = File::triangle();
    file.json["accessors"] = json!([{ "componentType": F32, "type": "VEC3", "count": 1_500_000 }]);
    file.primitive()["targets"] = json!(vec![json!({}); 256]);
    assert_refused(&file.glb(), "past the limit of 4 GiB");
}

#[test]
fn a_file_past_the_size_limit_is_not_read() {
    let error = saved(b"glTF", |path| {
        let file = std::fs::File::options().write(true).open(path).unwrap();
        file.set_len(limits::FILE_BYTES as u64 + 1).unwrap();
        Scene::load(path).unwrap_err().to_string()
    });
    assert!(error.contains("bytes are past the limit"), "{error}");
}

#[test]
fn a_character_needs_triangles_and_height() {
    let error =
        |file: File| saved(&file.glb(), |path| Character::load(path).unwrap_err().to_string());
    assert!(error(File::of(&[[0.0; 3], [1.0, 0.0, 0.0], [0.0, 0.0, 1.0]])).contains("no height"));
    assert!(error(File::of(&[])).contains("no triangles"));
}
