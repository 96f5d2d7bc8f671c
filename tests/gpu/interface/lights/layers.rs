//! Which casters block which lights, and how much.

use antumbra::{Method, Technique};
use glam::{Mat4, Vec3, vec3};

use super::{METHODS, add_usual};
use crate::interface::support::{Host, Lamp, World, error_of, ground, night, queries};

#[test]
fn a_bulb_in_its_fixture_lights_nothing_until_its_layers_leave_the_fixture_out() {
    let mut host = Host::new();
    let (world, _) = add_usual(&mut host);
    let [bulb, above] =
        [Lamp::USUAL, Lamp::point(vec3(-0.9, 6.0, -0.3), 20.0)].map(|lamp| host.add_lamp(lamp));
    let place = Mat4::from_translation(bulb.1.position.unwrap() + 0.03);
    let fixture = place * Mat4::from_rotation_y(0.4) * Mat4::from_scale(Vec3::splat(0.3));
    let caster = host.shadows.add_caster(&host.desc(fixture).layers(2)).unwrap();
    let with_fixture = [&world.boxes[..], &[fixture]].concat();
    for method in METHODS {
        host.set_methods(&[caster], method);
        host.shadows.set_light(bulb.0, &bulb.1.desc()).unwrap();
        let seen = host.ask(&night(), &queries(&[bulb], &ground()));
        let leaks = seen.iter().filter(|&&seen| seen > 0.1).count();
        assert_eq!(leaks, 0, "light leaves a closed fixture in {method:?}");

        host.shadows.set_light(bulb.0, &bulb.1.desc().layers(!2)).unwrap();
        host.assert_shadows_under(&night(), &[bulb], &world.boxes);
        host.assert_shadows_under(&night(), &[above], &with_fixture);
    }
}

#[test]
fn a_caster_blocks_a_light_or_the_sun_only_if_it_shares_a_layer_with_that_and_with_the_view() {
    const LAYERS: [u32; 3] = [1, 2 | 8, 1 << 31];
    let (mut host, world) = (Host::new(), World::usual());
    let casters = [0, 1, 2]
        .map(|at| host.shadows.add_caster(&host.desc(world.boxes[at]).layers(LAYERS[at])).unwrap());
    let lit = host.add_lamp(Lamp::USUAL);
    let chosen = |indices: &[usize]| indices.iter().map(|&at| world.boxes[at]).collect::<Vec<_>>();
    // From one row to the next one mask changes, so that each must redraw kept pages by itself.
    let rows: [(_, _, _, &[_], &[_]); 5] = [
        (!0, !0, !0, &[0, 1, 2], &[0, 1, 2]),
        (!0, 1 | 8, !0, &[0, 1], &[0, 1, 2]),
        (!0, 1 | 8, 8 | 1 << 31, &[0, 1], &[1, 2]),
        // The second caster shares one layer with the view, and another with the lights.
        (2 | 1 << 31, 1 | 8, 8 | 1 << 31, &[1], &[1, 2]),
        (1 | 1 << 31, 1 | 8, 8 | 1 << 31, &[0], &[2]),
    ];
    host.configure(|settings| (settings.technique, settings.map_size) = (Technique::Auto, 1024));
    for method in [Method::Tile, Method::Pages, Method::SceneMap] {
        host.set_methods(&casters, method);
        for (view, light, sun, under_light, under_sun) in rows {
            host.configure(|settings| settings.layers = view);
            host.shadows.set_light(lit.0, &lit.1.desc().layers(light)).unwrap();
            let frame = world.frame().sun_layers(sun);
            host.assert_shadows_under(&frame, &[lit], &chosen(under_light));
            let truth = World::of(&chosen(under_sun)).truth(&ground());
            let error = error_of(&truth, &host.look(&frame, &ground()));
            assert!(error < 0.08, "{method:?}, {view:#x}, {sun:#x}: the sun's error is {error}");
        }
    }
}

#[test]
fn strength_sets_how_dark_a_shadow_is_and_priority_how_fine() {
    let mut host = Host::new();
    host.configure(|settings| settings.atlas_size = 2048);
    let (world, casters) = add_usual(&mut host);
    let lights = [(); 2].map(|()| host.add_lamp(Lamp::USUAL));
    let (points, desc) = (ground(), Lamp::USUAL.desc());
    let truth = Lamp::USUAL.plain_truth(&world, &points);
    assert!(truth.iter().filter(|&&lit| lit == Some(false)).count() > 100);
    for (own, of_view) in [(0.6, 1.0), (0.0, 1.0), (0.6, 0.5), (1.0, 0.0), (1.0, 1.0)] {
        host.shadows.set_light(lights[0].0, &desc.strength(own)).unwrap();
        host.configure(|settings| settings.strength = of_view);
        let seen = host.ask(&night(), &queries(&lights, &points));
        for (seen, strength) in seen.chunks(points.len()).zip([own * of_view, of_view]) {
            for (seen, lit) in seen.iter().zip(&truth).filter_map(|it| Some((it.0, (*it.1)?))) {
                let expected = if lit { 1.0 } else { 1.0 - strength };
                assert!((seen - expected).abs() < 1e-3, "{seen} for {expected}: {own}, {of_view}");
            }
        }
        if own * of_view == 0.0 {
            let report = host.light_report(lights[0].0);
            assert_eq!((report.tiles, report.pages_drawn), (0, 0));
        }
    }

    host.shadows.set_light(lights[0].0, &desc.priority(0.5)).unwrap();
    host.shadows.set_light(lights[1].0, &desc.priority(2.0)).unwrap();
    host.assert_shadows_under(&night(), &lights, &world.boxes);
    let texels = lights.map(|lit| host.report_under(casters[1], lit.0).texel_size);
    assert!((3.0..5.4).contains(&(texels[0] / texels[1])), "{texels:?}");
    let pages = lights.map(|lit| host.light_report(lit.0).pages);
    assert!(pages[1] >= 2 * pages[0], "{pages:?}");
}
