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

#[test]
fn grazed_surfaces_can_be_counted_in_place_of_the_others() {
    // A wall 30 cm high and 2 m long. Its top is as grazed as the ground, and is lit.
    let scene = Scene::ground().box_at(vec3(-3.0, 0.15, 0.0), vec3(0.1, 0.3, 2.0));
    let trace = |rise: f32, least| {
        Reference::trace_grazed(
            &scene,
            &overhead(Vec3::ZERO),
            [160; 2],
            vec3(1.0, -rise, 0.0),
            least,
        )
    };
    assert_area(&trace(0.1, 0.05), 6.0);
    assert!(!trace(0.1, 0.05).mask.contains(&Reference::NOT_COUNTED));
    for left_out in [trace(0.1, 0.11), trace(0.21, 0.05), trace(-0.1, 0.0)] {
        assert!(left_out.mask.iter().all(|&value| value == Reference::NOT_COUNTED));
    }
}

/// 20 by 10 pixels: columns 0 to 7 are shadowed, and the rest are lit.
fn half_shadowed() -> Reference {
    let mask = (0..200).map(|pixel| if pixel % 20 < 8 { 0 } else { 255 }).collect();
    Reference { size: [20, 10], mask, objects: vec![None; 200] }
}

/// The leaks and the blotches of the true mask with one pixel changed.
fn faults(truth: &Reference, [x, y]: [usize; 2], value: u8) -> [usize; 2] {
    let mut mask = truth.mask.clone();
    mask[y * 20 + x] = value;
    [truth.leaks(&mask), truth.blotches(&mask)]
}

#[test]
fn leaks_and_blotches_are_more_than_three_pixels_from_an_edge() {
    let truth = half_shadowed();
    // Columns 0 to 4 can leak, and 11 to 19 can be blotched. The picture's sides are no edge.
    assert_eq!([truth.leaks(&[255; 200]), truth.blotches(&[255; 200])], [50, 0]);
    assert_eq!([truth.leaks(&[0; 200]), truth.blotches(&[0; 200])], [0, 90]);
    assert_eq!([4, 5].map(|x| faults(&truth, [x, 5], 255)), [[1, 0], [0, 0]]);
    assert_eq!([10, 11].map(|x| faults(&truth, [x, 5], 0)), [[0, 0], [0, 1]]);

    // The square reaches as far up, down and into its corners.
    let mut pinhole = Reference { mask: vec![0; 200], ..truth };
    pinhole.mask[5 * 20 + 10] = Reference::LIT;
    assert_eq!(pinhole.leaks(&[255; 200]), 200 - 49);
}

#[test]
fn a_leak_is_above_32_and_a_blotch_is_below_223() {
    let truth = half_shadowed();
    assert_eq!([32, 33].map(|value| faults(&truth, [1, 1], value)), [[0, 0], [1, 0]]);
    assert_eq!([223, 222].map(|value| faults(&truth, [18, 8], value)), [[0, 0], [0, 1]]);
}

#[test]
fn a_pixel_that_is_not_counted_excuses_a_blotch_beside_it_but_no_leak() {
    let mut truth = half_shadowed();
    for x in [1, 18] {
        truth.mask[x] = Reference::NOT_COUNTED;
    }
    assert_eq!([faults(&truth, [1, 0], 255), faults(&truth, [18, 0], 0)], [[0, 0]; 2]);
    assert_eq!([faults(&truth, [1, 1], 255), faults(&truth, [18, 1], 0)], [[1, 0], [0, 0]]);
}
