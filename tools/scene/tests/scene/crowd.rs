//! The built-in figure, characters from files, and where crowds stand.

use antumbra_scene::{Aabb, Character, Error, Mesh, Reference, Scene};
use glam::{Mat4, Vec3, vec3};

use crate::file::*;
use crate::skins::skinned;

fn crowd_in(mut scene: Scene, count: usize) -> Scene {
    scene.add_crowd(&Character::figure(), count).unwrap();
    scene
}

fn feet(scene: &Scene) -> Vec<Vec3> {
    let characters = scene.objects.iter().filter(|object| object.character);
    characters.map(|object| object.world_from_model.w_axis.truncate()).collect()
}

/// The box around the last object at 40 moments.
pub fn through_the_walk(scene: &mut Scene) -> [Aabb; 40] {
    std::array::from_fn(|step| {
        scene.set_time(step as f64 * 0.055);
        Aabb::around(corners_of(scene, scene.objects.len() - 1))
    })
}

#[test]
fn the_figure_always_has_a_foot_on_the_ground_and_takes_strides() {
    let walk = through_the_walk(&mut Scene::default().figure_at(Vec3::ZERO));
    for bounds in walk {
        assert!(bounds.min.y.abs() < 0.01 && (1.7..1.8).contains(&bounds.max.y), "{bounds:?}");
    }
    assert!(
        walk.iter().any(|bounds| bounds.size().z > 0.8)
            && walk.iter().any(|bounds| bounds.size().z < 0.65)
    );
}

#[test]
fn the_figure_never_jumps_between_moments() {
    let mut scene = Scene::default().figure_at(Vec3::ZERO);
    let mut before = corners(&scene);
    for step in 1..=240 {
        scene.set_time(f64::from(step) * 0.005);
        let now = corners(&scene);
        assert!(now.iter().zip(&before).all(|(a, b)| a.distance(*b) < 0.03), "at step {step}");
        before = now;
    }
}

#[test]
fn a_crowd_is_a_square_around_the_origin_about_two_metres_apart() {
    let scene = crowd_in(Scene::default(), 100);
    assert_eq!((scene.objects[0].name.as_str(), scene.objects[0].casts), ("ground", false));
    let feet = feet(&scene);
    let square = Aabb::around(feet.iter().copied());
    assert_eq!(feet.len(), 100);
    assert!(
        square.center().length() < 0.6 && square.size().abs_diff_eq(vec3(19.0, 0.0, 19.0), 0.5)
    );
    for (index, foot) in feet.iter().enumerate() {
        assert!(feet[..index].iter().all(|other| other.distance(*foot) >= 0.8));
    }
    assert_eq!(scene.objects, crowd_in(Scene::default(), 100).objects);
}

#[test]
fn the_default_camera_sees_shadows_of_a_crowd_of_any_size() {
    for count in [1, 2, 30, 2000] {
        let scene = crowd_in(Scene::default(), count);
        let truth = Reference::trace(&scene, &scene.camera.unwrap(), [160, 90]);
        assert!(truth.only(|object| object == 0).shadowed_pixels() > 20, "{count}");
    }
}

#[test]
fn a_vast_crowd_shares_a_few_meshes_and_poses() {
    let scene = crowd_in(Scene::default(), 100_000);
    assert_eq!((scene.objects.len(), scene.meshes.len(), scene.poses.len()), (100_001, 5, 64));
    let error = Scene::default().add_crowd(&Character::figure(), usize::MAX);
    assert_eq!(error, Err(Error::CrowdTooLarge { count: usize::MAX, room: 1_000_000 }));
}

#[test]
fn a_crowd_stands_under_a_roof_and_not_inside_a_block() {
    let floor = Scene::default().box_at(vec3(500.0, 4.5, 0.0), vec3(30.0, 1.0, 30.0));
    let roofed = floor.box_at(vec3(500.0, 9.0, 0.0), vec3(30.0, 0.2, 30.0));
    let scene = crowd_in(roofed.box_at(vec3(500.0, 6.5, 0.0), vec3(6.0, 3.0, 6.0)), 60);
    assert_eq!(feet(&scene).len(), 60);
    for foot in feet(&scene) {
        let in_block = (foot - Vec3::X * 500.0).with_y(0.0).abs().max_element() < 3.0;
        assert!(foot.y > 4.99 && if in_block { foot.y > 7.99 } else { foot.y < 5.01 }, "{foot}");
    }
}

#[test]
fn a_floor_that_is_wound_downwards_will_do_if_it_is_the_only_one() {
    let upside_down = Mat4::from_translation(Vec3::Y) * Mat4::from_rotation_x(std::f32::consts::PI);
    let scene = crowd_in(Scene::default().mesh_at(Mesh::ground(20.0), upside_down), 9);
    assert!(
        scene.warnings.is_empty() && feet(&scene).iter().all(|foot| (foot.y - 1.0).abs() < 1e-4)
    );
}

#[test]
fn those_without_room_get_a_ground_and_a_warning() {
    let scene = crowd_in(Scene::default().box_at(Vec3::ZERO, vec3(5.0, 1.0, 5.0)), 50);
    assert_warns(&scene, "the rest stand on a ground");
    let heads: Vec<_> = feet(&scene).iter().map(|foot| foot + Vec3::Y).collect();
    assert_eq!(heads.len(), 50);
    for (head, floor) in heads.iter().zip(scene.floors_below(&heads)) {
        let (point, normal) = floor.unwrap();
        assert!(point.distance(head - Vec3::Y) < 0.01 && normal == Vec3::Y);
    }
}

#[test]
fn a_character_plays_its_walk_on_the_spot_at_a_persons_height() {
    let mut file = skinned(1);
    file.json["nodes"][1]["scale"] = [100; 3].into();
    for (name, to) in [
        ("Jump", [0.0, 900.0, 0.0]),
        ("Walk_Backwards", [0.0, 300.0, 0.0]),
        ("Walk", [0.0, 7.0, 800.0]),
    ] {
        let clip = file.animate(1, "translation", "LINEAR", [[50.0, 7.0, 0.0], to].as_flattened());
        file.json["animations"][clip]["name"] = name.into();
    }
    let mut scene = Scene::default();
    scene.add_crowd(&saved(&file.glb(), |path| Character::load(path)).unwrap(), 1).unwrap();
    scene.objects[1].world_from_model = Mat4::IDENTITY;
    for bounds in through_the_walk(&mut scene) {
        assert!(bounds.min.abs_diff_eq(vec3(-0.875, 0.0, 0.0), 1e-3), "{bounds:?}");
        assert!(bounds.max.abs_diff_eq(vec3(0.875, 1.75, 0.0), 1e-3), "{bounds:?}");
    }
}
