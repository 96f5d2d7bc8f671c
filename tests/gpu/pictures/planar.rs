//! Planar shadows in the stage's pass.

use std::collections::BTreeSet;

use antumbra::Technique::Planar;
use antumbra::{DepthDirection, Plane, Verdict};
use antumbra_scene::{Lens, Reference, Scene};
use glam::{Mat4, Quat, Vec3, vec3};

use super::measure::is_dark;
use super::scenes::{SUN, all_characters, camera, ground, group, group_on, lens, transform};
use super::trial::Trial;

const LIMIT: f64 = 0.04;

/// The characters' shadows on the ground, and light everywhere else.
fn on_ground(trial: &Trial) -> Reference {
    let (scene, shot) = (&trial.scene, trial.shot);
    let casts = |on: usize, by: usize| on == 0 && scene.objects[by].character;
    let mut truth = Reference::trace_with(scene, &shot.camera, shot.size, shot.sun, casts);
    for (value, &object) in truth.mask.iter_mut().zip(&truth.objects) {
        if object != Some(0) {
            *value = Reference::LIT;
        }
    }
    truth
}

#[test]
fn planar_shadows_neither_flicker_nor_show_through_a_wall_with_any_depth_buffer() {
    let scene = group_on(ground(400.0)).box_at(vec3(2.5, 0.3, 2.6), vec3(3.0, 0.6, 0.05));
    let mut trial = Trial::new(scene.sun(vec3(0.7, -0.5, 0.1)));
    // Without levels of detail the outline is exact, so nearly every wrong pixel is the depth test's.
    trial.settings.mesh_error = 0.0;
    for (eye, degrees) in [(vec3(3.0, 6.0, 14.0), 20.0), (vec3(-3.0, 3.0, 30.0), 7.0)] {
        trial.shot.camera = camera(eye, vec3(1.0, 0.3, 0.0));
        trial.shot.camera.lens = lens(degrees, 1.0, 1000.0);
        let truth = on_ground(&trial);
        for depth in [DepthDirection::Forward, DepthDirection::Reversed] {
            for near in [0.01, 0.1, 1.0, 10.0] {
                (trial.shot.depth, trial.shot.camera.lens) = (depth, lens(degrees, near, 1000.0));
                trial.case = format!("{degrees} {depth:?} {near}");
                trial.expect_error(Planar, &truth, LIMIT);
                trial.expect_no_strays(Planar, &truth, 1);
            }
        }
    }
}

#[test]
fn planar_shadows_hold_under_the_cameras_feet_and_through_an_orthographic_lens() {
    let mut trial = Trial::new(group_on(ground(400.0)));
    let low = camera(vec3(1.0, 0.25, -0.6), vec3(0.9, 0.0, -1.2));
    let views = [
        ("low", low, lens(70.0, 0.01, 1000.0)),
        ("endless", low, Lens::Perspective { fov_y: 1.2, near: 0.05, far: None }),
        ("down", camera(Vec3::Y * 7.0, Vec3::ZERO), lens(50.0, 1.0, 10.0)),
        (
            "parallel",
            trial.shot.camera,
            Lens::Orthographic { half_height: 3.0, near: -50.0, far: 500.0 },
        ),
    ];
    for (name, view, lens) in views {
        trial.shot.camera = antumbra_scene::Camera { lens, ..view };
        let truth = on_ground(&trial);
        for depth in [DepthDirection::Forward, DepthDirection::Reversed] {
            (trial.shot.depth, trial.case) = (depth, format!("{name} {depth:?}"));
            trial.expect_error(Planar, &truth, LIMIT);
            trial.expect_no_strays(Planar, &truth, 2);
        }
    }
}

#[test]
fn a_sloping_plane_may_change_in_every_frame() {
    let mut trial = Trial::new(group());
    // The outline is then exact, so a stray pixel is the plane's fault.
    trial.settings.mesh_error = 0.0;
    let level = trial.scene.clone();
    for (frame, tilt) in
        [vec3(0.3, 0.0, 0.0), vec3(-0.1, 0.5, 0.35), vec3(0.2, 0.0, -0.25)].into_iter().enumerate()
    {
        let (turn, point) = (Quat::from_scaled_axis(tilt), Vec3::Y * (frame as f32 - 1.0) * 0.4);
        trial.scene = level.clone();
        transform(&mut trial.scene, Mat4::from_rotation_translation(turn, point));
        for object in 1..10 {
            let (caster, plane) = (trial.caster(object), Plane::new(point, turn * Vec3::Y * 3.0));
            trial.renderer.shadows().set_plane(caster, plane).unwrap();
        }
        trial.case = format!("frame {frame}");
        let truth = on_ground(&trial);
        trial.expect_error(Planar, &truth, LIMIT);
        trial.expect_no_strays(Planar, &truth, 1);
    }
}

#[test]
fn each_caster_has_its_own_plane() {
    let scene = ground(40.0).box_at(vec3(2.0, 0.5, 0.0), vec3(4.0, 1.0, 4.0));
    let mut scene = scene.figure_at(vec3(0.7, 1.0, 0.5)).figure_at(vec3(-3.0, 0.0, 0.5));
    scene.objects[1].casts = false;
    let mut trial = Trial::new(scene.seen_from(vec3(0.0, 5.0, 4.5), Vec3::Y * 0.5));
    trial.renderer.find_floors(&trial.scene).unwrap();
    let truth = trial.truth().only(|object| object < 2);
    trial.expect_error(Planar, &truth, LIMIT);
}

#[test]
fn overlapping_planar_shadows_darken_once() {
    let mut trial = Trial::new(group().sun(vec3(1.0, -0.2, 0.02)));
    trial.settings.strength = 0.5;
    let values = BTreeSet::from_iter(trial.mask(Planar));
    assert!(values == [127, 255].into() || values == [128, 255].into(), "{values:?}");
}

#[test]
fn a_planar_shadow_stops_at_a_ledge() {
    let mut trial = Trial::new(group_on(ground(4.0)));
    let truth = on_ground(&trial);
    trial.expect_error(Planar, &truth, LIMIT);
    let mask = trial.mask(Planar);
    let in_the_sky =
        mask.iter().zip(&truth.objects).filter(|(value, seen)| is_dark(**value) && seen.is_none());
    assert!(in_the_sky.count() < 5);
}

#[test]
fn what_is_below_the_plane_casts_nothing() {
    let scene = ground(40.0).figure_at(vec3(-1.0, -0.9, 0.0)).figure_at(vec3(1.0, -2.5, 0.0));
    let mut trial = Trial::new(scene.seen_from(vec3(-0.5, 2.0, 2.0), vec3(-0.8, 0.0, 0.0)));
    let truth = on_ground(&trial);
    trial.expect_error(Planar, &truth, LIMIT);
    trial.expect_no_strays(Planar, &truth, 1);
}

#[test]
fn a_sun_at_or_below_the_horizon_casts_no_planar_shadow() {
    let mut trial = Trial::new(group());
    for rise in [0.0, 1e-7, -1e-7, 0.2, 1e9] {
        trial.shot.sun = vec3(1.0, rise, 0.3);
        assert!(trial.mask(Planar).iter().all(|&value| value == 255), "{rise}");
        assert_eq!((trial.stats().culled, trial.stats().invalid), (9, 0));
    }
    // Just above it, shadows run for kilometres and stay whole.
    trial.shot.sun = vec3(1.0, -1e-3, 0.3);
    // What is in view is the shadow of the soles' lowest centimetre, which a level of detail moves.
    trial.settings.mesh_error = 0.0;
    trial.expect_roughly(Planar, &trial.grazed(0.0).only(|object| object == 0));
}

#[test]
fn planar_casters_are_culled_by_their_shadow_and_not_by_themselves() {
    // The first is out of view and its shadow is in it. The second is the other way round.
    let scene: Scene =
        ground(200.0).sphere_at(SUN * -20.0, 0.5).sphere_at(vec3(0.8, 8.5, 0.5), 0.2);
    let mut trial = Trial::new(all_characters(scene).seen_from(vec3(0.0, 10.0, 1.0), Vec3::ZERO));
    trial.shot.camera.lens = lens(40.0, 0.1, 100.0);
    let truth = on_ground(&trial);
    assert!(!truth.objects.contains(&Some(1)) && truth.objects.contains(&Some(2)));
    trial.expect_error(Planar, &truth, LIMIT);
    assert_eq!(
        [1, 2].map(|object| trial.report(object).verdict),
        [Verdict::Drawn, Verdict::OutOfView]
    );
}
