//! A file's lights, street lamps, and their true shadows.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_2, FRAC_PI_4, PI};

use antumbra_scene::{Camera, Character, Lens, Light, LightKind, Mesh, Reference, Scene, Sight};
use glam::{Mat4, Vec2, Vec3, Vec3Swizzles, Vec4Swizzles, vec3};
use serde_json::{Value, json};

use crate::file::*;

/// Lights 0 to 3 on nodes 1 to 4: a spot, a sun, a point, and the same spot again.
pub fn lit() -> File {
    let mut file = File::triangle();
    file.json["extensions"] = json!({ "KHR_lights_punctual": { "lights": [
        { "type": "point", "color": [1, 0.5, 0], "intensity": 7 },
        { "type": "directional" },
        { "type": "spot", "range": 9, "spot": { "innerConeAngle": 0.2, "outerConeAngle": 2 } },
    ] } });
    for (name, light) in [("spot", 2), ("sun", 1), ("point", 0), ("twin", 2)] {
        let extensions = json!({ "KHR_lights_punctual": { "light": light } });
        file.push("nodes", json!({ "name": name, "extensions": extensions }));
    }
    file.json["nodes"][1]["translation"] = json!([1, 2, 3]);
    file.json["nodes"][1]["rotation"] = json!([-FRAC_1_SQRT_2, 0, 0, FRAC_1_SQRT_2]);
    file.push("nodes", json!({ "children": [1], "scale": [2, 2, 2] }));
    file
}

fn names(scene: &Scene) -> Vec<&str> {
    scene.lights.iter().map(|light| light.name.as_str()).collect()
}

#[test]
fn lights_are_numbered_by_their_nodes_and_placed_by_them_but_not_scaled() {
    let scene = lit().scene();
    assert_eq!(names(&scene), ["spot", "sun", "point", "twin"]);
    let (spot, point) = (&scene.lights[0], &scene.lights[2]);
    assert_eq!((spot.kind, spot.range), (LightKind::Spot { inner: 0.2, outer: 2.0 }, Some(9.0)));
    assert_eq!(spot.position, vec3(2.0, 4.0, 6.0));
    assert!(spot.direction.abs_diff_eq(Vec3::NEG_Y, 1e-6));
    assert_eq!((point.range, point.color, point.intensity), (None, vec3(1.0, 0.5, 0.0), 7.0));
    assert_eq!(
        (scene.first_sun(), scene.sun, scene.is_night()),
        (Some(1), Some(Vec3::NEG_Z), false)
    );
    assert!(scene.warnings.is_empty(), "{:?}", scene.warnings);
}

#[test]
fn a_lamp_follows_its_animation_until_it_is_changed_whatever_else_is_removed() {
    let mut file = lit();
    file.animate(3, "translation", "LINEAR", &[0.0, 0.0, 0.0, 4.0, 0.0, 0.0]);
    let (mut night, mut day) = (file.scene(), file.scene());
    night.remove_suns();
    night.set_time(2.0);
    assert_eq!((night.is_night(), night.lights[1].position), (true, Vec3::X * 2.0));
    night.lights[1].position = Vec3::Y;
    night.set_time(3.0);
    assert_eq!(night.lights[1].position, Vec3::Y);

    day.remove_lamps();
    day.set_time(2.0);
    assert_eq!((names(&day), day.sun), (vec!["sun"], Some(Vec3::NEG_Z)));
}

#[test]
fn a_lamp_that_is_given_a_radius_keeps_it_and_goes_on_following_its_node() {
    let mut file = lit();
    file.animate(3, "translation", "LINEAR", &[0.0, 0.0, 0.0, 4.0, 0.0, 0.0]);
    let mut scene = file.scene();
    scene.set_lamp_radius(0.25);
    scene.set_sun_radius(2.0);
    scene.set_time(2.0);
    assert_eq!(scene.lights[2].position, Vec3::X * 2.0);
    for light in &scene.lights {
        assert_eq!(light.radius, if light.is_lamp() { 0.25 } else { 2.0 });
    }
}

#[test]
fn a_lamp_that_an_animation_hides_keeps_its_number_and_reaches_nothing() {
    let mut file = lit();
    file.animate_pointer("/nodes/3/extensions/KHR_node_visibility/visible", U8, &[1.0, 0.0]);
    let mut scene = file.scene();
    for (seconds, shines) in [(1.0, true), (3.0, false), (2.0, true)] {
        scene.set_time(seconds);
        assert_eq!((scene.lights.len(), scene.lights[2].reaches(Vec3::ONE)), (4, shines));
    }
}

fn with_point_as(light: Value) -> Scene {
    let mut file = lit();
    file.json["extensions"]["KHR_lights_punctual"]["lights"][0] = light;
    file.scene()
}

#[test]
fn a_light_that_makes_no_sense_is_left_out_with_a_warning_that_names_it() {
    for (light, cause) in [
        (json!({ "type": "area" }), "its type is \"area\""),
        (json!(3), "its type is null"),
        (json!({ "type": "point", "range": -1 }), "its range is -1"),
        (json!({ "type": "point", "range": "far" }), "its range is not a number"),
        (json!({ "type": "spot", "spot": { "outerConeAngle": 45 } }), "its outerConeAngle is 45"),
        (json!({ "type": "spot", "spot": { "outerConeAngle": 0 } }), "its outerConeAngle is 0"),
    ] {
        let scene = with_point_as(light);
        assert_eq!(names(&scene), ["spot", "sun", "twin"]);
        assert_warns(&scene, &format!("the light of node \"point\" is ignored: {cause}"));
    }
    let mut file = lit();
    file.json["nodes"][3]["extensions"]["KHR_lights_punctual"]["light"] = 3.into();
    assert_warns(&file.scene(), "light 3 is out of range: there are 3");
}

#[test]
fn a_light_with_a_harmless_fault_is_kept() {
    let scene = with_point_as(json!({ "type": "spot", "range": 0, "intensity": -2 }));
    let light = &scene.lights[2];
    assert_eq!(light.kind, LightKind::Spot { inner: 0.0, outer: FRAC_PI_4 });
    assert_eq!((light.range, light.intensity), (None, 1.0));
    assert_warns(&scene, "range of 0");
    assert_warns(&scene, "intensity");
}

#[test]
fn a_spot_reaches_what_is_in_its_cone_and_its_range_at_any_angle() {
    for degrees in [0.1f32, 1.0, 90.0, 179.0] {
        let spot = Light::spot(Vec3::ONE, Vec3::X * 3.0, degrees.to_radians(), 10.0);
        let reaches = |degrees: f32, metres: f32| {
            spot.reaches(Vec3::ONE + Vec2::from_angle(degrees.to_radians()).extend(0.0) * metres)
        };
        assert!(reaches(degrees - 0.01, 9.9), "{degrees}");
        assert!(!reaches(degrees + 0.01, 9.9) && !reaches(0.0, 10.1), "{degrees}");
    }
}

#[test]
fn a_lamps_true_shadow_spreads_from_its_bulb_within_its_reach() {
    // A square metre 2 m up, seen from below it: 16 m by 16 m, at 20 pixels a metre.
    let level = Mat4::from_translation(Vec3::Y * 2.0) * Mat4::from_rotation_x(FRAC_PI_2);
    let scene = Scene::ground().mesh_at(Mesh::quad(Vec2::ONE), level);
    let lens = Lens::Orthographic { half_height: 8.0, near: 0.0, far: 10.0 };
    let camera = Camera { lens, ..Camera::look_at(Vec3::Y * 0.5, Vec3::ZERO, 1.0) };
    let sight = Sight::new(&scene, &camera, [320, 320]);
    let disc = |radius: f32| PI * radius * radius;
    for (light, shadowed, counted) in [
        (Light::point(Vec3::Y * 4.0, None), 4.0, 256.0),
        (Light::point(Vec3::Y * 3.0, 5.0), 9.0, disc(4.0)),
        (Light::spot(Vec3::Y * 4.0, Vec3::NEG_Y, FRAC_PI_4, None), 4.0, disc(4.0)),
        // The square is beyond the bulb, and n·l falls to 0.2 at 5 m from it.
        (Light::point(Vec3::Y, None), 0.0, disc(24f32.sqrt())),
        (Light::sun(Vec3::NEG_Y), 1.0, 256.0),
    ] {
        let truth = sight.trace(&light);
        let all = truth.mask.iter().filter(|&&value| value != Reference::NOT_COUNTED).count();
        for (pixels, square_metres) in [(truth.shadowed_pixels(), shadowed), (all, counted)] {
            let found = pixels as f32 / 400.0;
            assert!((found - square_metres).abs() <= 0.01 * square_metres, "{light:?}: {found}");
        }
        assert!(truth == Reference::trace_light(&scene, &camera, [320, 320], &light));
    }
}

#[test]
fn street_lamps_of_both_kinds_light_most_of_a_crowd_from_above() {
    let mut crowd = Scene::default();
    crowd.add_crowd(&Character::figure(), 400).unwrap();
    for count in [5, 16, 255] {
        let mut scene = crowd.clone();
        scene.add_street_lamps(count);
        let lamps = &scene.lights;
        assert_eq!((lamps.len(), scene.is_night()), (count, true));
        let is_placed =
            |at: Vec3| (3.0..=5.0).contains(&at.y) && at.xz().abs().max_element() < 21.0;
        assert!(lamps.iter().all(|lamp| is_placed(lamp.position)));
        let spots = lamps.iter().filter(|lamp| lamp.kind != LightKind::Point).count();
        assert!((count / 3..=2 * count / 3).contains(&spots));

        let feet = scene.objects[1..].iter().map(|member| member.world_from_model.w_axis.xyz());
        let over = feet.map(|foot| lamps.iter().filter(|lamp| lamp.reaches(foot)).count());
        let (lit, most) = (over.clone().filter(|&lamps| lamps > 0).count(), over.max().unwrap());
        assert!(lit > 300 && most < 20, "{count}: {lit} are lit, one by {most}");
    }
}

#[test]
fn street_lamps_hang_under_a_low_ceiling_and_need_no_crowd() {
    let mut hall = Scene::ground().figure_at(Vec3::ZERO);
    hall = hall.box_at(Vec3::Y * 3.0, vec3(40.0, 1.0, 40.0));
    let mut empty = Scene::default();
    for (scene, heights) in [(&mut hall, 2.0..2.5), (&mut empty, 3.0..5.0)] {
        scene.add_street_lamps(0);
        scene.add_street_lamps(3);
        assert_eq!(
            scene.lights.iter().filter(|lamp| heights.contains(&lamp.position.y)).count(),
            3
        );
    }
}

#[test]
fn torches_wander_over_the_crowd_and_move_no_other_light() {
    let mut scene = lit().scene();
    scene.add_crowd(&Character::figure(), 50).unwrap();
    scene.add_torches(3);
    scene.remove_suns();
    let before = scene.lights.clone();
    scene.set_time(2.0);
    assert_eq!(scene.lights[..3], before[..3]);
    for (now, before) in scene.lights[3..].iter().zip(&before[3..]) {
        let step = now.position - before.position;
        assert!(step.y == 0.0 && (0.05..4.0).contains(&step.length()), "{step}");
    }
    scene.set_time(0.0);
    assert_eq!(scene.lights, before);
}
