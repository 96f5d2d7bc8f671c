//! Hundreds of lights, and too little room for them.

use antumbra::{Frame, LightDesc, Method, Verdict, limits};
use glam::camera::rh::view::look_at_mat4;
use glam::{Mat4, Quat, Vec3, vec3};

use super::{METHODS, add_usual};
use crate::interface::support::{
    Host, Lamp, Lit, Random, World, assert_fails, camera, ground, night, perspective, queries,
};

/// A level square that floats.
fn plate(centre: Vec3, side: f32) -> Mat4 {
    Mat4::from_translation(centre) * Mat4::from_scale(vec3(side, 0.1, side))
}

/// Points of the floor in rows, around the origin.
fn grid([across, along]: [u16; 2], spacing: f32) -> impl Iterator<Item = Vec3> {
    let place = move |at: u16, count: u16| (f32::from(at) - f32::from(count - 1) / 2.0) * spacing;
    (0..across * along)
        .map(move |at| vec3(place(at % across, across), 0.0, place(at / across, along)))
}

/// Adds casters that take tiles and pages in turn.
fn add_mixed(host: &mut Host, boxes: &[Mat4]) {
    for (caster, method) in host.add(boxes).into_iter().zip(METHODS.into_iter().cycle()) {
        host.set_methods(&[caster], method);
    }
}

#[test]
fn no_shadow_blinks_or_sticks_on_a_walk_past_300_lamps() {
    let (mut host, mut random) = (Host::new(), Random::new(33));
    host.configure(|settings| settings.atlas_size = 1024);
    let spots: Vec<_> = grid([5, 60], 3.2).collect();
    let plates: Vec<_> = spots.iter().map(|&spot| plate(spot + Vec3::Y, 0.8)).collect();
    add_mixed(&mut host, &plates);
    // Each lamp reaches its own plate alone, and is read all around that.
    let lamps = spots.iter().zip(&plates).map(|(&spot, &plate)| {
        let lamp = Lamp::point(spot + random.point(0.3).with_y(2.0), 2.6);
        let points: Vec<_> = grid([7, 7], 0.5).map(|offset| spot + offset).collect();
        let truth = lamp.plain_truth(&World::of(&[plate]), &points);
        assert!(truth.contains(&Some(false)) && truth.contains(&Some(true)));
        (host.add_lamp(lamp).0, points, truth)
    });
    let lamps: Vec<_> = lamps.collect();

    let mut was_seen = vec![false; lamps.len()];
    for step in (0..24_u8).map(f32::from) {
        // It strides on in one frame, and only turns in the next.
        let eye = vec3(0.0, 7.0, 106.0 - 16.0 * (step / 2.0).floor());
        let ahead = Quat::from_rotation_y(0.4 * (1.7 * step).sin()) * vec3(0.0, -0.6, -1.0);
        let view = look_at_mat4(eye, eye + ahead, Vec3::Y);
        let is_in_view = |point: Vec3| {
            let clip = perspective() * view * point.extend(1.0);
            clip.x.abs().max(clip.y.abs()) < clip.w && (0.0..clip.w).contains(&clip.z)
        };
        let (mut asked, mut wanted) = (Vec::new(), Vec::new());
        for (index, (light, points, truth)) in lamps.iter().enumerate() {
            for (&point, &lit) in points.iter().zip(truth).filter(|it| is_in_view(*it.0)) {
                asked.push((light.shader_id(), point));
                wanted.push((index, lit));
            }
        }
        let seen = host.ask(&Frame::without_sun(camera(view, perspective())), &asked);
        for ((seen, (index, lit)), (_, point)) in seen.into_iter().zip(wanted).zip(asked) {
            assert!(lit != Some(seen < 0.5), "step {step}: lamp {index} has {seen} at {point}");
            was_seen[index] |= lit == Some(false);
        }
        let stats = host.stats();
        assert!(stats.dropped == 0 && stats.lights_culled > 200, "{stats:?}");
        // With room for all, no lamp's texels depend on which others are in view.
        assert_eq!([stats.coarsening, stats.page_coarsening], [1.0; 2], "in step {step}");
    }
    assert!(was_seen.iter().all(|&seen| seen));
}

#[test]
fn an_atlas_and_a_pool_far_too_small_make_all_lamps_coarser_and_put_none_out() {
    let (mut host, mut random) = (Host::new(), Random::new(5));
    let plates: Vec<_> = grid([3, 3], 4.0).map(|spot| plate(spot + 1.2 * Vec3::Y, 1.6)).collect();
    let (world, casters, points) = (World::of(&plates), host.add(&plates), ground());
    let spots = grid([3, 3], 4.0).flat_map(|spot| [spot; 4]);
    let lamps = spots.map(|spot| Lamp::point(spot + random.point(0.8).with_y(3.2), 5.0));
    let lights: Vec<_> = lamps.map(|lamp| host.add_lamp(lamp)).collect();
    // What is out of range reads as lit whatever is drawn, so it would flatter the lamp.
    let truths: Vec<Vec<_>> = (lights.iter().map(|&(_, lamp)| {
        let is_near = |point: &Vec3| point.distance(lamp.position.unwrap()) < lamp.range;
        let truth = lamp.truth(&world, &points).into_iter().zip(&points);
        truth.map(|(lit, point)| lit.filter(|_| is_near(point))).collect()
    }))
    .collect();

    for method in METHODS {
        host.set_methods(&casters, method);
        let [roomy, cramped] = [2048, 256].map(|size| {
            host.configure(|settings| (settings.atlas_size, settings.pool_size) = (size, size));
            let seen = host.ask(&night(), &queries(&lights, &points));
            for (index, (seen, truth)) in seen.chunks(points.len()).zip(&truths).enumerate() {
                let [shade, light] = [false, true].map(|lit| {
                    let alike = seen.iter().zip(truth).filter(|it| *it.1 == Some(lit));
                    alike.clone().map(|it| it.0).sum::<f32>() / alike.count() as f32
                });
                // The cramped pool has six texels across a face, so its shadows are blurs.
                let most_shade = if size == 256 { 0.5 } else { 0.1 };
                assert!(
                    shade < most_shade && light > 0.7,
                    "{method:?}, {size}, {index}: {shade}, {light}"
                );
            }
            assert_eq!(host.stats().dropped, 0, "{method:?}, {size}");
            // Of a tile it is the texel, and of pages it follows from their number.
            let coarseness = |(index, lit): (usize, &Lit)| match method {
                Method::Tile => host.report_under(casters[index / 4], lit.0).texel_size,
                _ => 1.0 / host.light_report(lit.0).pages as f32,
            };
            lights.iter().enumerate().map(coarseness).collect::<Vec<_>>()
        });
        assert!(roomy.iter().zip(&cramped).all(|it| it.0 < it.1), "{roomy:?}, then {cramped:?}");
        assert!(lights.iter().all(|lit| host.light_report(lit.0).verdict == Verdict::Coarsened));
        let stats = host.stats();
        let by = if method == Method::Tile { stats.coarsening } else { stats.page_coarsening };
        assert!(by > 2.0 && stats.map_bytes <= 4 * 2 * 256 * 256, "{stats:?}");
    }
}

#[test]
fn pages_that_a_frame_cannot_draw_are_reported_and_get_coarser_until_it_can() {
    let mut host = Host::new();
    host.configure(|settings| settings.pool_size = 4096);
    // Each of 2,000 floors lies in hundreds of pages. No frame is drawn, so none is kept.
    let floors: Vec<_> =
        (0..2000_u16).map(|at| plate(Vec3::Y * (1.0 + 1e-4 * f32::from(at)), 30.0)).collect();
    let casters = host.add(&floors);
    host.set_methods(&casters, Method::Pages);
    let (light, _) = host.add_lamp(Lamp::USUAL);
    host.shadows.set_light(light, &Lamp::USUAL.desc().priority(2.0)).unwrap();
    let first = host.compute(&night().inspect(true));
    assert_eq!(host.light_report(light).verdict, Verdict::Coarsened);

    let later: Vec<_> = (0..6).map(|_| host.compute(&night())).collect();
    let [before, last] = [&later[4], &later[5]];
    assert!(last.page_coarsening > first.page_coarsening, "{first:?}");
    // A refusal would have made it coarser still.
    assert!(last.page_coarsening <= before.page_coarsening && last.pages > 50, "{last:?}");
    assert_eq!([first.dropped, last.dropped], [0; 2]);

    host.remove(&casters[1..]);
    assert!((0..40).any(|_| host.compute(&night()).page_coarsening < last.page_coarsening));
}

#[test]
fn each_of_4096_lights_has_its_shadow_and_the_next_is_refused() {
    let (mut host, mut random) = (Host::new(), Random::new(4));
    host.configure(|settings| settings.atlas_size = 1024);
    let spots: Vec<_> = grid([4, 4], 3.0).collect();
    let plates: Vec<_> = spots.iter().map(|&spot| plate(spot + 0.5 * Vec3::Y, 0.9)).collect();
    add_mixed(&mut host, &plates);
    let (world, mut asked, mut last) = (World::of(&plates), Vec::new(), None);
    // Neighbours in the order of adding are over different plates, so no id can stand for another.
    for &spot in spots.iter().cycle().take(limits::LIGHTS) {
        let (light, lamp) = host.add_lamp(Lamp::point(spot + random.point(0.1).with_y(1.5), 2.2));
        let points = [spot, spot + 1.4 * Vec3::X];
        assert_eq!(lamp.truth(&world, &points), [Some(false), Some(true)]);
        asked.extend(queries(&[(light, lamp)], &points));
        last = Some(light);
    }
    let another = LightDesc::point(Vec3::Y);
    assert_fails!(host.shadows.add_light(&another), LimitExceeded, "4096 lights");

    let seen = host.ask(&night(), &asked);
    let wrong = seen.chunks(2).filter(|pair| pair[0] > 0.25 || pair[1] < 0.75).count();
    let stats = host.stats();
    assert_eq!((wrong, stats.lights, stats.lights_culled, stats.dropped), (0, 4096, 0, 0));

    host.shadows.remove_light(last.unwrap()).unwrap();
    host.shadows.add_light(&another).unwrap();
}

#[test]
fn the_commands_are_the_same_for_two_lights_and_for_five_hundred() {
    let (mut host, mut random) = (Host::new(), Random::new(6));
    add_usual(&mut host);
    let [few, many] = [2, 498].map(|more| {
        for _ in 0..more {
            host.add_lamp(Lamp::point(random.point(1.0) + vec3(0.0, 4.0, 1.0), 5.0));
        }
        // A first frame has no pages to wipe, and kept buffers that change their size are copied.
        for _ in 0..3 {
            host.record(&night()).unwrap();
            host.next_frame();
        }
        let stats = host.stats();
        assert!(stats.lamp_tiles > more / 2 && stats.pages > 0, "{stats:?}");
        (stats.commands, stats.barriers)
    });
    assert_eq!(few, many);
}
