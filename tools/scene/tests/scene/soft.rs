//! Lights with a radius: their true shares against a closed form, and the soft error.

use std::f32::consts::PI;

use antumbra_scene::{Camera, Lens, Light, Mesh, Reference, Scene, Sight, SoftReference, Tally};
use glam::{Mat4, Vec3, vec3};

/// A strip of the ground, 2 m long, across the line x = 0.
const SIZE: [u32; 2] = [80, 16];
const EDGE_METRES: f32 = 4.0;

/// A level sheet over all of x < 0.
fn half_covered() -> Scene {
    Scene::ground()
        .mesh_at(Mesh::ground(100.0), Mat4::from_translation(vec3(-50.0, EDGE_METRES, 0.0)))
}

/// From under the sheet.
fn strip(scene: &Scene) -> Sight<'_> {
    let lens = Lens::Orthographic { half_height: 0.2, near: 0.0, far: 10.0 };
    Sight::new(scene, &Camera { lens, ..Camera::look_at(Vec3::Y, Vec3::ZERO, 1.0) }, SIZE)
}

/// The share of the unit disc that lies below a chord at this height.
fn segment(height: f32) -> f32 {
    let height = height.clamp(-1.0, 1.0);
    0.5 + (height.asin() + height * (1.0 - height * height).sqrt()) / PI
}

/// The penumbra reaches so many metres to each side of x = 0.
#[track_caller]
fn assert_penumbra(truth: &SoftReference, metres: f32) {
    for column in 0..80 {
        let expected = segment(((column as f32 + 0.5) / 40.0 - 1.0) / metres);
        let shares = truth.shares[column..].iter().step_by(80);
        let shares: Vec<_> = shares.map(|share| f32::from(share.unwrap()) / 255.0).collect();
        let mean = shares.iter().sum::<f32>() / 16.0;
        assert!((mean - expected).abs() < 0.01, "column {column}: {mean} is not {expected}");
        assert!(shares.iter().all(|share| (share - expected).abs() < 0.04), "{shares:?}");
    }
}

#[test]
fn an_edge_hides_a_segment_of_the_suns_disc() {
    let (scene, sun) = (half_covered(), Light::sun(Vec3::NEG_Y).radius(10.0));
    let (sight, metres) = (strip(&scene), EDGE_METRES * 10f32.to_radians().tan());
    let truth = sight.trace_soft(&sun);
    assert_penumbra(&truth, metres);
    assert_eq!(truth, sight.trace_soft(&sun));
    assert_ne!(truth.shares[..80], truth.shares[80..160], "the rows share their rays");

    // A hard edge is wrong by 4/3π of the penumbra's reach, in a metre of shadow.
    let error = truth.error_of(&sight.mask(&sun)) as f32;
    assert!((error - metres * 4.0 / (3.0 * PI)).abs() < 0.003, "{error}");
}

#[test]
fn an_edge_hides_a_segment_of_a_lamps_disc_and_what_is_behind_the_lamp_hides_none() {
    let scene = half_covered().box_at(Vec3::Y * 14.0, vec3(50.0, 1.0, 50.0));
    let lamp = Light::point(Vec3::Y * 12.0, None).radius(1.0);
    assert_penumbra(&strip(&scene).trace_soft(&lamp), EDGE_METRES / (12.0 - EDGE_METRES));
}

#[test]
fn the_pixels_that_count_are_the_hard_lights_and_no_radius_gives_its_shadows() {
    let scene = half_covered();
    let (sight, spot) = (strip(&scene), Light::spot(Vec3::Y * 12.0, Vec3::NEG_Y, 0.05, None));
    let hard = sight.trace(&spot);
    assert!(hard.mask.contains(&Reference::NOT_COUNTED) && hard.shadowed_pixels() > 100);
    assert_eq!(sight.trace_soft(&spot), SoftReference::from_grey(&hard.mask, &hard));
    let soft = sight.trace_soft(&spot.radius(1.0));
    assert_eq!(soft, SoftReference::from_grey(&soft.mask(), &hard));
}

#[test]
fn the_soft_error_is_summed_over_lights_before_it_is_divided() {
    let truth = |shares: [_; 3]| SoftReference { size: [3, 1], shares: shares.into() };
    let (dark, faint) = (truth([Some(0), Some(51), None]), truth([Some(204), Some(255), None]));
    assert_eq!([dark.error_of(&[255; 3]), dark.error_of(&[0, 51, 7])], [1.0, 0.0]);
    let both: Tally = [dark.tally(&[0, 0, 0]), faint.tally(&[255, 153, 0])].into_iter().sum();
    assert!((both.error() - (0.2 + 0.2 + 0.4) / (1.0 + 0.8 + 0.2)).abs() < 1e-12);
}

#[test]
fn leaks_and_blotches_are_more_than_three_pixels_from_a_penumbra() {
    let shares = [[Some(0); 10], [Some(1); 10], [Some(254); 10], [Some(255); 10]].concat();
    let truth = SoftReference { size: [40, 1], shares };
    assert_eq!([32, 33].map(|value| truth.leaks(&[value; 40])), [0, 7]);
    assert_eq!([223, 222].map(|value| truth.blotches(&[value; 40])), [0, 7]);
}

#[test]
fn the_frames_sun_has_the_scenes_radius_or_else_the_first_suns() {
    let mut scene = Scene::ground();
    assert_eq!(scene.sun_radius_or_default(), 0.0);
    scene = scene.lit_by(Light::sun(Vec3::NEG_Y).radius(3.0));
    assert_eq!(scene.sun_radius_or_default(), 3.0);
    scene.sun_radius = Some(1.0);
    assert_eq!(scene.sun_radius_or_default(), 1.0);
}
