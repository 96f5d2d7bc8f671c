//! What every layer promises, with its matrix rounded to `f32` and applied in `f32`.

use std::f64::consts::PI;

use glam::{DVec2, DVec3, Vec3, Vec4Swizzles, dvec3};
use proptest::prelude::*;

use super::seeded;
use super::shot::{Shot, TECHNIQUES, any_shot, grid, matrix};
use crate::math::fit_scene_maps;
use crate::{Aabb, Config, Light, Settings, Technique};

/// Points of the body, found without clipping: on rays, on the floor, and on a lattice in the bounds.
fn receivers(shot: &Shot) -> Vec<DVec3> {
    let unbounded = if shot.bounds.is_some() { 1e7 } else { 200.0 };
    // An f32 matrix holds one end of a long range only roughly.
    let near = if shot.perspective { shot.near } else { shot.near + 2e-7 * shot.far };
    let far = if shot.perspective { 1.0 / (1.0 / shot.far + 2e-7 / shot.near) } else { shot.far };
    let far = if shot.far.is_finite() { far } else { shot.far };
    let far = far.min(shot.settings.distance.map_or(unbounded, f64::from));
    let depths = (0..=24).map(|i| near + (far - near) * 0.6_f64.powi(i) * 0.9999);
    let mut points = Vec::from_iter(
        depths.flat_map(|depth| grid(2).map(move |screen| shot.point(screen * 0.9999, depth))),
    );
    if let Some([min, max]) = shot.bounds {
        let floor = |screen| shot.point(screen, shot.depth_at_height(screen, min.y)).with_y(min.y);
        points.extend(grid(4).map(|screen| floor(screen * 0.9999)));
        for height in [0.0, 1.0] {
            let share = |at: DVec2| dvec3(at.x * 0.5 + 0.5, height, at.y * 0.5 + 0.5);
            points.extend(grid(6).map(|at| (min + (max - min) * share(at)).clamp(min, max)));
        }
        points.retain(|&point| point.clamp(min, max) == point);
    }
    points.retain(|&point| {
        let (screen, depth) = shot.locate(point);
        screen.abs().max_element() < 1.0 && near < depth && depth < far
    });
    points
}

/// Returns how many receivers were checked.
fn assert_contract(shot: &Shot) -> usize {
    let maps = shot.maps();
    let size = shot.settings.map_size as f32;
    let travel = shot.sun.normalize();
    for layer in &maps.layers {
        let rows = matrix(layer).as_dmat4().transpose();
        assert!(rows.is_finite() && rows.determinant() < 0.0, "{layer:?}");
        for row in [rows.x_axis, rows.y_axis, rows.w_axis] {
            assert!(
                row.xyz().dot(travel).abs() <= 3e-7 * row.xyz().length().max(1e-30),
                "{layer:?}"
            );
        }
        assert!(rows.z_axis.xyz().dot(travel) > 0.0, "{layer:?}");
        assert!(layer.depths[0] <= layer.fade_start && layer.fade_start <= layer.depths[1]);
    }
    for pair in maps.layers.windows(2) {
        assert_eq!(pair[0].fade_start, pair[1].depths[0]);
    }

    let points = receivers(shot);
    for &point in &points {
        let depth = (shot.locate(point).1 * shot.units_per_metre) as f32;
        let holds = |depths: [f32; 2]| depths[0] <= depth && depth <= depths[1];
        assert!(maps.layers.iter().any(|layer| holds(layer.depths)), "no layer has {point}");
        for layer in maps.layers.iter().filter(|layer| holds(layer.depths)) {
            let clip = matrix(layer) * shot.relative(&maps, point).as_vec3().extend(1.0);
            let ndc = clip.xyz() / clip.w;
            assert!(clip.w > 0.0 && 0.0 < ndc.z && ndc.z < 1.0, "{point} goes to {clip}");
            // The camera's own matrices are rounded too, which moves the body by a little.
            let margin = (1.0 - ndc.truncate().abs().max_element()) * size / 2.0;
            assert!(margin > 4.0, "{point} is {margin} texels from the edge");
            let rounded = (ndc.truncate().as_dvec2() + 1.0) * f64::from(size) / 2.0;
            let error = rounded.distance(shot.texel_of(&maps, layer, point));
            assert!(error < 0.5, "rounding moves {point} by {error} texels");
        }
    }
    points.len()
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn every_receiver_in_view_is_inside_its_layers(shot in any_shot()) {
        assert_contract(&shot);
    }

    #[test]
    fn settings_at_the_ends_of_their_ranges_give_finite_matrices(
        mut shot in any_shot(),
        [near_hint, distance] in prop::array::uniform2(prop::sample::select(vec![1e-6, 1.0, 1e7])),
        units_per_metre in prop::sample::select(vec![1e-6, 1.0, 1e6]),
        fade in prop::sample::select(vec![0.0, 1.0]),
        half in prop::option::of(prop::sample::select(vec![0.0, 1e-20, 1e10])),
    ) {
        shot.settings = Settings { near_hint, distance: Some(distance), fade, ..shot.settings };
        let bounds = half.map(|half| Aabb::new([-half; 3], [half; 3]));
        let config = Config { units_per_metre, ..Config::default() };
        let sun = Light::sun(shot.sun.as_vec3());
        let maps = fit_scene_maps(&crate::Frame { bounds, ..crate::Frame::new(shot.camera(), sun) }, &shot.settings, &config).unwrap();
        for layer in &maps.layers {
            prop_assert!(matrix(layer).is_finite() && layer.fade_start.is_finite(), "{layer:?}");
        }
    }
}

#[test]
fn no_angle_between_sun_and_view_loses_a_receiver() {
    let level = Shot::over_ground(50.0, 1.5, 0.0);
    let orthographic =
        Shot { perspective: false, half_height: 6.0, ..Shot::over_ground(50.0, 20.0, -35.0) };
    for shot in
        [level, Shot { bounds: None, ..level }, Shot::over_ground(50.0, 9.0, -90.0), orthographic]
    {
        for technique in TECHNIQUES {
            for around in [0.0, 0.7, PI / 2.0] {
                for degrees in (0..360).step_by(3) {
                    let shot = shot.with(technique).sun_at(f64::from(degrees).to_radians(), around);
                    assert!(assert_contract(&shot) > 20);
                }
            }
        }
    }
    for sun in DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]) {
        for technique in TECHNIQUES {
            assert!(assert_contract(&Shot { sun, ..level.with(technique) }) > 20);
        }
    }
}

#[test]
fn neither_the_unit_nor_the_place_nor_the_far_plane_changes_the_texels() {
    for technique in TECHNIQUES {
        let shot = Shot::over_ground(50.0, 3.0, -15.0).with(technique);
        let away = dvec3(20_000.0, 300.0, -15_000.0);
        let bounds = shot.bounds.map(|corners| corners.map(|corner| corner + away));
        let moved = Shot { eye: shot.eye + away, bounds, host_origin: true, ..shot };
        for other in
            [moved, Shot { far: 1e6, ..shot }, Shot { far: f64::INFINITY, near: 0.01, ..shot }]
        {
            assert!(assert_contract(&other) > 20);
            assert!((other.floor_texel() / shot.floor_texel() - 1.0).abs() < 0.02, "{other:?}");
        }
        let [metres, centimetres] = [shot, Shot { units_per_metre: 100.0, ..shot }].map(|shot| {
            let maps = shot.maps();
            shot.texel_of(&maps, &maps.layers[0], shot.point(DVec2::ZERO, 5.0))
        });
        assert!(metres.distance(centimetres) < 0.01, "{technique:?}");
    }
}

#[test]
fn a_uniform_map_is_a_tight_box_around_the_floor_in_view() {
    // From 10 m up, a 90° lens sees 20 m by 35.6 m of the floor.
    let mut shot = Shot::over_ground(100.0, 10.0, -90.0).with(Technique::Uniform);
    shot.bounds = Some([dvec3(-100.0, 0.0, -100.0), dvec3(100.0, 0.0, 100.0)]);
    (shot.half_height, shot.sun) = (1.0, DVec3::NEG_Y);
    let expected = 20_f64.hypot(20.0 * 16.0 / 9.0) / (2048.0 - 10.0);
    assert!((shot.floor_texel() / expected - 1.0).abs() < 1e-5);
}

#[test]
fn a_camera_that_sees_nothing_of_the_bounds_gets_no_layer() {
    for technique in TECHNIQUES {
        assert_eq!(Shot::over_ground(50.0, 5.0, 60.0).with(technique).maps().layers, []);
        let mut too_far = Shot::over_ground(50.0, 500.0, -90.0).with(technique);
        too_far.settings.distance = Some(100.0);
        assert_eq!(too_far.maps().layers, []);
    }
}

#[test]
fn the_last_layer_fades_only_where_the_distance_cuts_the_scene() {
    for technique in TECHNIQUES {
        let mut shot = Shot::over_ground(50.0, 2.0, 0.0).with(technique);
        let end =
            |shot: Shot| shot.maps().layers.last().map(|l| (l.fade_start, l.depths[1])).unwrap();
        assert_eq!(end(shot).0, end(shot).1);
        assert_eq!(end(Shot { bounds: None, ..shot }), (180.0, 200.0));
        assert_eq!(end(Shot { bounds: None, units_per_metre: 100.0, ..shot }), (18e3, 20e3));
        assert_eq!(end(Shot { bounds: None, far: 190.0, ..shot }), (180.0, 200.0));
        shot.settings.distance = Some(40.0);
        assert_eq!(end(shot), (36.0, 40.0));
    }
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let camera = Shot::over_ground(50.0, 2.0, 0.0).camera();
    let (sun, settings, config) = (Light::sun(Vec3::NEG_Y), Settings::default(), Config::default());
    let refuses = |sun, bounds, settings, config, cause| {
        let error = fit_scene_maps(
            &crate::Frame { bounds, ..crate::Frame::new(camera, sun) },
            &settings,
            &config,
        )
        .unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    };
    refuses(Light::sun(Vec3::ZERO), None, settings, config, "light direction is zero");
    refuses(Light::sun(Vec3::NAN), None, settings, config, "not finite");
    refuses(sun, Some(Aabb::new(Vec3::ONE, Vec3::ZERO)), settings, config, "minimum above");
    refuses(sun, Some(Aabb::new(Vec3::ZERO, Vec3::INFINITY)), settings, config, "an infinity");
    refuses(sun, None, Settings { cascades: 5, ..settings }, config, "cascades is 5");
    refuses(sun, None, Settings { map_size: 8, ..settings }, config, "map_size is 8");
    refuses(sun, None, settings, Config { units_per_metre: 0.0, ..config }, "units_per_metre is 0");
}
