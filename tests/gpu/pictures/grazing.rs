//! Surfaces that the light grazes, where too little bias gives acne and too much loses the shadow.

use antumbra::Technique::{Pages, Uniform};
use antumbra_scene::{Reference, Scene};
use glam::{Vec3, vec3};

use super::limits::{Limit, line, share, sharp};
use super::scenes::{all_characters, ground};
use super::trial::{EVERY, GOOD, Trial, WITH_DEPTH};

/// The n·l of each case. The last two are under the 1/16 down to which the library follows a
/// receiver's plane.
const GRAZES: [f32; 4] = [0.17, 0.08, 0.04, 0.015];

/// A bias of two texels is up to 32 along a grazed surface, and a shadow starts that far from its
/// caster. So all of the error may be leaks, but none of it acne.
fn limits(truth: &Reference, error: f64) -> [Limit; 4] {
    let (gap, specks) = (share(truth, error), line(truth));
    [Limit::Error(error), Limit::Dimming, Limit::Leaks(gap), Limit::Blotches(specks)]
}

#[test]
fn a_ground_that_casts_takes_the_long_shadows_of_a_setting_sun_and_no_acne() {
    let scene = ground(40.0)
        .figure_at(vec3(-3.0, 0.0, 0.5))
        .sphere_at(vec3(-2.0, 0.4, -1.5), 0.4)
        .box_at(vec3(-1.0, 0.25, 2.0), Vec3::splat(0.5));
    let mut scene = all_characters(scene.seen_from(vec3(0.0, 5.0, 5.0), Vec3::ZERO));
    scene.objects[0].casts = true;
    let mut trial = Trial::new(scene);
    for n_dot_l in GRAZES {
        trial.shot.sun = vec3(1.0, -n_dot_l, -0.1);
        trial.case = format!("{n_dot_l}");
        let truth = trial.grazed(0.0).only(|object| object == 0);
        trial.with_both_filters(|trial| {
            for technique in EVERY {
                // With the ground in the same image, a lookup is lifted by some texels, which here moves
                // a shadow by metres. So the pages get texels as small as the maps' are.
                trial.settings.texels_per_pixel = if technique == Pages { 8.0 } else { 2.0 };
                trial.expect_within(technique, &truth, &limits(&truth, GOOD));
            }
        });
    }
}

#[test]
fn a_wall_under_a_high_sun_takes_the_shadows_of_its_pegs_and_no_acne() {
    let wall = ground(20.0).box_at(vec3(0.0, 1.4, -0.1), vec3(2.8, 2.8, 0.2));
    let peg = |scene: Scene, x| scene.box_at(vec3(x, 2.4, 0.1), vec3(0.3, 0.1, 0.2));
    let scene = [-0.9, 0.0, 0.9].into_iter().fold(wall, peg);
    let mut trial = Trial::new(scene.seen_from(vec3(0.8, 1.8, 3.2), Vec3::Y * 1.4));
    for n_dot_l in GRAZES {
        trial.shot.sun = vec3(0.15, -1.0, -n_dot_l);
        trial.case = format!("{n_dot_l}");
        let truth = trial.grazed(0.0).only(|object| object == 1);
        trial.with_both_filters(|trial| {
            for technique in WITH_DEPTH {
                // A uniform map's texels are 1 cm wide here, and the shadows are 2.3 m long.
                let error = if technique == Uniform { 2.0 * GOOD } else { GOOD };
                trial.expect_within(technique, &truth, &limits(&truth, error));
            }
        });
    }
}

#[test]
fn a_ball_is_lit_up_to_its_terminator_except_in_a_bars_shadow() {
    let scene = ground(20.0)
        .sphere_at(Vec3::Y, 1.0)
        .box_at(vec3(-2.0, 1.0, 0.0), vec3(0.1, 0.4, 2.8))
        .sun(Vec3::X);
    let mut trial = Trial::new(scene.seen_from(vec3(-0.1, 1.0, 2.2), Vec3::Y));
    let truth = trial.grazed(0.0).only(|object| object == 1);
    trial.with_both_filters(|trial| {
        for technique in WITH_DEPTH {
            trial.expect_within(technique, &truth, &sharp(&truth, GOOD));
        }
    });
}
