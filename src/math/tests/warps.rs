use std::f64::consts::PI;

use glam::{DVec2, dvec2};

use super::shot::{Shot, grid, matrix};
use crate::Technique::{self, Lispsm, Psm, Uniform};
use crate::math::lispsm::optimal_n;

/// Squares of several sizes, seen from inside the crowd and from above it.
fn crowds() -> impl Iterator<Item = Shot> {
    [
        (25.0, 2.5, -20.0),
        (20.0, 1.5, -28.0),
        (50.0, 6.0, -20.0),
        (160.0, 3.0, -8.0),
        (60.0, 30.0, -50.0),
    ]
    .into_iter()
    .map(|(half_side, height, pitch)| Shot::over_ground(half_side, height, pitch))
}

fn against_uniform(shot: Shot, technique: Technique) -> f64 {
    shot.with(technique).floor_texel() / shot.with(Uniform).floor_texel()
}

#[test]
fn the_optimal_n_has_its_worked_values() {
    assert!((optimal_n(1.0, 99.0, 1.0) - 11.0).abs() < 1e-12);
    assert!((optimal_n(1.0, 99.0, 0.5) - 24.298).abs() < 5e-4);
    assert_eq!(optimal_n(1.0, 99.0, 0.0), f64::INFINITY);
}

#[test]
fn lispsm_projects_from_eleven_metres_before_a_body_from_one_to_a_hundred() {
    let shot = Shot { near: 1.0, far: 100.0, bounds: None, ..Shot::over_ground(50.0, 2.0, 0.0) };
    let shot = shot.with(Lispsm).sun_at(PI / 2.0, -PI / 2.0);
    let maps = shot.maps();
    let [near, far] = [1.0, 100.0].map(|depth| {
        let point = shot.relative(&maps, shot.point(DVec2::ZERO, depth));
        matrix(&maps.layers[0]).row(3).as_dvec4().dot(point.extend(1.0))
    });
    assert!((far / near - (11.0 + 99.0) / 11.0).abs() < 1e-3);
}

#[test]
fn lispsm_is_the_uniform_map_when_light_and_view_align() {
    for shot in crowds() {
        for angle in [0.0, 1e-6, PI - 1e-6, PI] {
            let shot = shot.sun_at(angle, 0.7);
            let [warped, uniform] = [Lispsm, Uniform].map(|technique| shot.with(technique).maps());
            for point in grid(2).map(|screen| shot.point(screen, 10.0)) {
                let [a, b] = [&warped, &uniform].map(|m| shot.texel_of(m, &m.layers[0], point));
                assert!(a.distance(b) < 0.1, "{a} and {b}");
            }
        }
    }
}

#[test]
fn lispsm_has_no_jump_as_the_sun_goes_round() {
    for shot in crowds().chain([Shot { bounds: None, ..Shot::over_ground(50.0, 2.0, -10.0) }]) {
        let point = shot.point(dvec2(0.3, -0.5), shot.depth_at_height(dvec2(0.3, -0.5), 0.0));
        for around in [0.0, 0.4, 1.1, PI / 2.0, 2.0] {
            let size = |angle: f64| {
                let shot = shot.with(Lispsm).sun_at(angle.to_radians(), around);
                let maps = shot.maps();
                shot.texel_size(&maps, &maps.layers[0], point).ln()
            };
            // A jump stays as large however far the step that holds it is narrowed.
            for degree in 0..360 {
                let (mut low, mut high) = (f64::from(degree) - 0.5, f64::from(degree) + 0.5);
                while (size(high) - size(low)).abs() > 0.01 {
                    assert!(high - low > 1e-3, "a jump at {low}°, {around} around: {shot:?}");
                    let middle = low.midpoint(high);
                    let halves = [low, high].map(|end| (size(end) - size(middle)).abs());
                    if halves[0] > halves[1] { high = middle } else { low = middle }
                }
            }
        }
    }
}

#[test]
fn warps_halve_the_texels_of_a_wide_field() {
    for technique in [Lispsm, Psm] {
        for around in [-0.6, -PI / 2.0, -2.2] {
            for degrees in [45.0_f64, 90.0, 135.0] {
                let shot = Shot::over_ground(160.0, 3.0, -8.0).sun_at(degrees.to_radians(), around);
                for shot in [shot, Shot { bounds: None, ..shot }] {
                    let ratio = against_uniform(shot, technique);
                    assert!(ratio < 0.5, "{technique:?} is {ratio} times as coarse: {shot:?}");
                }
            }
        }
    }
}

#[test]
fn no_sun_above_the_horizon_makes_a_warp_much_worse_than_the_uniform_map() {
    for shot in crowds() {
        for degrees in [0, 1, 2, 4, 7, 10, 15, 20, 30, 45, 60, 90, 120, 150, 170] {
            for around in 0..12 {
                let shot =
                    shot.sun_at(f64::from(degrees).to_radians(), f64::from(around) * PI / 6.0);
                for technique in [Lispsm, Psm].into_iter().filter(|_| shot.sun.y < -0.05) {
                    let ratio = against_uniform(shot, technique);
                    assert!(ratio < 1.15, "{technique:?} is {ratio} times as coarse: {shot:?}");
                }
            }
        }
    }
}

#[test]
fn psm_warps_with_the_sun_in_front_beside_and_behind() {
    for degrees in [60.0_f64, 90.0, 120.0] {
        let shot =
            Shot::over_ground(50.0, 2.0, 0.0).with(Psm).sun_at(degrees.to_radians(), -PI / 2.0);
        let maps = shot.maps();
        assert!(!maps.warp_fell_back);
        let point = shot.point(dvec2(0.0, -0.9), 4.0);
        // Under the first sun, this caster is behind the camera.
        let [receiver, caster] = [point, point - shot.sun * 20.0].map(|point| {
            matrix(&maps.layers[0]).as_dmat4().project_point3(shot.relative(&maps, point))
        });
        assert!(caster.truncate().abs_diff_eq(receiver.truncate(), 1e-5) && caster.z < receiver.z);
    }
}

#[test]
fn a_warp_that_cannot_help_is_given_up_and_reported() {
    let shot = Shot { bounds: None, ..Shot::over_ground(50.0, 2.0, -20.0) };
    let orthographic = Shot { perspective: false, half_height: 5.0, ..shot };
    for shot in [orthographic.with(Lispsm), orthographic.with(Psm), shot.with(Psm).sun_at(0.0, 0.0)]
    {
        let (maps, uniform) = (shot.maps(), shot.with(Uniform).maps());
        assert!(maps.warp_fell_back && !uniform.warp_fell_back, "{shot:?}");
        assert_eq!(maps.layers, uniform.layers);
    }
}
