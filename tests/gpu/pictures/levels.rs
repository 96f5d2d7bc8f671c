//! Levels of detail must not show.

use std::collections::BTreeSet;

use antumbra::Technique::{PerObject, Planar};
use antumbra_scene::Mesh;
use glam::{Mat4, Vec3, vec3};

use super::limits::Limit;
use super::measure::{differing, strays};
use super::scenes::{all_characters, boxes, camera, ground};
use super::trial::{Trial, WITH_DEPTH};

#[test]
fn a_coarse_level_does_not_blotch_the_full_mesh() {
    // A coarse level cuts under the bumps and spans the dents, which are too shallow to be shadowed.
    let mut ball = Mesh::sphere(1.0);
    for position in &mut ball.positions {
        *position *= 1.0 + 0.012 * (*position * 7.0).map(f32::sin).element_sum();
    }
    let scene = ground(40.0).mesh_at(ball, Mat4::from_translation(Vec3::Y));
    let mut trial = Trial::new(scene.seen_from(vec3(-2.0, 2.5, 1.5), Vec3::Y));
    let truth = trial.truth().only(|object| object == 1);
    for (texels_per_pixel, map_size) in [(0.25, 512), (0.06, 128)] {
        (trial.settings.texels_per_pixel, trial.settings.map_size) = (texels_per_pixel, map_size);
        trial.case = format!("{texels_per_pixel}");
        for technique in WITH_DEPTH {
            let mask = trial.compare(technique, &truth);
            trial.expect("the count of stray pixels", strays(&truth, &mask, 1) as f64, ..=0.0);
            trial.expect("the mean where lit", truth.lit_mean(&mask), 250.0..);
        }
        trial.mask(PerObject);
        assert!(trial.report(1).level > 0);
    }
    // A ball that cast nothing would be as clean. Its shadow is behind it, so look from the side.
    (trial.shot.camera, trial.case) = (camera(vec3(1.5, 3.0, 3.0), Vec3::X), "its shadow".into());
    let truth = trial.truth();
    for technique in WITH_DEPTH {
        trial.expect_within(technique, &truth, &[Limit::Lost, Limit::Extra]);
    }
}

#[test]
fn bars_thinner_than_a_texel_keep_their_shade() {
    let bar = |i: u8| (vec3(f32::from(i) * 0.02 - 1.0, 1.0, 0.0), vec3(0.007, 2.0, 0.007));
    let scene = ground(40.0).mesh_at(boxes(&(0..100).map(bar).collect::<Vec<_>>()), Mat4::IDENTITY);
    let scene = scene.sun(vec3(0.2, -0.7, 1.0)).seen_from(vec3(0.0, 9.0, 12.0), Vec3::ZERO);
    let mut trial = Trial::new(all_characters(scene));
    let truth = trial.truth().only(|object| object == 0);
    for technique in [PerObject, Planar] {
        let mask = trial.compare(technique, &truth);
        let on_ground = mask.iter().zip(&truth.objects).filter(|pixel| *pixel.1 == Some(0));
        let shade: f64 = on_ground.map(|(&value, _)| 1.0 - f64::from(value) / 255.0).sum();
        trial.expect(
            "the share of the true shade",
            shade / truth.shadowed_pixels() as f64,
            0.6..1.4,
        );
    }
}

#[test]
fn a_change_of_level_moves_no_edge_by_a_pixel() {
    let mut trial = Trial::new(ground(40.0).figure_at(Vec3::ZERO));
    let mesh_error = trial.settings.mesh_error;
    let mut levels = BTreeSet::new();
    for step in 0..12 {
        trial.case = format!("step {step}");
        trial.shot.camera = camera(vec3(0.3, 1.0, 1.0) * 1.5 * 1.35_f32.powi(step), Vec3::X * 0.5);
        trial.settings.mesh_error = 0.0;
        let full = trial.mask(PerObject);
        // Two levels differ by no more than each does from the full mesh.
        trial.settings.mesh_error = mesh_error;
        let truth = trial.truth();
        let coarse = trial.compare(PerObject, &truth);
        levels.insert(trial.report(1).level);
        trial.expect("the count of stray pixels", strays(&truth, &coarse, 1) as f64, ..=0.0);
        // From afar the whole shadow is within a pixel of its edge, and at last it is a few dots.
        if truth.shadowed_pixels() >= 30 {
            trial.hold(&truth, &coarse, &[Limit::Lost, Limit::Extra]);
        }
        let on_ground = |mask: &[u8]| -> Vec<u8> {
            let pixels = mask.iter().zip(&truth.objects);
            pixels.filter(|pixel| *pixel.1 == Some(0)).map(|pixel| *pixel.0).collect()
        };
        let flipped = differing(&on_ground(&full), &on_ground(&coarse), 192) as f64;
        let outline = (truth.shadowed_pixels() as f64).sqrt() * 4.0;
        trial.expect("the share of the outline that flips", flipped / outline, ..0.25);
    }
    assert!(levels.len() >= 3, "{levels:?}");
}
