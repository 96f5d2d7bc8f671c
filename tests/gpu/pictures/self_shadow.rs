//! The second tile, which follows the view.

use antumbra::Technique::PerObject;
use antumbra_scene::{Reference, Scene};
use glam::{Mat4, Vec3, vec3};

use super::measure::{differing, excuse};
use super::scenes::{all_characters, boxes, camera, ground};
use super::trial::{GOOD, Trial};

/// A post with a brim and an arm, which shadow it from any side.
fn scarecrow(scene: Scene, at: Vec3) -> Scene {
    let mesh = boxes(&[
        (vec3(0.0, 0.8, 0.0), vec3(0.8, 1.6, 0.3)),
        (vec3(0.0, 1.6, 0.0), vec3(1.0, 0.05, 0.9)),
        (vec3(-0.2, 0.8, 0.6), vec3(0.25, 0.8, 0.1)),
        (vec3(0.0, 0.1, 0.2), vec3(1.2, 0.2, 1.2)),
    ]);
    all_characters(scene.mesh_at(mesh, Mat4::from_translation(at)))
}

/// The camera's forward turned toward the sun, then held from 90° to 150° from `up`.
fn own_direction(trial: &Trial, up: Vec3) -> Vec3 {
    let blend = trial.settings.self_shadow_blend;
    let free = trial.shot.camera.forward().lerp(trial.shot.sun.normalize(), blend);
    let angle = free.angle_between(up).clamp(90_f32.to_radians(), 150_f32.to_radians());
    up * angle.cos() + free.reject_from(up).normalize() * angle.sin()
}

#[test]
fn a_self_shadow_matches_rays_along_its_own_direction() {
    let mut trial = Trial::new(scarecrow(ground(40.0), Vec3::Y));
    trial.renderer.set_self_shadows(&trial.scene, true).unwrap();
    let cases = [
        ("level", vec3(1.0, 2.0, 2.6), 0.2, 0.0),
        ("blended", vec3(1.0, 2.0, 2.6), 0.6, 0.0),
        ("below", vec3(0.5, 0.2, 2.2), 0.2, 0.0),
        ("above", vec3(0.3, 4.5, 0.6), 0.2, 0.0),
        ("leaning", vec3(0.5, 1.5, 2.8), 0.2, -0.6),
    ];
    for (case, eye, blend, lean) in cases {
        let world_from_model = Mat4::from_translation(Vec3::Y) * Mat4::from_rotation_x(-lean);
        trial.scene.objects[1].world_from_model = world_from_model;
        trial.shot.camera = camera(eye, Vec3::Y * 1.8);
        (trial.settings.self_shadow_blend, trial.case) = (blend, case.into());
        let own = own_direction(&trial, world_from_model.transform_vector3(Vec3::Y));
        let shot = trial.shot;
        let truth =
            Reference::trace_with(&trial.scene, &shot.camera, shot.size, own, |a, b| a == b);
        trial.expect_error(PerObject, &truth.only(|object| object == 1), GOOD);
        assert_eq!(trial.stats().self_tiles, 1);
    }
}

#[test]
fn a_self_shadow_darkens_nothing_else_and_its_caster_still_casts_and_receives() {
    // A second caster stands inside the first one's box, right behind its arm. A ball hangs in the sun.
    let scene = scarecrow(ground(40.0), Vec3::ZERO)
        .box_at(vec3(-0.1, 0.6, 0.3), vec3(0.6, 0.6, 0.05))
        .sphere_at(vec3(-1.8, 2.6, 2.15), 0.25)
        .sun(vec3(1.0, -0.7, -1.0));
    let mut trial = Trial::new(scene.seen_from(vec3(1.2, 1.5, 2.6), vec3(0.3, 0.7, 0.0)));
    let (truth, ordinary) = (trial.truth(), trial.mask(PerObject));
    let caster = trial.caster(1);
    trial.renderer.shadows().set_self_shadow(caster, true).unwrap();
    let mask = trial.compare(PerObject, &truth);

    let changes_on = |object| {
        let pixels = (0..mask.len()).filter(|&pixel| truth.objects[pixel] == Some(object));
        let (a, b): (Vec<_>, Vec<_>) = pixels.map(|pixel| (mask[pixel], ordinary[pixel])).unzip();
        differing(&a, &b, 16)
    };
    assert!(changes_on(1) > 100);
    assert_eq!([0, 2].map(changes_on), [0, 0]);

    let shot = trial.shot;
    let (own, mut by_ball) = (own_direction(&trial, Vec3::Y), trial.shadow_of(3));
    let by_itself =
        Reference::trace_with(&trial.scene, &shot.camera, shot.size, own, |a, b| a == b);
    excuse(&mut by_ball, &by_itself);
    trial.case = "by the ball".into();
    trial.expect_roughly(PerObject, &by_ball.only(|object| object == 1));
}
