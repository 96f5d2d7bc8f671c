//! Node trees, cameras, suns and names.

use antumbra_scene::{Lens, Scene};
use glam::{DVec3, Vec3};
use serde_json::json;

use crate::file::*;

#[test]
fn a_node_scales_then_turns_then_moves_inside_its_parent() {
    let mut file = File::triangle();
    file.json["nodes"] = json!([
        { "mesh": 0, "scale": [2, 1, 1], "rotation": [0, 0, 1, 1], "translation": [1, 0, 0] },
        { "children": [0], "matrix": [-1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 5, 1] },
    ]);
    assert_draws(&file.scene(), &[[-1.0, 0.0, 5.0], [-1.0, 2.0, 5.0], [0.0, 0.0, 5.0]]);
}

#[test]
fn only_the_visible_nodes_of_the_default_scene_are_drawn() {
    let mut file = File::triangle();
    file.push("nodes", json!({ "mesh": 0, "translation": [0, 0, 1] }));
    file.push(
        "nodes",
        json!({ "children": [3], "extensions": { "KHR_node_visibility": { "visible": false } } }),
    );
    file.push("nodes", json!({ "mesh": 0 }));
    file.json["scenes"] = json!([{ "nodes": [0] }, { "nodes": [1, 2] }]);
    assert_draws(&file.scene(), &TRIANGLE);
    file.json["scene"] = 1.into();
    assert_draws(&file.scene(), &triangle_at([0.0, 0.0, 1.0]));
}

/// Recursion would overflow the stack here, and a climb from every node would take five billion steps.
#[test]
fn a_chain_of_a_hundred_thousand_nodes_loads() {
    let link = |child| format!(r#"{{"mesh":0,"translation":[0,0,1],"children":[{child}]}},"#);
    let links: String = (1..100_000).map(link).collect();
    let text =
        File::triangle().embedded().replace(r#""nodes": ["#, &format!(r#""nodes": [{links}"#));
    let scene = load(text.as_bytes()).unwrap();
    assert_eq!((scene.objects.len(), scene.meshes.len()), (100_000, 1));
    assert_eq!(corners_of(&scene, 99_999)[0], Vec3::Z * 99_999.0);
}

pub fn with_camera_and_sun() -> File {
    let mut file = File::triangle();
    let light = |index| json!({ "KHR_lights_punctual": { "light": index } });
    file.push("nodes", json!({ "camera": 0, "translation": [1, 2, 3], "rotation": [0, 1, 0, 1], "scale": [5, 5, 5] }));
    file.push("nodes", json!({ "extensions": light(0) }));
    file.push("nodes", json!({ "extensions": light(1), "rotation": [-1, 0, 0, 1] }));
    file.json["cameras"] =
        json!([{ "type": "perspective", "perspective": { "yfov": 0.5, "znear": 0.25 } }]);
    file.json["extensions"] = json!({ "KHR_lights_punctual": { "lights": [{ "type": "point" }, { "type": "directional" }] } });
    file
}

#[test]
fn the_camera_and_the_sun_point_down_their_nodes_minus_z() {
    let scene = with_camera_and_sun().scene();
    let camera = scene.camera.unwrap();
    assert_eq!(camera.position, DVec3::new(1.0, 2.0, 3.0));
    assert!(camera.forward().abs_diff_eq(Vec3::NEG_X, 1e-6));
    assert_eq!(camera.lens, Lens::Perspective { fov_y: 0.5, near: 0.25, far: None });
    assert!(scene.sun.unwrap().abs_diff_eq(Vec3::NEG_Y, 1e-6));
}

#[test]
fn hiding_a_node_puts_out_its_sun_but_keeps_its_camera() {
    let mut file = with_camera_and_sun();
    let hidden = json!({ "KHR_node_visibility": { "visible": false } });
    file.push("nodes", json!({ "children": [1, 3], "extensions": hidden }));
    let scene = file.scene();
    assert_eq!((scene.camera.unwrap().position, scene.sun), (DVec3::new(1.0, 2.0, 3.0), None));
}

#[test]
fn a_camera_that_cannot_see_is_ignored_with_a_warning() {
    let mut file = with_camera_and_sun();
    file.json["cameras"][0]["perspective"]["yfov"] = 50.into();
    assert_eq!(file.scene().camera, None);
    assert_warns(&file.scene(), "yfov");
}

#[test]
fn receive_only_takes_a_node_and_all_below_it() {
    let mut file = File::triangle();
    file.push("nodes", json!({ "mesh": 0, "name": "tree" }));
    file.push("nodes", json!({ "name": "terrain", "children": [0] }));
    let mut scene = file.scene();
    scene.receive_only("terrain").unwrap();
    assert_eq!([scene.objects[0].casts, scene.objects[1].casts], [false, true]);
    let error = scene.receive_only("Terrain").unwrap_err().to_string();
    assert!(error.contains(r#"no node named "Terrain"; its names include "terrain""#), "{error}");
}

#[test]
fn receive_only_takes_a_name_whose_accents_are_saved_apart() {
    let mut file = File::triangle();
    file.json["nodes"][0]["name"] = "fore\u{302}t".into();
    let mut scene = file.scene();
    scene.receive_only("forêt").unwrap();
    assert!(!scene.objects[0].casts);
}

#[test]
fn receive_only_finds_objects_that_came_from_no_file() {
    let mut scene = Scene::ground().box_at(Vec3::Y, Vec3::ONE);
    scene.receive_only("ground").unwrap();
    assert!(scene.objects[1].casts);
    scene.receive_only("box").unwrap();
    assert!(!scene.objects[1].casts);
}
