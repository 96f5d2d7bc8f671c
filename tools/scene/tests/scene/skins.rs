//! Skinning, and what makes up a character.

use glam::{Mat4, Vec3};
use serde_json::json;

use crate::file::*;

/// The triangle on joint 0 of a skeleton whose joint `i` is node `i + 1`, at a height of `i + 1`.
pub fn skinned(joints: usize) -> File {
    let mut file = File::triangle();
    file.json["nodes"][0]["skin"] = 0.into();
    for node in 1..=joints {
        let children: Vec<_> = (node < joints).then_some(node + 1).into_iter().collect();
        file.push("nodes", json!({ "translation": [0, 1, 0], "children": children }));
    }
    file.push("skins", json!({ "joints": (1..=joints).collect::<Vec<_>>() }));
    file.influences(0, [0.0; 4], [1.0, 0.0, 0.0, 0.0]);
    file
}

/// A skinned body, a second skin on the same skeleton, and a sword that hangs on a joint.
pub fn armed() -> File {
    let mut file = skinned(2);
    file.push("skins", json!({ "joints": [2] }));
    file.push("nodes", json!({ "mesh": 0, "skin": 1 }));
    let sword = file.push("nodes", json!({ "mesh": 0, "name": "sword", "translation": [0, 0, 1] }));
    file.json["nodes"][2]["children"] = json!([sword]);
    file.animate(1, "translation", "LINEAR", &[0.0, 1.0, 0.0, 4.0, 1.0, 0.0]);
    file
}

fn armed_at(x: f32) -> Vec<[f32; 3]> {
    [[x, 1.0, 0.0], [x, 2.0, 0.0], [x, 2.0, 1.0]].map(triangle_at).concat()
}

#[test]
fn a_skinned_mesh_follows_its_joints_and_not_its_node() {
    let mut file = skinned(1);
    file.json["nodes"][0]["translation"] = json!([50, 0, 0]);
    file.json["nodes"][1]["scale"] = json!([1, 1, 2]);
    let bind = Mat4::from_translation(Vec3::Z).to_cols_array();
    file.json["skins"][0]["inverseBindMatrices"] = file.floats("MAT4", &bind).into();
    assert_draws(&file.scene(), &triangle_at([0.0, 1.0, 2.0]));
}

#[test]
fn eight_weights_that_do_not_sum_to_one_are_normalized() {
    let mut file = skinned(300);
    file.influences(0, [0.0, 1.0, 2.0, 60_000.0], [1.0, 1.0, 1.0, 0.0]);
    file.influences(1, [3.0, 4.0, 5.0, 299.0], [1.0, 1.0, 1.0, 2.0]);
    assert_draws(&file.scene(), &triangle_at([0.0, (21.0 + 600.0) / 8.0, 0.0]));
}

#[test]
fn a_vertex_without_weight_follows_its_first_joint() {
    let mut file = skinned(2);
    file.influences(0, [1.0, 0.0, 0.0, 0.0], [0.0; 4]);
    assert_draws(&file.scene(), &triangle_at([0.0, 2.0, 0.0]));
}

#[test]
fn the_skins_of_a_skeleton_and_what_hangs_on_it_are_one_object() {
    let mut scene = armed().scene();
    scene.set_time(2.0);
    assert_eq!(scene.objects.len(), 1);
    assert!(scene.objects[0].character);
    assert_draws(&scene, &armed_at(2.0));
}

#[test]
fn two_skeletons_are_two_objects_that_share_a_mesh() {
    let mut file = skinned(1);
    let joint = file.push("nodes", json!({ "translation": [3, 0, 0] }));
    file.push("skins", json!({ "joints": [joint] }));
    file.push("nodes", json!({ "mesh": 0, "skin": 1 }));
    let scene = file.scene();
    assert_eq!((scene.objects.len(), scene.meshes.len()), (2, 1));
    assert_draws(&scene, &[[0.0, 1.0, 0.0], [3.0, 0.0, 0.0]].map(triangle_at).concat());
}

#[test]
fn a_sword_that_only_receives_still_follows_its_hand() {
    let mut scene = armed().scene();
    scene.receive_only("sword").unwrap();
    scene.set_time(3.0);
    let objects: Vec<_> =
        scene.objects.iter().map(|object| (object.parts.len(), object.casts)).collect();
    assert_eq!(objects, [(2, true), (1, false)]);
    assert_draws(&scene, &armed_at(4.0));
}

#[test]
fn a_pose_stays_small_when_the_root_joint_is_far_from_its_node() {
    let mut file = skinned(2);
    file.json["nodes"][1]["translation"] = json!([25_000.000_5, 0, 0]);
    let scene = file.scene();
    let in_model = scene.poses[0].model_from_bind[0].w_axis.x;
    let in_world = f64::from(scene.objects[0].world_from_model.w_axis.x) + f64::from(in_model);
    assert!(in_model.abs() < 0.01 && (in_world - 25_000.000_5).abs() < 1e-6);
}

#[test]
fn a_flattened_skeleton_keeps_its_shape() {
    let mut file = skinned(1);
    file.push("nodes", json!({ "children": [1], "scale": [1, 0, 1] }));
    assert_draws(&file.scene(), &[[0.0; 3], [1.0, 0.0, 0.0], [0.0; 3]]);
}
