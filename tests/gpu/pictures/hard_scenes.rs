//! The scenes that shadow systems get wrong, under the bilinear filter and the default one.

use antumbra::{Config, DepthDirection, Technique::*};
use antumbra_scene::{Lens, Mesh, Scene};
use glam::{Mat4, Quat, Vec2, Vec3, vec3};

use super::limits::{Limit, line};
use super::scenes::{SUN, all_characters, camera, ground, group, group_on, lens, transform};
use super::trial::{EVERY, GOOD, SIZE, TILED, Trial};

#[test]
fn a_far_plane_at_1000_km_costs_nothing() {
    let mut trial = Trial::new(group());
    trial.shot.camera.lens = lens(50.0, 0.1, 1e6);
    for depth in [DepthDirection::Reversed, DepthDirection::Forward] {
        (trial.shot.depth, trial.case) = (depth, format!("{depth:?}"));
        trial.expect_every_technique(GOOD);
    }
}

#[test]
fn bounds_that_run_to_a_far_plane_at_1000_km_leave_nearby_shadows_sharp() {
    let mut scene = group().box_at(vec3(-5.0, 2.0, -4.0), Vec3::splat(4.0));
    for side in [-7e5, 7e5] {
        scene = scene.box_at(vec3(side, 0.0, side), Vec3::splat(1e4));
    }
    let mut trial = Trial::new(scene);
    trial.shot.camera.lens = lens(50.0, 0.1, 1e6);
    let truth = trial.truth();
    trial.with_both_filters(|trial| {
        for technique in TILED {
            trial.expect_error(technique, &truth, GOOD);
        }
        trial.expect_roughly(Cascades, &truth.only(|object| object == 0));
    });
}

#[test]
fn a_3_degree_lens_sees_sharp_shadows_far_away() {
    let scene = group_on(ground(300.0)).box_at(vec3(-4.0, 2.0, -1.0), vec3(0.2, 4.0, 0.2));
    let mut trial = Trial::new(all_characters(scene));
    trial.shot.camera = camera(vec3(20.0, 45.0, 90.0), Vec3::ZERO);
    trial.shot.camera.lens = lens(3.0, 0.1, 1000.0);
    trial.expect_error(Cascades, &trial.truth(), 2.0 * GOOD);
    trial.expect_every_technique(GOOD);
}

#[test]
fn a_camera_inside_the_crowd_sees_every_shadow() {
    let scene = group().seen_from(vec3(0.7, 1.5, 0.9), vec3(-0.2, 0.4, -1.0));
    Trial::new(scene).expect_every_technique(GOOD);
}

#[test]
fn a_camera_inside_a_casters_bounds_sees_its_shadow() {
    let mut trial = Trial::new(ground(40.0).figure_at(Vec3::ZERO));
    trial.scene.objects[1].world_from_model = Mat4::from_scale(Vec3::splat(3.0));
    trial.shot.camera = camera(vec3(0.55, 1.5, 0.5), vec3(1.5, 0.0, -1.0));
    assert!(trial.scene.object_bounds()[1].contains(trial.shot.camera.position.as_vec3()));
    trial.expect_every_technique(GOOD);
}

#[test]
fn a_camera_that_looks_straight_down_sees_every_shadow() {
    Trial::new(group().seen_from(Vec3::Y * 7.0, Vec3::ZERO)).expect_every_technique(GOOD);
}

#[test]
fn a_caster_of_1_cm_and_one_of_200_m_both_cast() {
    // The tower's shadow passes 30 cm from the pebble.
    let sun = vec3(0.5, -1.0, 0.0);
    let scene = ground(1000.0)
        .sphere_at(Vec3::Y * 0.005, 0.005)
        .box_at(vec3(-60.0, 100.0, -20.3), vec3(40.0, 200.0, 40.0));
    let mut trial = Trial::new(all_characters(scene.sun(sun)));
    trial.shot.camera = camera(vec3(0.01, 0.05, 0.05), Vec3::ZERO);
    trial.shot.camera.lens = lens(50.0, 0.005, 2000.0);
    trial.case = "pebble".into();
    let truth = trial.truth();
    trial.with_both_filters(|trial| {
        for technique in TILED {
            trial.expect_error(technique, &truth, GOOD);
        }
    });
    trial.case = "tower".into();
    trial.shot.camera = camera(vec3(60.0, 60.0, 90.0), vec3(0.0, 0.0, -20.0));
    trial.expect_every_technique(GOOD);
}

#[test]
fn a_flat_caster_seen_edge_on_by_the_light_casts_nothing_and_disturbs_nothing() {
    let sheet = Mat4::from_translation(vec3(0.0, 1.0, 2.5));
    let scene = group().mesh_at(Mesh::quad(Vec2::splat(2.0)), sheet).sun(vec3(1.0, -1.0, 0.0));
    let mut trial = Trial::new(all_characters(scene));
    trial.expect_every_technique(GOOD);
    // A degree off, it is a thin line.
    (trial.shot.sun, trial.case) = (vec3(1.0, -1.0, 0.025), "nearly".into());
    trial.expect_every_technique(GOOD);
}

#[test]
fn zero_negative_and_uneven_scales_cast_what_is_left_of_the_caster() {
    let mut scene = group();
    let scales = [
        Vec3::ZERO,
        vec3(0.0, 1.0, 1.0),
        vec3(1.0, 1.0, 0.0),
        vec3(0.0, 1.0, 0.0),
        vec3(4.0, 0.3, 1.0),
        vec3(0.5, 2.0, 3.0),
        vec3(-1.0, 1.0, 1.0),
        vec3(-2.0, 1.0, -0.2),
    ];
    for (object, scale) in scene.objects[1..].iter_mut().zip(scales) {
        object.world_from_model *= Mat4::from_rotation_y(0.3) * Mat4::from_scale(scale);
    }
    Trial::new(scene).expect_every_technique(GOOD);
}

#[test]
fn a_world_in_centimetres_casts_as_one_in_metres_does() {
    let in_metres = group().box_at(vec3(-5.0, 2.0, -3.0), Vec3::splat(4.0));
    let mut scene = all_characters(in_metres);
    transform(&mut scene, Mat4::from_scale(Vec3::splat(100.0)));
    let view = scene.camera.as_mut().unwrap();
    (view.position, view.lens) = (view.position * 100.0, lens(50.0, 10.0, 1e5));
    // A host that forgets to say so gets other choices, but no worse shadows.
    for units_per_metre in [100.0, 1.0] {
        let mut config = Config::default();
        config.units_per_metre = units_per_metre;
        let mut trial = Trial::with(scene.clone(), SIZE, config);
        trial.case = format!("{units_per_metre}");
        trial.expect_every_technique(GOOD);
    }
}

#[test]
fn a_caster_high_in_the_air_shadows_the_ground() {
    let above = |height: f32, x: f32| SUN * (height / SUN.y) + Vec3::X * x;
    let scene = ground(40.0).figure_at(above(50.0, -1.5)).figure_at(above(2000.0, 0.5));
    let mut trial = Trial::new(scene.seen_from(vec3(0.5, 3.0, 3.0), Vec3::X * 0.5));
    let truth = trial.truth();
    trial.with_both_filters(|trial| {
        for technique in EVERY {
            trial.expect_roughly(technique, &truth);
        }
        for technique in TILED {
            trial.expect_error(technique, &truth, GOOD);
        }
    });
}

#[test]
fn five_hundred_casters_on_one_spot_all_cast() {
    // Spokes, so that each one's tip is a shadow that no other casts.
    let spoke = |i: u16| {
        let turn = Quat::from_rotation_y(f32::from(i) * 2.4);
        Mat4::from_rotation_translation(turn, Vec3::Y * (1.0 + f32::from(i) * 4e-3))
            * Mat4::from_translation(Vec3::X)
    };
    let rod = Mesh::cuboid(vec3(2.0, 0.03, 0.06));
    let mut scene = ground(40.0).mesh_at(rod, spoke(0));
    for i in 1..500 {
        let mut object = scene.objects[1].clone();
        object.world_from_model = spoke(i);
        scene.objects.push(object);
    }
    let scene = scene.sun(vec3(1.0, -0.5, 0.0)).seen_from(vec3(4.0, 4.0, 4.0), Vec3::X * 2.0);
    let mut trial = Trial::with(all_characters(scene), [200, 120], Config::default());
    let truth = trial.truth().only(|object| object == 0);
    // Light shows between thin casters that each have a tile, so leaks are not what this judges.
    let limits = [Limit::Error(GOOD), Limit::Dimming, Limit::Blotches(line(&truth))];
    trial.with_both_filters(|trial| {
        for technique in EVERY {
            trial.expect_within(technique, &truth, &limits);
            assert_eq!((trial.stats().dropped, trial.stats().culled), (0, 0));
        }
    });
}

#[test]
fn a_sun_at_or_below_the_horizon_shadows_walls() {
    let wall = Mesh::cuboid(vec3(12.0, 8.0, 0.2));
    let mut scene: Scene = group().mesh_at(wall, Mat4::from_translation(vec3(0.0, 4.0, -3.0)));
    scene.objects[10].casts = false;
    let mut trial = Trial::new(scene.seen_from(vec3(4.0, 2.5, 3.5), vec3(0.0, 1.5, -3.0)));
    for rise in [0.0, 0.3] {
        (trial.shot.sun, trial.case) = (vec3(0.3, rise, -1.0), format!("rising {rise}"));
        let truth = trial.truth();
        trial.with_both_filters(|trial| {
            for technique in EVERY.into_iter().filter(|&technique| technique != Planar) {
                let limit = if technique == PerObject { GOOD } else { 2.0 * GOOD };
                trial.expect_error(technique, &trial.within_reach(&truth, technique), limit);
            }
        });
    }
}

#[test]
fn an_orthographic_camera_works_with_every_technique() {
    let mut trial = Trial::new(group());
    for (eye, near) in [(vec3(6.0, 9.0, 12.0), 0.1), (Vec3::Y, -20.0)] {
        trial.case = format!("near {near}");
        trial.shot.camera = camera(eye, Vec3::ZERO);
        trial.shot.camera.lens = Lens::Orthographic { half_height: 3.0, near, far: 100.0 };
        trial.expect_every_technique(GOOD);
    }
}
