//! Lights that have a radius, in the mask and for receivers that do not opt in.

use antumbra::DepthDirection::Forward;
use antumbra::{Frame, Light, LightDesc, limits};
use glam::{Mat4, Vec3, vec3};

use super::{METHODS, add_usual};
use crate::interface::support::{
    Host, Lamp, Screen, World, assert_fails, camera, night, perspective, view,
};

/// The share of a disc of radius 1 that lies before `x`.
fn disc_before(x: f64) -> f64 {
    let x = x.clamp(-1.0, 1.0);
    0.5 + (x.asin() + x * (1.0 - x * x).sqrt()) / std::f64::consts::PI
}

#[test]
fn each_channel_of_the_mask_has_the_penumbra_that_its_lights_radius_gives_an_edge() {
    // A roof 12 m up, behind the camera's view, ends at x = 0. The lights are straight above its edge.
    let roof =
        Mat4::from_translation(vec3(-20.0, 12.0, 0.0)) * Mat4::from_scale(vec3(40.0, 0.001, 40.0));
    let mut host = Host::new();
    let casters = host.add(&[roof]);
    let (lamp, moon) = (LightDesc::point(Vec3::Y * 36.0), LightDesc::sun(Vec3::NEG_Y));
    let [lamp, moon, hard] = [lamp.radius(2.0), moon.radius(3.0), lamp]
        .map(|desc| Some(host.shadows.add_light(&desc).unwrap()));
    let of_sun = |degrees: f64| 12.0 * degrees.to_radians().tan();
    let penumbrae = [of_sun(6.0), 2.0 * 12.0 / 24.0, of_sun(3.0)];

    let screen = Screen::trace(&World::of(&[]), [view(), perspective()], Forward, Screen::WHOLE);
    let depth_buffer = screen.depth_buffer(&host.gpu);
    let camera = camera(view(), perspective()).viewport(Screen::WHOLE);
    let frame = Frame::new(camera, Light::sun(Vec3::NEG_Y).radius(6.0));
    for method in METHODS {
        host.set_methods(&casters, method);
        let masks: [_; 4] = screen
            .masks(&mut host, &frame, &depth_buffer, |it| it.lights([None, lamp, moon, hard]));
        for (channel, (mask, penumbra)) in masks.iter().zip(penumbrae).enumerate() {
            let near = screen.pixels.iter().zip(mask).filter_map(|(pixel, &grey)| {
                let point = pixel.point.filter(|point| point.length() < 6.0)?;
                Some((disc_before(point.x / penumbra) - f64::from(grey) / 255.0).abs())
            });
            let worst = near.reduce(f64::max).unwrap();
            assert!(worst < 0.07, "{method:?}, channel {channel}: off by {worst}");
        }
        let [alone] = screen.masks(&mut host, &frame, &depth_buffer, |it| it.lights([hard; 4]));
        assert!(alone == masks[3] && alone.contains(&0), "a radius of 0 is not hard");
    }
}

#[test]
fn a_receiver_that_does_not_opt_in_has_hard_shadows_and_a_new_radius_keeps_a_lamps_pages() {
    let mut host = Host::new();
    let (world, _) = add_usual(&mut host);
    let lit = host.add_lamp(Lamp::USUAL);
    for radius in [0.5, 0.1, 0.5] {
        host.shadows.set_light(lit.0, &lit.1.desc().radius(radius)).unwrap();
        host.assert_shadows_under(&night(), &[lit], &world.boxes);
    }
    assert_eq!(host.stats().pages_drawn, 0);
}

#[test]
fn a_bad_radius_is_refused_and_the_widest_are_drawn() {
    let mut host = Host::new();
    add_usual(&mut host);
    let sunny = |degrees| {
        Frame::new(camera(view(), perspective()), Light::sun(vec3(1.0, -0.01, 0.0)).radius(degrees))
    };
    for radius in [-0.1, f32::NAN, f32::INFINITY] {
        let lamp = Lamp::USUAL.desc().name("porch").radius(radius);
        assert_fails!(host.shadows.add_light(&lamp), InvalidInput, "\"porch\": the radius");
        assert_fails!(host.record(&sunny(radius)), InvalidInput, "the sun's radius");
    }
    let moon = LightDesc::sun(Vec3::NEG_Y);
    assert_fails!(host.shadows.add_light(&moon.radius(10.5)), InvalidInput, "the radius");
    assert_fails!(host.record(&sunny(10.5)), InvalidInput, "the sun's radius");

    host.shadows.add_light(&moon.radius(limits::SUN_RADIUS)).unwrap();
    host.shadows.add_light(&Lamp::USUAL.desc().radius(limits::COORDINATE)).unwrap();
    let stats = host.compute(&sunny(limits::SUN_RADIUS));
    assert!(stats.tiles == 3 && stats.lamp_tiles >= 2 && stats.dropped == 0, "{stats:?}");
}
