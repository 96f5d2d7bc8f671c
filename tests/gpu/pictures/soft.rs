//! Lights that have a radius, against rays to their discs.

use antumbra::Technique::{Auto, Cascades, Planar, Projector};
use antumbra::{Config, Method};
use antumbra_scene::{Camera, Lens, Light, Scene};
use glam::{Mat4, Quat, Vec3, vec3};

use super::scenes::{SUN, all_characters, camera, ground, group};
use super::trial::Trial;

const SIZE: [u32; 2] = [240, 144];
/// From a point of the ground to all three of [`lights_over_the_origin`]. It is an edge of the lamp's cube.
const TOWARD_LIGHT: Vec3 = vec3(-1.0, 1.0, 0.0);

fn trial(scene: Scene, lights: impl IntoIterator<Item = Light>) -> Trial {
    let scene = Scene { sun: None, lights: Vec::new(), ..scene };
    Trial::with(lights.into_iter().fold(scene, Scene::lit_by), SIZE, Config::default())
}

/// The frame's sun, a further one and a lamp. A blocker 5 m up has a penumbra of about 0.6 m under each.
fn lights_over_the_origin() -> [Light; 3] {
    let sun = Light::sun(-TOWARD_LIGHT).radius(5.0);
    [sun.clone(), sun, Light::point(10.0 * TOWARD_LIGHT, 40.0).radius(0.6)]
}

/// Adds a plate of 4 m at a height. The shadow of one edge runs through the origin, at an angle.
fn plate(scene: Scene, height: f32, degrees: f32) -> Scene {
    let turn = Quat::from_rotation_y(degrees.to_radians());
    let place = Mat4::from_rotation_translation(turn, height * TOWARD_LIGHT + turn * Vec3::X * 2.0);
    scene.mesh_at(antumbra_scene::Mesh::cuboid(vec3(4.0, 0.002, 4.0)), place)
}

/// Looks straight down at so much of the ground to each side of a point, from under the plates.
fn from_above(x: f32, z: f32, half_height: f32) -> Camera {
    let lens = Lens::Orthographic { half_height, near: 0.0, far: 5.0 };
    Camera { lens, ..camera(vec3(x, 2.0, z + 1e-4), vec3(x, 0.0, z)) }
}

#[test]
fn figures_and_a_wall_match_ray_tracing_under_every_kind_and_size_of_light() {
    let scene = group().box_at(vec3(-3.5, 2.0, 1.5), vec3(0.3, 4.0, 2.0));
    let lights = [
        Light::sun(SUN).radius(0.27),
        Light::sun(SUN).radius(2.0),
        Light::point(vec3(-3.0, 4.0, 3.5), 15.0).radius(0.15),
        // So near the figures that they take a tile on each face.
        Light::point(vec3(0.7, 2.0, 0.6), 15.0).radius(0.1),
    ];
    let mut trial = trial(scene.seen_from(vec3(1.5, 3.0, 3.5), vec3(0.5, 0.0, -0.5)), lights);
    for (sun, use_depth, scene_bounds) in
        [(0.27, false, true), (5.0, true, true), (2.0, false, false)]
    {
        (trial.scene.lights[0].radius, trial.shot.sun_radius) = (sun, sun);
        (trial.shot.use_depth, trial.shot.scene_bounds) = (use_depth, scene_bounds);
        let truths = trial.soft_truths();
        trial.with_both_methods(&format!("{sun}"), |trial| drop(trial.expect_soft(&truths, 0.1)));
    }
}

#[test]
fn a_wide_penumbra_has_neither_grain_nor_bands_and_stays_put_as_the_camera_moves() {
    let mut trial = trial(plate(ground(40.0), 5.0, 23.0), lights_over_the_origin());
    let [width, height] = SIZE.map(|side| side as usize);
    let (half_height, shift) = (0.6, 17);
    trial.shot.camera = from_above(0.0, 0.0, half_height);
    let truths = trial.soft_truths();
    trial.with_both_methods("", |trial| {
        trial.shot.camera = from_above(0.0, 0.0, half_height);
        let masks = trial.expect_soft(&truths, 0.035);
        let pixel = 2.0 * half_height / height as f32;
        trial.shot.camera = from_above(shift as f32 * pixel, 0.0, half_height);
        for (mask, moved) in masks.iter().zip(trial.light_masks(Auto)) {
            // The true ramp rises by up to 2 greys in a pixel, and hardly bends. Half a grey of
            // grain would bend it by 1.4 with the rounding, and a band of 32 samples by 8.
            let rows = mask.chunks(width).flat_map(|row| row.windows(3));
            let bends: Vec<_> = rows
                .map(|at| (f64::from(at[0]) + f64::from(at[2])) - 2.0 * f64::from(at[1]))
                .collect();
            let squares = bends.iter().map(|bend| bend * bend).sum::<f64>() / bends.len() as f64;
            trial.expect("the usual bend", squares.sqrt(), ..1.4);
            let sharpest = bends.iter().map(|bend| bend.abs()).fold(0.0, f64::max);
            trial.expect("the sharpest bend", sharpest, ..8.0);

            let rows = mask.chunks(width).zip(moved.chunks(width));
            let changes =
                rows.flat_map(|(a, b)| a[shift..].iter().zip(b).map(|(a, b)| a.abs_diff(*b)));
            trial.expect("the greatest change", changes.max().unwrap().into(), ..=2.0);
        }
    });
}

#[test]
fn a_penumbra_shows_whole_when_its_caster_and_its_hard_shadow_are_out_of_view() {
    let mut trial = trial(plate(ground(40.0), 5.0, 0.0), lights_over_the_origin());
    trial.shot.camera = from_above(-0.55, 0.0, 0.25);
    assert!(trial.light_truths().iter().all(|hard| hard.shadowed_pixels() == 0));
    let truths = trial.soft_truths();
    for use_depth in [false, true] {
        trial.shot.use_depth = use_depth;
        trial.with_both_methods(&format!("{use_depth}"), |it| drop(it.expect_soft(&truths, 0.1)));
    }
}

#[test]
fn overlapping_penumbrae_add_up_from_opposite_sides_and_do_not_from_the_same() {
    // By the darkest, opposite edges would let half the light through. By a product, alike ones would lose half.
    for degrees in [0.0, 90.0, 180.0] {
        let scene = plate(plate(ground(40.0), 5.0, 20.0), 4.2, 20.0 + degrees);
        let mut trial = trial(scene, lights_over_the_origin());
        // The far edges of the plates let some light in, so that a black mask fails.
        trial.shot.camera = from_above(0.0, 0.0, if degrees == 180.0 { 4.5 } else { 0.5 });
        let truths = trial.soft_truths();
        for methods in [[Method::Tile; 2], [Method::Pages, Method::Tile], [Method::Pages; 2]] {
            for (object, method) in (1..).zip(methods) {
                let caster = trial.caster(object);
                trial.renderer.shadows().set_method(caster, method).unwrap();
            }
            trial.case = format!("{degrees} {methods:?}");
            let masks = trial.expect_soft(&truths, 0.06);
            let middle = (SIZE[1] / 2 * SIZE[0] + SIZE[0] / 2) as usize;
            for (truth, mask) in truths.iter().zip(masks) {
                let wrong = truth.shares[middle].unwrap().abs_diff(mask[middle]);
                trial.expect("the greys wrong where the edges meet", wrong.into(), ..=20.0);
            }
        }
    }
}

#[test]
fn scene_maps_the_projector_and_planar_shadows_take_no_notice_of_a_radius() {
    let mut trial = Trial::with(all_characters(group()), SIZE, Config::default());
    for technique in [Cascades, Projector, Planar, Auto] {
        let [hard, soft] = [0.0, 3.0].map(|degrees| {
            trial.shot.sun_radius = degrees;
            trial.mask(technique)
        });
        assert!(hard.contains(&0));
        assert_eq!(hard == soft, technique != Auto, "{technique:?}");
    }
}
