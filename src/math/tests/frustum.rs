use glam::{DVec2, DVec3, Mat4, Vec4, dvec2};
use proptest::prelude::*;

use super::seeded;
use super::shot::{SIZE, Shot, any_camera, grid};
use crate::math::frustum::Frustum;
use crate::{Camera, DepthDirection};

fn contains(shot: &Shot, frustum: &Frustum, point: DVec3) -> bool {
    let point = (point * shot.units_per_metre - frustum.origin).extend(1.0);
    frustum.planes(frustum.far).iter().all(|plane| plane.dot(point) >= 0.0)
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn every_convention_gives_the_frustum_that_the_camera_was_made_from(shot in any_camera()) {
        let frustum = Frustum::new(&shot.camera()).unwrap();
        let units = shot.units_per_metre;
        prop_assert_eq!(frustum.perspective, shot.perspective);
        prop_assert!((frustum.origin / units).abs_diff_eq(shot.eye, 1e-4));
        prop_assert!(frustum.forward().abs_diff_eq(shot.rotation() * DVec3::NEG_Z, 1e-6));
        // An f32 matrix holds one end of a long range only roughly.
        if shot.perspective {
            prop_assert!((frustum.near / units / shot.near - 1.0).abs() < 1e-6);
            prop_assert!((units / frustum.far - 1.0 / shot.far).abs() < 2e-7 / shot.near);
        } else {
            prop_assert!((frustum.near / units - shot.near).abs() < 2e-7 * shot.far);
            prop_assert!((frustum.far / units / shot.far - 1.0).abs() < 1e-6);
        }

        let pixel = shot.point(DVec2::ZERO, 20.0).distance(shot.point(DVec2::Y, 20.0));
        let pixel = pixel * 2.0 / f64::from(SIZE[1]);
        prop_assert!(((frustum.pixel[0] / units + frustum.pixel[1] * 20.0) / pixel - 1.0).abs() < 1e-5);
        let corners = frustum.corners_at(20.0 * units).map(|c| (c + frustum.origin) / units);
        for screen in grid(1) {
            prop_assert!(corners.iter().any(|c| c.abs_diff_eq(shot.point(screen, 20.0), 1e-3)));
            prop_assert!(contains(&shot, &frustum, shot.point(screen * 0.99, 20.0)));
            for outside in [dvec2(1.01, 0.0), dvec2(0.0, 1.01)] {
                prop_assert!(!contains(&shot, &frustum, shot.point(screen * outside, 20.0)));
            }
        }
        prop_assert!(!contains(&shot, &frustum, shot.point(DVec2::ZERO, shot.near - 0.5)));
    }

    #[test]
    fn an_oblique_near_plane_hides_nothing_that_the_projection_shows(
        shot in any_camera(),
        slope in prop::array::uniform2(-4.0..4.0),
    ) {
        let shot = Shot { oblique: slope.into(), near: 2.0, far: shot.far.min(1e3), ..shot };
        let camera = shot.camera();
        let [view, projection] = [camera.view_from_world, camera.clip_from_view]
            .map(|matrix| Mat4::from_cols_array_2d(&matrix).as_dmat4());
        let depths = (-40..60).map(|step| (f64::from(step) * 0.15).sinh());
        let points = depths.flat_map(|depth| grid(2).map(move |at| shot.point(at * 0.99, depth)));
        let shown = points.filter(|&point| {
            let host = point * shot.units_per_metre - DVec3::from(camera.origin);
            let clip = projection * view * host.extend(1.0);
            0.0 < clip.z && clip.z < clip.w
        });
        let frustum = Frustum::new(&camera);
        for point in shown {
            let frustum = frustum.as_ref().unwrap();
            prop_assert!(contains(&shot, frustum, point), "{point}");
            prop_assert!(!shot.perspective || frustum.near > 0.0);
        }
    }
}

#[test]
fn rounding_in_the_views_last_row_leaves_a_camera_orthographic() {
    let mut camera = Shot { perspective: false, ..Shot::over_ground(50.0, 2.0, -30.0) }.camera();
    camera.view_from_world[1][3] = 1e-9;
    assert!(!Frustum::new(&camera).unwrap().perspective);
}

#[test]
fn a_bad_camera_is_refused_with_its_cause() {
    let refuses = |spoil: fn(&mut Camera), cause: &str| {
        let mut camera = Shot::over_ground(50.0, 2.0, -30.0).camera();
        spoil(&mut camera);
        let error = Frustum::new(&camera).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    };
    refuses(|c| c.view_from_world[0][0] = f32::NAN, "view matrix has a NaN");
    refuses(|c| c.view_from_world[2][3] = 5.0, "view matrix is not affine");
    refuses(|c| c.view_from_world[0] = [0.0; 4], "view matrix is singular");
    refuses(|c| c.clip_from_view[1][1] = f32::INFINITY, "projection has a NaN, an infinity");
    refuses(|c| c.clip_from_view[3][2] = 0.0, "projection is singular");
    refuses(|c| c.depth = DepthDirection::Reversed, "direction is Reversed, but");
    refuses(|c| c.clip_from_view[2][2] = 0.5, "enclose no volume");
    refuses(|c| c.origin = [f64::NAN; 3], "position has a NaN");
    refuses(|c| c.size = [0, 720], "size is 0×720");
    refuses(|c| c.viewport = Some([0.0, 0.0, 64.0, -64.0]), "viewport, 64×-64 at (0, 0)");
    refuses(
        |c| c.clip_from_view = Mat4::from_diagonal(Vec4::NEG_ONE).to_cols_array_2d(),
        "enclose no volume",
    );
}
