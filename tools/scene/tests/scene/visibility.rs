//! Nodes that an animation shows and hides. Keys are at 1 s and 3 s.

use antumbra_scene::{Aabb, Camera, Character, Reference, Scene};
use glam::{Vec3, vec3};
use serde_json::json;

use crate::file::*;
use crate::nodes::with_camera_and_sun;

fn switch(file: &mut File, node: usize, at_rest: bool, keys: [f32; 2]) {
    file.json["nodes"][node]["extensions"]["KHR_node_visibility"] = json!({ "visible": at_rest });
    let pointer = format!("/nodes/{node}/extensions/KHR_node_visibility/visible");
    file.animate_pointer(&pointer, U8, &keys);
}

/// The corners of the triangles that have an area.
fn drawn(scene: &Scene) -> Vec<[Vec3; 3]> {
    let has_area = |[a, b, c]: &[Vec3; 3]| (b - a).cross(c - a) != Vec3::ZERO;
    corners(scene).as_chunks().0.iter().copied().filter(has_area).collect()
}

#[test]
fn a_shadow_comes_and_goes_with_the_node_above_its_caster() {
    let mut file = File::triangle();
    file.push("nodes", json!({ "children": [0] }));
    let camera = Camera::look_at(vec3(0.0, 3.0, 3.0), Vec3::ZERO, 1.0);
    for (at_rest, keys) in [(false, [0.0, 255.0]), (true, [1.0, 0.0])] {
        switch(&mut file, 1, at_rest, keys);
        let mut scene = file.scene().sun(vec3(0.0, -1.0, 1.0));
        scene.add_ground(10.0);
        let casts = |scene: &Scene| Reference::trace(scene, &camera, [32; 2]).shadowed_pixels() > 0;
        assert_eq!(casts(&scene), at_rest);
        for (seconds, visible) in [(2.9, at_rest), (3.0, !at_rest), (1.0, at_rest)] {
            scene.set_time(seconds);
            assert_eq!(casts(&scene), visible);
            assert_eq!(scene.object_bounds()[0].is_empty(), !visible);
        }
    }
}

#[test]
fn a_node_that_is_always_hidden_is_not_shown_with_its_parent() {
    let mut file = File::triangle();
    file.json["nodes"][0]["extensions"] = json!({ "KHR_node_visibility": { "visible": false } });
    file.push("nodes", json!({ "mesh": 0, "children": [0], "translation": [0, 0, 1] }));
    switch(&mut file, 1, false, [0.0, 1.0]);
    let mut scene = file.scene();
    scene.set_time(3.0);
    assert_draws(&scene, &triangle_at([0.0, 0.0, 1.0]));
}

/// Nodes 0 and 1 share a skin, whose one joint is node 2. Node 3 hangs on it, 5 m to the side.
pub fn dressed() -> File {
    let mut file = File::triangle();
    file.influences(0, [0.0; 4], [1.0, 0.0, 0.0, 0.0]);
    file.json["nodes"] = json!([
        { "mesh": 0, "skin": 0 },
        { "mesh": 0, "skin": 0 },
        { "children": [3], "translation": [0, 0, 9] },
        { "mesh": 0, "translation": [5, 0, 0] },
    ]);
    file.json["skins"] = json!([{ "joints": [2] }]);
    switch(&mut file, 1, true, [1.0, 0.0]);
    file
}

#[test]
fn a_part_of_a_skeleton_is_hidden_alone_and_a_hidden_joint_still_bends_its_skin() {
    let [skin, sword] = [0.0, 5.0].map(|x| triangle_at([x, 0.0, 9.0]).map(Vec3::from));
    for (node, left) in [(1, [skin, sword]), (3, [skin, skin]), (2, [skin, skin])] {
        let mut file = dressed();
        switch(&mut file, node, true, [1.0, 0.0]);
        let mut scene = file.scene();
        assert_eq!((scene.objects.len(), drawn(&scene)), (1, vec![skin, skin, sword]));
        scene.set_time(3.0);
        assert_eq!(drawn(&scene), left);
        assert_eq!(scene.bounds(), Some(Aabb::around(left.concat())));
    }
}

#[test]
fn a_hidden_part_does_not_move_a_character_from_its_spot() {
    let mut file = dressed();
    switch(&mut file, 1, false, [0.0, 0.0]);
    file.json["nodes"][2]["translation"] = json!([0, 4, 9]);
    let mut scene = Scene::default();
    scene.add_crowd(&saved(&file.glb(), |path| Character::load(path)).unwrap(), 1).unwrap();
    scene.objects[1].world_from_model = glam::Mat4::IDENTITY;
    let skin = Aabb::around(drawn(&scene)[2]);
    assert!(skin.center().abs_diff_eq(Vec3::Y * 0.875, 1e-4), "{skin:?}");
}

#[test]
fn the_sun_is_the_first_that_is_visible_at_the_time() {
    let mut file = with_camera_and_sun();
    file.json["extensions"]["KHR_lights_punctual"]["lights"][0]["type"] = "directional".into();
    switch(&mut file, 2, true, [1.0, 0.0]);
    let mut scene = file.scene();
    for (seconds, sun) in [(1.0, Vec3::NEG_Z), (3.0, Vec3::NEG_Y), (2.0, Vec3::NEG_Z)] {
        scene.set_time(seconds);
        assert!(scene.sun.unwrap().abs_diff_eq(sun, 1e-6));
    }
}
