//! The ray tracer, against shadows whose areas are known.

use std::f32::consts::{FRAC_PI_2, PI};

use antumbra_scene::{Camera, Lens, Mesh, Reference, Scene};
use glam::{Mat4, Vec2, Vec3, vec3};

use crate::file::*;

const PIXELS_A_METRE: f32 = 20.0;
/// Carries a shadow as far along +X as its caster is high.
const SLANT: Vec3 = vec3(1.0, -1.0, 0.0);

/// Sees 8 m by 8 m from above.
fn overhead(center: Vec3) -> Camera {
    let lens = Lens::Orthographic { half_height: 4.0, near: 0.0, far: 100.0 };
    Camera { lens, ..Camera::look_at(center + Vec3::Y * 20.0, center, 1.0) }
}

fn from_above(scene: &Scene) -> Reference {
    Reference::trace(scene, &overhead(Vec3::ZERO), [160, 160])
}

#[track_caller]
fn assert_area(truth: &Reference, square_metres: f32) {
    let found = truth.shadowed_pixels() as f32 / PIXELS_A_METRE.powi(2);
    assert!(
        (found - square_metres).abs() <= 0.03 * square_metres,
        "{found} is not {square_metres}"
    );
}

/// A level square metre, 2 m above the ground.
fn canopy(world_from_flat: Mat4) -> Scene {
    let place =
        Mat4::from_translation(Vec3::Y * 2.0) * world_from_flat * Mat4::from_rotation_x(FRAC_PI_2);
    Scene::ground().mesh_at(Mesh::quad(Vec2::ONE), place).sun(SLANT)
}

#[test]
fn a_spheres_shadow_is_an_ellipse() {
    let scene = Scene::ground().sphere_at(vec3(-2.0, 3.0, 0.0), 1.0).sun(SLANT);
    assert_area(&from_above(&scene), PI * 2f32.sqrt());
}

#[test]
fn both_faces_cast_under_any_scale() {
    for (scale, area) in [
        (Vec3::ONE, 1.0),
        (vec3(1.0, -1.0, 1.0), 1.0),
        (vec3(-1.0, 0.0, 3.0), 3.0),
        (Vec3::ZERO, 0.0),
    ] {
        assert_area(&from_above(&canopy(Mat4::from_scale(scale))), area);
    }
}

#[test]
fn the_shadow_is_where_the_light_carries_it_and_each_pixel_knows_its_object() {
    let truth = from_above(&canopy(Mat4::IDENTITY));
    let at = |column: usize| (truth.mask[80 * 160 + column], truth.objects[80 * 160 + column]);
    assert_eq!([at(40), at(80), at(120)], [(255, Some(0)), (255, Some(1)), (0, Some(0))]);
    assert_area(&truth.only(|object| object == 0), 1.0);
    assert_area(&truth.only(|object| object == 1), 0.0);
}

#[test]
fn the_picture_is_the_same_25_km_out() {
    let mut scene = Scene::ground().figure_at(Vec3::ZERO).sun(SLANT);
    let (near, offset) = (from_above(&scene), vec3(20_000.0, 300.0, -15_000.0));
    for object in &mut scene.objects {
        object.world_from_model.w_axis += offset.extend(0.0);
    }
    assert!(near.shadowed_pixels() > 100);
    assert!(Reference::trace(&scene, &overhead(offset), near.size) == near);
}

#[test]
fn what_only_receives_casts_nothing() {
    let mut scene = canopy(Mat4::IDENTITY);
    scene.receive_only("quad").unwrap();
    assert_area(&from_above(&scene), 0.0);
}

#[test]
fn another_light_and_a_filter_choose_the_shadows() {
    let scene = canopy(Mat4::IDENTITY);
    let trace = |pair| {
        let shadows = |receiver, occluder| (receiver, occluder) == pair;
        Reference::trace_with(
            &scene,
            &overhead(Vec3::ZERO),
            [160, 160],
            vec3(0.25, -1.0, 0.0),
            shadows,
        )
    };
    // The canopy hides the other half of its shadow.
    assert_area(&trace((0, 1)), 0.5);
    assert_area(&trace((1, 0)), 0.0);
}

#[test]
fn the_sky_and_grazed_surfaces_are_not_counted() {
    let is_blank = |scene: Scene| from_above(&scene).mask.iter().all(|&value| value == 128);
    assert!(is_blank(Scene::default()));
    assert!(is_blank(Scene::ground().sun(vec3(0.98, -0.19, 0.0))));
    assert!(!is_blank(Scene::ground().sun(vec3(0.98, -0.21, 0.0))));
}

#[test]
fn cut_outs_have_holes() {
    // The clear half of the texture covers a quarter of the triangle.
    for (mode, area) in [("OPAQUE", 2.0), ("MASK", 1.5), ("BLEND", 1.5)] {
        let mut file = File::of(&[[-3.0, 3.0, 0.0], [-1.0, 3.0, 0.0], [-3.0, 3.0, 2.0]]);
        file.half_clear(mode);
        let mut scene = file.scene().sun(vec3(1.0, -1.0, 0.004));
        scene.add_ground(20.0);
        assert_area(&from_above(&scene), area);
    }
}

#[test]
fn five_hundred_copies_on_one_spot_do_not_shadow_each_other() {
    let mut scene = canopy(Mat4::IDENTITY);
    scene.objects.extend(vec![scene.objects[1].clone(); 499]);
    assert_area(&from_above(&scene), 1.0);
}

#[test]
fn error_is_wrong_pixels_over_shadowed_ones() {
    let truth =
        Reference { size: [7, 1], mask: vec![0, 0, 0, 0, 128, 255, 255], objects: vec![None; 7] };
    assert_eq!(truth.error_of(&[255; 7]), 1.0);
    let mask = [0, 127, 128, 0, 0, 127, 201];
    assert_eq!((truth.error_of(&mask), truth.lit_mean(&mask)), (0.5, 201.0));
}
