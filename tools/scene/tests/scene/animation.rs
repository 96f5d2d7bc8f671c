//! Keyframes and morph targets, against worked values. Keys are at 1 s and 3 s.

use glam::Vec3;
use serde_json::json;

use crate::file::*;
use crate::nodes::with_camera_and_sun;

const RISE: [f32; 6] = [0.0, 2.0, 0.0, 0.0, 6.0, 0.0];

#[track_caller]
fn assert_heights(interpolation: &str, values: &[f32], expected: &[(f64, f32)]) {
    let mut file = File::triangle();
    file.animate(0, "translation", interpolation, values);
    let mut scene = file.scene();
    assert_draws(&scene, &TRIANGLE);
    for &(seconds, height) in expected {
        scene.set_time(seconds);
        assert_draws(&scene, &triangle_at([0.0, height, 0.0]));
    }
}

#[test]
fn linear_keys_blend_and_hold_at_both_ends() {
    assert_heights(
        "LINEAR",
        &RISE,
        &[(-5.0, 2.0), (1.5, 3.0), (3.0, 6.0), (99.0, 6.0), (f64::NAN, 2.0)],
    );
}

#[test]
fn step_keys_jump() {
    assert_heights("STEP", &RISE, &[(1.0, 2.0), (2.99, 2.0), (3.0, 6.0)]);
}

#[test]
fn cubic_tangents_are_scaled_by_the_gap_between_keys() {
    // A quarter of the way, the Hermite basis is 27/32, 9/64, 5/32 and -3/64.
    let expected =
        27.0 / 32.0 * 2.0 + 9.0 / 64.0 * 2.0 * 4.0 + 5.0 / 32.0 * 6.0 - 3.0 / 64.0 * 2.0 * 8.0;
    let values = [99.0, 2.0, 4.0, 8.0, 6.0, 99.0].map(|y| [0.0, y, 0.0]);
    assert_heights(
        "CUBICSPLINE",
        values.as_flattened(),
        &[(0.0, 2.0), (1.5, expected), (4.0, 6.0)],
    );
}

#[test]
fn a_rotation_takes_the_short_way_at_an_even_speed() {
    let mut file = File::triangle();
    file.animate(0, "rotation", "LINEAR", &[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, -0.5, -0.5]);
    let mut scene = file.scene();
    scene.set_time(1.5);
    let (sin, cos) = 22.5f32.to_radians().sin_cos();
    assert_draws(&scene, &[[0.0; 3], [cos, sin, 0.0], [-sin, cos, 0.0]]);
}

#[test]
fn only_the_first_animation_plays_and_it_loops_on_request() {
    let mut file = File::triangle();
    file.animate(0, "translation", "LINEAR", &RISE);
    file.animate(0, "scale", "LINEAR", &RISE);
    let mut scene = file.scene();
    scene.set_time_looping(8.0);
    assert_draws(&scene, &triangle_at([0.0, 4.0, 0.0]));
}

#[test]
fn an_animation_pointer_to_a_node_moves_it() {
    let mut file = File::triangle();
    file.animate(0, "translation", "LINEAR", &RISE);
    let pointer = json!({ "KHR_animation_pointer": { "pointer": "/nodes/0/translation" } });
    file.json["animations"][0]["channels"][0]["target"] =
        json!({ "path": "pointer", "extensions": pointer });
    let mut scene = file.scene();
    scene.set_time(2.0);
    assert_draws(&scene, &triangle_at([0.0, 4.0, 0.0]));
}

pub fn morphing() -> File {
    let mut file = File::triangle();
    let targets = [[1.0, 0.0, 0.0], [0.0, 0.0, 1.0]]
        .map(|offset| json!({ "POSITION": file.floats("VEC3", &offset.repeat(3)) }));
    file.primitive()["targets"] = json!(targets);
    file.json["meshes"][0]["weights"] = json!([0.5, 2]);
    file.animate(0, "weights", "LINEAR", &[0.0, 1.0, 1.0, 0.0]);
    file
}

#[test]
fn morph_weights_come_from_the_mesh_then_the_node_then_the_animation() {
    let mut file = morphing();
    assert_draws(&file.scene(), &triangle_at([0.5, 0.0, 2.0]));
    file.json["nodes"][0]["weights"] = json!([-1, 0]);
    let mut scene = file.scene();
    assert_draws(&scene, &triangle_at([-1.0, 0.0, 0.0]));
    scene.set_time(1.5);
    assert_draws(&scene, &triangle_at([0.25, 0.0, 0.75]));
}

#[test]
fn a_pointer_to_one_morph_weight_leaves_the_others() {
    let mut file = morphing();
    file.animate_pointer("/nodes/0/weights/1", F32, &[0.0, 4.0]);
    let mut scene = file.scene();
    scene.set_time(1.5);
    assert_draws(&scene, &triangle_at([0.5, 0.0, 1.0]));
}

#[test]
fn a_pointer_that_cannot_be_followed_is_a_warning() {
    for (pointer, values, cause) in [
        ("/nodes/0/weights/2", &[0.0, 4.0][..], "weight 2 is out of range"),
        ("/nodes/0/weights/1", &[0.0], "its output has 1 numbers"),
        ("/materials/0/alphaCutoff", &[0.0, 1.0], "/materials/0/alphaCutoff"),
    ] {
        let mut file = morphing();
        file.animate_pointer(pointer, F32, values);
        assert_warns(&file.scene(), cause);
    }
}

#[test]
fn an_animated_camera_follows_its_node_until_it_is_replaced() {
    let mut file = with_camera_and_sun();
    file.animate(1, "translation", "LINEAR", &RISE);
    let mut scene = file.scene();
    scene.set_time(2.0);
    assert_eq!(scene.camera.unwrap().position.y, 4.0);
    let mut scene = scene.seen_from(Vec3::ONE, Vec3::ZERO).sun(Vec3::X);
    scene.set_time(3.0);
    assert_eq!((scene.camera.unwrap().position.y, scene.sun), (1.0, Some(Vec3::X)));
}
