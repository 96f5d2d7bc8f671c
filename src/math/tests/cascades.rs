use std::f64::consts::PI;

use glam::{DVec2, DVec3, dvec3};
use proptest::prelude::*;

use super::seeded;
use super::shot::{Shot, any_camera, matrix, vector};
use crate::Technique;

/// Checks that the layers which two shots share have one grid of texels, and counts them.
fn assert_same_grid(shots: [Shot; 2]) -> usize {
    let maps = shots.map(|shot| shot.maps());
    let mut shared = 0;
    for a in &maps[0].layers {
        // An orthographic camera's slices move, but are all alike.
        let same = |depth: f32| !shots[0].perspective || (depth / a.depths[1] - 1.0).abs() < 1e-4;
        let Some(b) = maps[1].layers.iter().find(|b| same(b.depths[1])) else { continue };
        assert_eq!(matrix(a).to_cols_array()[..12], matrix(b).to_cols_array()[..12]);
        let point = shots[0].eye;
        let slide = shots[0].texel_of(&maps[0], a, point) - shots[1].texel_of(&maps[1], b, point);
        assert!(slide.abs_diff_eq(slide.round(), 0.01), "the grid slides by {slide} texels");
        shared += 1;
    }
    shared
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn texels_stay_put_in_the_world_while_the_camera_slides_turns_and_jitters(
        mut shot in any_camera(),
        (step, turn, jitter) in (vector(5.0), vector(PI), vector(1e-3)),
        sun in vector(1.0),
        cascades in 1..=4_u32,
        bounded in any::<bool>(),
        centre in prop::sample::select(vec![DVec3::ZERO, dvec3(20_000.0, 300.0, -15_000.0)]),
    ) {
        // A telephoto's cascades follow the view.
        prop_assume!(!shot.perspective || shot.half_height > 0.1);
        shot.eye += centre;
        shot.sun = sun;
        shot.settings.cascades = cascades;
        shot.bounds = bounded.then(|| [centre - 70.0, centre + 70.0]);
        let shift = shot.shift + jitter.truncate();
        let moved = Shot { eye: shot.eye + step, turn, shift, ..shot };
        let counts = [shot, moved].map(|shot| shot.maps().layers.len());
        prop_assert!(assert_same_grid([shot, moved]) >= counts[0].min(counts[1]));
    }
}

#[test]
fn a_camera_that_leaves_the_bounds_changes_its_cascades_only_in_a_few_steps() {
    let start = Shot::over_ground(20.0, 1.5, 0.0);
    let at = |step: u32| Shot { eye: dvec3(0.0, 1.5, f64::from(step) * 0.25), ..start };
    let changes = (0..1600).filter(|&step| assert_same_grid([at(step), at(step + 1)]) == 0).count();
    // The distance grows from 57 m to 420 m, by half each time.
    assert!((4..=6).contains(&changes), "{changes}");
}

#[test]
fn a_telephotos_cascades_fit_what_it_sees_and_change_only_by_halves() {
    let start = Shot { half_height: 0.026, ..Shot::over_ground(150.0, 45.0, -25.0) };
    let texels = (0..200).map(|step| {
        Shot { turn: start.turn + DVec3::X * f64::from(step) * 1e-3, ..start }.floor_texel()
    });
    let texels: Vec<_> = texels.collect();
    // The floor is 106 m away, and the screen is 10 m wide there.
    assert!(texels[0] < 0.03, "{}", texels[0]);
    let changes = texels.windows(2).filter(|pair| (pair[0] / pair[1] - 1.0).abs() > 1e-3).count();
    assert!(changes <= 4, "{changes}");
}

#[test]
fn cascades_are_the_default_and_grow_with_depth() {
    let shot = Shot { bounds: None, ..Shot::over_ground(50.0, 2.0, -10.0) };
    let maps = shot.maps();
    assert_eq!(maps, shot.with(Technique::Cascades).maps());
    assert_eq!(maps, shot.with(Technique::PerObject).maps());
    assert_eq!(maps.layers.len(), 4);
    for pair in maps.layers.windows(2) {
        let [near, far] = [0, 1].map(|i| shot.texel_size(&maps, &pair[i], shot.eye));
        assert!((2.0..4.0).contains(&(far / near)), "{near} and {far}");
        assert!(pair[0].fade_start < pair[0].depths[1]);
    }
}

#[test]
fn a_step_of_sixteen_bit_depth_is_less_than_a_texel() {
    for (map_size, sun) in [(16, DVec3::NEG_Y), (2048, DVec3::X), (16_384, dvec3(1.0, -0.01, 0.3))]
    {
        let mut shot = Shot { sun, ..Shot::over_ground(500.0, 2.0, -10.0) };
        shot.settings.map_size = map_size;
        for layer in shot.maps().layers {
            let [x, y, z] = [0, 1, 2].map(|i| matrix(&layer).row(i).truncate().length());
            assert!(1.0 / z / 65_535.0 < 2.0 / x.max(y) / map_size as f32);
        }
    }
}

#[test]
fn warped_cascades_are_sharper() {
    let stable = Shot::over_ground(150.0, 3.0, -10.0);
    let mut warped = stable;
    warped.settings.warp_cascades = true;
    assert!(warped.floor_texel() < 0.6 * stable.floor_texel());
}

#[test]
fn a_distant_orthographic_camera_is_as_sharp_as_a_close_one() {
    let close =
        Shot { perspective: false, half_height: 6.0, ..Shot::over_ground(30.0, 20.0, -35.0) };
    let distant = Shot { eye: close.point(DVec2::ZERO, -600.0), ..close };
    assert!((distant.floor_texel() / close.floor_texel() - 1.0).abs() < 1e-6);
}

#[test]
fn a_floor_that_lies_on_a_split_is_in_the_layers_on_both_sides() {
    // Even slices are centred on the bounds, so this is every top-down view of a flat floor.
    let mut shot =
        Shot { perspective: false, half_height: 6.0, ..Shot::over_ground(30.0, 600.0, -90.0) };
    shot.bounds = Some([dvec3(-30.0, 0.0, -30.0), dvec3(30.0, 0.0, 30.0)]);
    assert_eq!(shot.maps().layers.len(), 2);
}
