//! Uniform, warped and cascaded maps.

use antumbra::Technique::*;
use antumbra::{Config, Filter};
use antumbra_scene::{Mesh, Reference, Scene};
use antumbra_stage::Shot;
use glam::{Mat4, Quat, Vec2, Vec3, vec3};

use super::limits::Limit;
use super::measure::differing;
use super::scenes::{all_characters, camera, ground, group};
use super::trial::{EVERY, GOOD, MAPS, Trial};

#[test]
fn no_angle_between_sun_and_view_loses_a_shadow() {
    // A sheet turns to face the light, and balls shadow it from the light's side. When the sun is
    // in front, the camera sees the shadows through the sheet.
    let mut scene = Scene::default().mesh_at(Mesh::quad(Vec2::splat(16.0)), Mat4::IDENTITY);
    scene.objects[0].casts = false;
    let scene = (0..3).fold(scene, |scene, _| scene.sphere_at(Vec3::ZERO, 0.7));
    let mut trial = Trial::with(scene, [200, 120], Config::default());
    trial.settings.map_size = 512;
    trial.shot.camera = camera(Vec3::Z * 7.0, Vec3::ZERO);
    let angles = [0_f32, 0.01, 2.0, 20.0, 45.0, 70.0, 90.0, 115.0, 155.0, 178.0, 179.99, 180.0];
    for (axis, degrees) in
        [Vec3::X, vec3(0.6, 0.8, 0.0)].into_iter().flat_map(|a| angles.map(|d| (a, d)))
    {
        let turn = |degrees: f32| Quat::from_axis_angle(axis, -degrees.to_radians());
        // Rounded, so that the right angles are exact.
        let sun = (turn(degrees) * Vec3::NEG_Z * 1e6).round() / 1e6;
        let tilt = turn(if degrees <= 90.0 { degrees / 2.0 } else { degrees / 2.0 - 90.0 });
        trial.scene.objects[0].world_from_model = Mat4::from_quat(tilt);
        // The last is behind the camera when the sun is.
        let balls = [(-2.5, 0.5, 3.0), (2.5, 1.0, 5.0), (0.0, -1.0, 30.0)];
        for (ball, (x, y, distance)) in trial.scene.objects[1..].iter_mut().zip(balls) {
            ball.world_from_model = Mat4::from_translation(tilt * vec3(x, y, 0.0) - sun * distance);
        }
        (trial.shot.sun, trial.case) = (sun, format!("{} {degrees}", axis.x));
        let mut truth = trial.truth().only(|object| object == 0);
        if degrees > 90.0 {
            // The side that is seen faces away, so trace what lies behind it the other way.
            let mut mirrored = trial.scene.clone();
            for (ball, (x, y, _)) in mirrored.objects[1..].iter_mut().zip(balls) {
                let centre = tilt * vec3(x, y, 0.0) + sun * 40.0;
                ball.world_from_model = Mat4::from_translation(centre);
            }
            let Shot { camera, size, .. } = trial.shot;
            truth = Reference::trace_with(&mirrored, &camera, size, -sun, |_, _| true)
                .only(|object| object == 0);
        }
        for technique in MAPS {
            trial.expect_roughly(technique, &truth);
        }
    }
}

#[test]
fn no_map_has_acne_under_any_sun_or_filter() {
    // A dome casts, but is convex, so any darkness on it is acne. It curves through every slope.
    let mut scene = ground(150.0);
    scene.objects[0].casts = true;
    let scene = scene.sphere_at(vec3(3.0, 0.0, -3.0), 3.0);
    let mut trial = Trial::new(scene.seen_from(vec3(0.0, 2.0, 4.0), vec3(0.0, 1.0, 0.0)));
    trial.settings.map_size = 1024;
    let suns = [
        (vec3(0.0, -1.0, 0.0), Filter::Hard),
        (vec3(1.0, -0.22, 0.0), Filter::Tent7),
        (vec3(0.05, -0.25, -1.0), Filter::Bilinear),
        (vec3(0.1, -0.25, 1.0), Filter::Tent3),
        (vec3(0.6, -0.6, 0.5), Filter::Tent5),
    ];
    let maps =
        [(Uniform, false), (Lispsm, false), (Psm, false), (Cascades, false), (Cascades, true)];
    for (sun, filter) in suns {
        (trial.shot.sun, trial.settings.filter) = (sun, filter);
        // Each is seen while the other lies below it, so that there is no shadow and no crease.
        for object in [0, 1] {
            trial.scene.objects[object].world_from_model.w_axis.y = 0.0;
            trial.scene.objects[1 - object].world_from_model.w_axis.y = -4.0;
            let lit = trial.truth().only(|seen| seen == object);
            for (technique, warp) in maps {
                trial.settings.warp_cascades = warp;
                trial.case = format!("{object} {warp}");
                let mask = trial.compare(technique, &lit);
                trial.expect("the count of dark pixels", lit.wrong_pixels(&mask) as f64, ..=0.0);
                trial.expect("the mean where lit", lit.lit_mean(&mask), 250.0..);
            }
        }
    }
    // An empty map has no acne either. With both in place, and the dome lifted, there is a shadow.
    trial.scene.objects[0].world_from_model.w_axis.y = 0.0;
    trial.scene.objects[1].world_from_model.w_axis.y = 3.5;
    let truth = trial.truth();
    for (technique, warp) in maps {
        (trial.settings.warp_cascades, trial.case) = (warp, format!("both {warp}"));
        trial.expect_roughly(technique, &truth);
    }
}

#[test]
fn cascades_of_any_number_meet_without_a_seam() {
    // One long shadow runs from the camera's feet through every cascade.
    let scene = ground(200.0).box_at(vec3(-3.0, 2.0, -45.0), vec3(0.5, 4.0, 100.0));
    let scene =
        scene.sun(vec3(1.0, -0.7, 0.0)).seen_from(vec3(0.0, 1.7, 0.0), vec3(0.0, 0.5, -4.0));
    let mut trial = Trial::new(scene);
    let truth = trial.truth();
    for (cascades, warp) in [(1, false), (2, true), (3, false), (4, false), (4, true)] {
        (trial.settings.cascades, trial.settings.warp_cascades) = (cascades, warp);
        trial.case = format!("{cascades} {warp}");
        let mask = trial.expect_within(Cascades, &truth, &[Limit::Error(GOOD)]);
        // A seam would be grey, so hold the shadow's inside to black.
        let black: Vec<_> = mask.iter().map(|&value| if value < 4 { 0 } else { 255 }).collect();
        let radius = if cascades == 1 { 24 } else { 6 };
        trial.hold(&truth, &black, &[Limit::Strays(radius)]);
    }
}

#[test]
fn settings_that_change_between_frames_leave_no_trace() {
    let scene = all_characters(group().box_at(vec3(-5.0, 2.0, -3.0), Vec3::splat(4.0)));
    let filters = [Filter::Hard, Filter::Tent7, Filter::Bilinear, Filter::Tent3, Filter::Tent5];
    let mut trial = Trial::new(scene);
    let truth = trial.truth().only(|object| object == 0);
    let choose = |trial: &mut Trial, turn: usize| {
        trial.settings.filter = filters[turn % 5];
        trial.settings.atlas_size = [2048, 700, 1024][turn % 3];
        trial.settings.map_size = [1000, 2048, 1536][turn % 3];
        trial.settings.cascades = 4 - turn as u32 % 3;
        trial.settings.technique = EVERY[turn * 3 % 8];
        trial.renderer.set_settings(&trial.settings).unwrap();
        trial.case = format!("turn {turn}");
        trial.settings.technique
    };
    let mut first = Vec::new();
    for turn in 0..8 {
        let technique = choose(&mut trial, turn);
        trial.expect_roughly(technique, &truth);
        first.push(trial.mask(technique));
    }
    for turn in (0..8).rev() {
        // Other settings are still in flight when this frame is recorded.
        choose(&mut trial, turn + 11);
        trial.renderer.submit(&trial.scene, &trial.shot).unwrap();
        let technique = choose(&mut trial, turn);
        assert_eq!(differing(&trial.mask(technique), &first[turn], 0), 0, "{technique:?}");
    }
}

#[test]
fn a_technique_holds_only_its_own_images() {
    let mut trial = Trial::new(group());
    (trial.settings.atlas_size, trial.settings.map_size) = (1024, 512);
    let (atlas, layer) = (2 * 1024 * 1024, 512 * 512);
    let expected = [
        // No caster is large enough for a map.
        (Auto, atlas),
        (Cascades, 4 * 2 * layer),
        (PerObject, atlas),
        (Psm, 4 * layer),
        (Projector, layer),
        (Planar, 0),
    ];
    for (technique, bytes) in expected {
        trial.mask(technique);
        assert_eq!(trial.stats().map_bytes, bytes, "{technique:?}");
    }
}
