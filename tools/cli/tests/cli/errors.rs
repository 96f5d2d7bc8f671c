//! Failures name their cause, and leave the files as they were.

use std::fs;

use crate::{Place, assert_fails};

#[test]
fn bad_usage_exits_with_2() {
    let place = Place::new();
    for (arguments, cause) in [
        ("draw", "draw"),
        ("render --technique raytraced", "per-object"),
        ("render --sun 1,2", "three numbers"),
        ("render --sun NaN,-1,0", "\"NaN\" is not a finite number"),
        ("render --eye 0,1e60,0", "finite"),
        ("render --size 0x10", "above zero"),
        ("render --strength -1", "from 0 to 1"),
        ("render --sun-radius -1", "from 0 to 10"),
        ("bench --sun-radius 10.1", "from 0 to 10"),
        ("compare --sun-radius NaN", "not a finite number"),
        ("capture --lamp-radius -0.1", "from 0 to"),
        ("view --lamp-radius inf", "not a finite number"),
        ("render --lamp-radius 1e11", "--lamp-radius"),
        ("render --fov 180", "--fov"),
        ("render --atlas-size 0", "16"),
        ("render --crowd 1000001", "1000000"),
        ("bench --frames 0", "--frames"),
        ("bench --crowd 3 --sweep-crowd 1,2", "cannot be used with"),
    ] {
        assert_fails(&place, &mut place.command(arguments), 2, &[cause]);
    }
}

#[test]
fn what_cannot_be_drawn_exits_with_1() {
    let place = Place::new();
    fs::write(place.path("kept.png"), "old").unwrap();
    fs::write(place.path("notes.glb"), "not a model").unwrap();
    for (arguments, cause) in [
        ("--sun 0,0,0", "--sun is zero"),
        ("--eye 1,2,3 --target 1,2,3", "singular"),
        ("--size 100000x100000", "100000x100000"),
        ("--size 100000x100000 --truth", "100000x100000"),
        ("--receive-only nobody", "nobody"),
        ("--device no-such-device", "no-such-device"),
        ("missing.glb", "missing.glb"),
        ("notes.glb", "notes.glb"),
        ("--character missing.glb", "missing.glb"),
        ("--size 16x16 --truth missing.png", "missing.png"),
        ("--stats nowhere/s.json", "cannot write nowhere/s.json"),
        ("--stats .", "directory"),
        ("--stats ./kept.png", "another output"),
        ("notes.glb --stats notes.glb", "an input"),
    ] {
        let mut command = place.command(&format!("render --crowd 1 --output kept.png {arguments}"));
        assert_fails(&place, &mut command, 1, &[cause]);
        assert_eq!(fs::read(place.path("kept.png")).unwrap(), b"old");
    }
}

/// One skinned triangle, whose last index, last joint and last coordinate are given.
fn write_triangle(place: &Place, index: u8, joint: u8, coordinate: f32) {
    let floats =
        |values: &[f32]| values.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<_>>();
    let positions = floats(&[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, coordinate]);
    let weights = floats(&[1.0, 0.0, 0.0, 0.0].repeat(3));
    let joints = vec![0, 0, 0, 0, 0, 0, 0, 0, joint, 0, 0, 0];
    fs::write(place.path("t.bin"), [positions, weights, joints, vec![0, 1, index, 0]].concat())
        .unwrap();
    let accessor = |offset: u32, component: u32, kind: &str| serde_json::json!({ "bufferView": 0, "byteOffset": offset, "componentType": component, "count": 3, "type": kind });
    let gltf = serde_json::json!({
        "asset": { "version": "2.0" },
        "buffers": [{ "uri": "t.bin", "byteLength": 100 }],
        "bufferViews": [{ "buffer": 0, "byteLength": 100 }],
        "accessors": [accessor(0, 5126, "VEC3"), accessor(36, 5126, "VEC4"), accessor(84, 5121, "VEC4"), accessor(96, 5121, "SCALAR")],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0, "WEIGHTS_0": 1, "JOINTS_0": 2 }, "indices": 3 }] }],
        "skins": [{ "joints": [1] }],
        "nodes": [{ "mesh": 0, "skin": 0 }, {}],
        "scenes": [{ "nodes": [0, 1] }],
    });
    fs::write(place.path("t.gltf"), gltf.to_string()).unwrap();
}

#[test]
fn an_index_or_a_joint_out_of_range_and_a_nan_are_named() {
    let (place, render) =
        (Place::new(), "render t.gltf --size 16x16 --atlas-size 64 --stats s.json");
    write_triangle(&place, 2, 0, 0.0);
    place.run(render);
    assert_eq!(place.json("s.json")["triangles_scene"], 1);
    for (index, joint, coordinate, cause) in
        [(77, 0, 0.0, "77"), (2, 41, 0.0, "joint 41"), (2, 0, f32::NAN, "NaN")]
    {
        write_triangle(&place, index, joint, coordinate);
        assert_fails(&place, &mut place.command(render), 1, &["t.gltf", cause]);
    }
}

#[test]
fn a_missing_driver_and_missing_layers_are_named() {
    let place = Place::new();
    let nothing = place.path("nothing.json");
    for arguments in ["devices", "render --crowd 1", "bench --crowd 1"] {
        let mut command = place.command(arguments);
        command.env("VK_DRIVER_FILES", &nothing).env("VK_ICD_FILENAMES", &nothing);
        assert_fails(&place, &mut command, 1, &["no Vulkan driver"]);
    }
    let mut command = place.command("render --crowd 1 --validate");
    assert_fails(
        &place,
        command.env("VK_LAYER_PATH", &nothing),
        1,
        &["validation layers are missing"],
    );
}
