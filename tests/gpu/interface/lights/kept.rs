//! What a light's pages keep, and that nothing outlives what cast it.

use antumbra::{CasterId, Method, Reason};
use glam::{Mat4, Vec3, vec3};

use super::{METHODS, add_character};
use crate::interface::support::{Host, Lamp, Lit, World, block, matrix, night};

/// The usual boxes, on a floor that casts, so that there are pages wherever a light shines.
fn furnished() -> (Host, Vec<Mat4>, Vec<CasterId>) {
    let (mut host, boxes) = (Host::new(), World::usual().boxes);
    let casters = host.add(&boxes);
    host.add(&[block(0.0, 0.0, vec3(14.0, 1.0, 14.0)) * Mat4::from_translation(Vec3::NEG_Y)]);
    (host, boxes, casters)
}

/// Runs a frame that must show these boxes, and returns the pages that each light drew.
#[track_caller]
fn drawn_for<const N: usize>(host: &mut Host, lights: [Lit; N], boxes: &[Mat4]) -> [u32; N] {
    host.assert_shadows_under(&night(), &lights, boxes);
    let drawn = lights.map(|lit| host.light_report(lit.0).pages_drawn);
    assert_eq!(drawn.iter().sum::<u32>(), host.stats().pages_drawn);
    drawn
}

#[test]
fn still_lights_draw_no_page_while_characters_move_and_one_that_moves_draws_only_its_own() {
    let (mut host, mut boxes, _) = furnished();
    let spot = Lamp::spot(vec3(-1.0, 6.0, 0.0), Vec3::NEG_Y, 50.0);
    let sun = Lamp::sun(vec3(-0.5, -1.0, 0.3));
    let mut lights = [Lamp::USUAL, spot, sun].map(|lamp| host.add_lamp(lamp));
    let pages = |host: &Host, lights: [Lit; 3]| lights.map(|lit| host.light_report(lit.0).pages);
    let (character, pose) = add_character(&mut host);
    boxes.push(Mat4::IDENTITY);
    for step in 0..4_u8 {
        boxes[3] = block(f32::from(step) - 1.0, -2.5, Vec3::ONE);
        host.shadows.set_pose(pose, &[matrix(boxes[3])]).unwrap();
        // A host may describe its lights in every frame.
        lights.iter().for_each(|lit| host.shadows.set_light(lit.0, &lit.1.desc()).unwrap());
        let (drawn, all) = (drawn_for(&mut host, lights, &boxes), pages(&host, lights));
        assert!(!all.contains(&0));
        assert_eq!(drawn, if step == 0 { all } else { [0; 3] }, "in step {step}");
    }
    assert_eq!(host.report_under(character, lights[0].0).reason, Reason::Character);

    host.set_lamp(&mut lights[0], Lamp::point(vec3(0.5, 4.5, 0.3), 20.0));
    assert_eq!(drawn_for(&mut host, lights, &boxes), [pages(&host, lights)[0], 0, 0]);
    host.set_lamp(&mut lights[2], Lamp::sun(vec3(0.4, -1.0, 0.5)));
    assert_eq!(drawn_for(&mut host, lights, &boxes), [0, 0, pages(&host, lights)[2]]);

    // This cone lies within the first, and the next reaches out of it.
    let turned = |x| Lamp { direction: vec3(x, -1.0, 0.0), half_angle: 35.0, ..spot };
    host.set_lamp(&mut lights[1], turned(-0.2));
    assert_eq!(drawn_for(&mut host, lights, &boxes), [0; 3]);
    host.set_lamp(&mut lights[1], turned(0.8));
    let [first, new, last] = drawn_for(&mut host, lights, &boxes);
    assert!(first + last == 0 && new < pages(&host, lights)[1], "{first}, {new}, {last}");

    host.assert_shadows_under(&night().redraw(true), &lights, &boxes);
    assert_eq!(host.stats().pages_drawn, host.stats().pages);
}

#[test]
fn scenery_that_moves_goes_or_changes_layers_leaves_no_shadow_and_redraws_only_nearby_pages() {
    let (mut host, mut boxes, mut casters) = furnished();
    // The second lamp has a shadow of its own, and is out of range of all that changes.
    boxes.push(Mat4::from_translation(vec3(4.5, 1.0, -4.5)));
    casters.extend(host.add(&boxes[3..]));
    let apart = Lamp::point(vec3(4.4, 2.6, -4.3), 3.6);
    let lights = [Lamp::USUAL, apart].map(|lamp| host.add_lamp(lamp));
    host.configure(|settings| settings.layers = 1);
    let [all, _] = drawn_for(&mut host, lights, &boxes);
    let assert_local = |host: &mut Host, boxes: &[Mat4]| {
        let drawn = drawn_for(host, lights, boxes);
        assert!((1..all * 2 / 3).contains(&drawn[0]) && drawn[1] == 0, "{drawn:?} of {all}");
    };

    host.set_methods(&casters[..1], Method::Pages);
    boxes[0] = block(-1.5, -3.5, vec3(1.5, 2.0, 1.0));
    host.shadows.set_transform(casters[0], &matrix(boxes[0])).unwrap();
    assert_local(&mut host, &boxes);
    host.shadows.set_layers(casters[0], 2).unwrap();
    assert_local(&mut host, &boxes[1..]);
    host.shadows.set_layers(casters[0], 3).unwrap();
    assert_local(&mut host, &boxes);
    host.remove(&casters[..1]);
    assert_local(&mut host, &boxes[1..]);
    boxes[0] = block(-1.0, 3.5, Vec3::ONE);
    host.add(&boxes[..1]);
    assert_local(&mut host, &boxes);

    // A small thing that moves leaves the pages for a tile, and returns once it has rested.
    boxes[1] = block(1.0, 2.5, vec3(1.2, 1.6, 1.2));
    host.shadows.set_transform(casters[1], &matrix(boxes[1])).unwrap();
    assert_local(&mut host, &boxes);
    let method = |host: &Host| host.report_under(casters[1], lights[0].0).method;
    assert_eq!(method(&host), Method::Tile);
    let redraws = (0..32).filter(|_| drawn_for(&mut host, lights, &boxes) != [0; 2]).count();
    assert_eq!((redraws, method(&host)), (1, Method::Pages));

    // A view that misses a change catches up, and one that only computes keeps nothing undrawn.
    let views = [host.view, host.shadows.add_view(&host.settings()).unwrap()];
    host.remove(&casters[2..3]);
    boxes.remove(2);
    for view in [views[1], views[0]] {
        host.view = view;
        drawn_for(&mut host, lights, &boxes);
    }
    boxes.push(block(-4.0, 1.0, Vec3::ONE));
    host.add(&boxes[3..]);
    host.compute(&night());
    drawn_for(&mut host, lights, &boxes);
}

#[test]
fn a_shadow_follows_bones_that_move_alone_and_goes_when_its_caster_is_hidden() {
    let (mut host, mut boxes, _) = furnished();
    let lit = host.add_lamp(Lamp::USUAL);
    let (character, pose) = add_character(&mut host);
    boxes.push(Mat4::IDENTITY);
    for method in METHODS {
        for step in 0..5_u8 {
            let is_shown = step != 3;
            host.set_methods(&[character], if is_shown { method } else { Method::Off });
            // From the third step on, only the method changes.
            boxes[3] = block(1.2 * f32::from(step.min(2)), -2.5, Vec3::splat(1.5));
            host.shadows.set_pose(pose, &[matrix(boxes[3])]).unwrap();
            drawn_for(&mut host, [lit], &boxes[..3 + usize::from(is_shown)]);
        }
        assert_eq!(host.report_under(character, lit.0).method, method);
    }
}
