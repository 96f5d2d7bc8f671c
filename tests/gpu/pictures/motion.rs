//! A still scene under a moving camera.

use antumbra::Technique::{self, *};
use antumbra::{Filter, Verdict};
use antumbra_scene::Camera;
use glam::{Quat, Vec3, vec3};

use super::limits::Limit;
use super::measure::{differing, strays};
use super::scenes::{all_characters, camera, ground};
use super::trial::{EVERY, Trial};

#[test]
fn a_shadow_at_the_edge_of_the_screen_does_not_blink_while_the_camera_turns() {
    // The caster is never in view.
    let scene = ground(30.0).box_at(vec3(-9.0, 5.0, -4.0), Vec3::splat(1.5));
    let mut trial = Trial::new(all_characters(scene.sun(vec3(1.0, -1.0, 0.0))));
    trial.settings.map_size = 1024;
    let mut seen = Vec::new();
    for step in 0..12_u8 {
        let turn = Quat::from_rotation_y((f32::from(step) * 1.2 - 16.0).to_radians());
        trial.shot.camera = camera(Vec3::Y * 2.0, Vec3::Y * 2.0 + turn * vec3(0.0, -0.4, -1.0));
        trial.shot.use_depth = step % 2 == 1;
        trial.case = format!("step {step}");
        let truth = trial.truth();
        seen.push(truth.shadowed_pixels());
        for technique in EVERY {
            // Until the shadow is well in view, a white mask is right.
            if truth.shadowed_pixels() > 200 {
                trial.expect_no_strays(technique, &truth, 1);
            } else {
                let strays = strays(&truth, &trial.compare(technique, &truth), 1);
                trial.expect("the count of stray pixels", strays as f64, ..=0.0);
            }
            assert!(truth.shadowed_pixels() == 0 || trial.report(1).verdict == Verdict::Drawn);
        }
    }
    assert!(seen[0] == 0 && seen[11] > 200, "{seen:?}");
}

/// Watches one shadow from close by, through a fixed camera, while the camera that the shadows are
/// made for slides and turns. Returns each frame's texel size and mask.
fn watch(technique: Technique, step: Vec3) -> (Trial, Vec<(f32, Vec<u8>)>) {
    let scene = ground(60.0).figure_at(Vec3::ZERO);
    let mut trial = Trial::new(scene.seen_from(vec3(1.2, 1.3, -0.3), vec3(1.2, 0.0, -0.5)));
    trial.settings.filter = Filter::Hard;
    let truth = trial.truth().only(|object| object == 0);
    let frames = (0..10_u8).map(f32::from).map(|frame| {
        let moving = camera(vec3(0.0, 3.0, 7.0) + step * frame, Vec3::ZERO);
        let rotation = Quat::from_rotation_y(0.021 * frame) * moving.rotation;
        trial.shot.shadow_camera = Some(Camera { rotation, ..moving });
        trial.case = format!("frame {frame}");
        // A blank mask would be the steadiest of all.
        let mask = trial.expect_within(technique, &truth, &[Limit::Lost, Limit::Extra]);
        (trial.report(1).texel_size, mask)
    });
    let frames = frames.collect();
    (trial, frames)
}

/// The most pixels that change from one frame to the next, while texels keep their size.
fn crawl(frames: &[(f32, Vec<u8>)]) -> f64 {
    let steady = frames.windows(2).filter(|pair| (pair[0].0 / pair[1].0 - 1.0).abs() < 0.1);
    let changes: Vec<_> = steady.map(|pair| differing(&pair[0].1, &pair[1].1, 64)).collect();
    assert!(changes.len() >= 5);
    changes.into_iter().max().unwrap() as f64
}

#[test]
fn edges_stay_put_in_cascades_and_tiles_while_the_camera_slides_and_turns() {
    for technique in [Cascades, PerObject] {
        let (mut trial, frames) = watch(technique, vec3(0.037, 0.011, -0.023));
        // Rounding moves a few pixels that lie on a texel's side.
        trial.expect("the count of pixels that move", crawl(&frames), ..20.0);
    }
    let (mut trial, frames) = watch(Uniform, vec3(0.037, 0.011, -0.023));
    trial.expect(
        "the count of pixels that move in a map that is not stable",
        crawl(&frames),
        500.0..,
    );
}

#[test]
fn an_edge_moves_by_about_a_texel_when_its_tile_changes_size() {
    let (mut trial, frames) = watch(PerObject, vec3(0.0, 0.2, 0.5));
    assert!(frames[9].0 > 1.3 * frames[0].0);
    let truth = trial.truth().only(|object| object == 0);
    let pixel = 2.0 * 1.3 * 25_f32.to_radians().tan() / trial.shot.size[1] as f32;
    for (texel, mask) in frames {
        // A texel lies slanted on the ground, and the level of detail may be half of one off.
        let radius = (1.5 * texel / pixel / -trial.shot.sun.y).ceil() as usize;
        trial.hold(&truth, &mask, &[Limit::Strays(radius)]);
    }
}
