//! Several methods in one frame, and the projector.

use antumbra::Method;
use antumbra::Technique::*;
use antumbra_scene::Reference;
use glam::{Vec3, vec3};

use super::limits::rough;
use super::scenes::{all_characters, ground, group};
use super::trial::{GOOD, Trial};

#[test]
fn a_character_in_a_buildings_shadow_takes_it_and_nothing_is_darkened_twice() {
    let scene = group().box_at(vec3(-6.0, 3.0, 0.0), vec3(4.0, 6.0, 5.0));
    let mut trial = Trial::new(scene);
    let truth = trial.truth();
    trial.expect_error(Auto, &truth, GOOD);
    assert_eq!((trial.report(1).method, trial.report(10).method), (Method::Tile, Method::Pages));

    let by_building = trial.shadow_of(10);
    trial.case = "characters".into();
    trial.expect_roughly(Auto, &by_building.only(|object| (1..10).contains(&object)));

    trial.settings.strength = 0.5;
    let darkest = trial.mask(Auto).into_iter().min().unwrap();
    assert!((127..=128).contains(&darkest), "{darkest}");
}

#[test]
fn casters_of_every_method_share_a_frame() {
    let mut trial = Trial::new(group());
    let methods = [Method::Tile, Method::SceneMap, Method::Projector, Method::Planar, Method::Off];
    for object in 1..10 {
        let caster = trial.caster(object);
        trial.renderer.shadows().set_method(caster, methods[object % 5]).unwrap();
    }
    let shot = trial.shot;
    let casts = |_, by| methods[by % 5] != Method::Off;
    let truth = Reference::trace_with(&trial.scene, &shot.camera, shot.size, shot.sun, casts);
    let truth = truth.only(|object| object == 0);
    for technique in [PerObject, Lispsm, Planar] {
        trial.expect_error(technique, &truth, GOOD);
        trial.expect_roughly(technique, &truth);
        for object in 1..10 {
            assert_eq!(trial.report(object).method, methods[object % 5]);
        }
    }
}

#[test]
fn the_projector_darkens_no_caster_and_whatever_else_is_in_line() {
    // A slab above the figure, which only receives.
    let scene =
        ground(40.0).figure_at(Vec3::ZERO).box_at(vec3(-2.5, 3.0, 0.0), vec3(2.5, 0.1, 2.0));
    let scene =
        scene.sun(vec3(1.0, -0.8, 0.0)).seen_from(vec3(0.0, 6.0, 5.0), vec3(-0.8, 1.2, 0.0));
    let mut trial = Trial::new(scene);
    let (truth, mask) = (trial.truth(), trial.mask(Projector));
    let dark_on = |object| {
        let pixels = mask.iter().zip(&truth.objects);
        pixels.filter(|&(&value, &seen)| value < 255 && seen == Some(object)).count()
    };
    assert_eq!(dark_on(1), 0);
    assert!(dark_on(2) > 100);
    let on_ground = trial.shadow_of(1).only(|object| object == 0);
    trial.hold(&on_ground, &mask, &rough(&on_ground));
}

#[test]
fn shadows_fade_out_evenly_before_the_shadow_distance() {
    let scene = ground(100.0).box_at(vec3(0.0, 6.0, -20.0), vec3(4.0, 0.1, 60.0));
    let scene = all_characters(scene.sun(Vec3::NEG_Y));
    let mut trial = Trial::new(scene.seen_from(Vec3::Y * 3.0, vec3(0.0, 0.0, -8.0)));
    (trial.settings.distance, trial.settings.fade) = (Some(20.0), 0.5);
    let (camera, size) = (trial.shot.camera, trial.shot.size);
    let truth = trial.truth();
    for technique in [Projector, Planar, PerObject, Cascades, Lispsm] {
        let mask = trial.compare(technique, &truth);
        let mut worst = 0.0_f32;
        for y in 0..size[1] {
            let ray = camera.ray([size[0] / 2, y], size).direction;
            let depth = 3.0 / -ray.y * ray.dot(camera.forward());
            if ray.y < 0.0 {
                let expected = ((depth - 10.0) / 10.0).clamp(0.0, 1.0) * 255.0;
                let value = mask[(y * size[0] + size[0] / 2) as usize];
                worst = worst.max((f32::from(value) - expected).abs());
            }
        }
        trial.expect("the worst step from a linear fade", worst.into(), ..2.0);
    }
    trial.settings.distance = None;
    trial.expect_no_strays(Projector, &truth.only(|object| object == 0), 1);
}
