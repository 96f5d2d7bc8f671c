//! Bad lights, stale ids, and the images that come and go with the lights.

use antumbra::{DepthDirection, LightDesc, MaskPass, Settings, limits};
use ash::vk::{self, Format};
use glam::{Vec3, vec3};

use super::add_usual;
use crate::interface::support::{
    Host, Lamp, Screen, assert_fails, ground, night, perspective, view,
};

const NAN: f32 = f32::NAN;

#[test]
fn a_bad_light_gets_an_error_that_names_it_and_its_fault_and_changes_nothing() {
    let mut host = Host::new();
    let (world, casters) = add_usual(&mut host);
    let lit = host.add_lamp(Lamp::USUAL);
    let (point, down) = (LightDesc::point(Vec3::X), Vec3::NEG_Y);
    for (desc, fault) in [
        (LightDesc::point([0.0, NAN, 0.0]), "the position"),
        (LightDesc::point([f32::INFINITY; 3]), "the position"),
        (LightDesc::point([2.0 * limits::COORDINATE; 3]), "the position"),
        (LightDesc::spot(Vec3::X, [NAN; 3], 30.0), "the direction"),
        (LightDesc::spot(Vec3::X, Vec3::ZERO, 30.0), "the direction is zero"),
        (LightDesc::sun([-0.0; 3]), "the direction is zero"),
        (LightDesc::sun([0.0, NAN, 1.0]), "the direction"),
        (LightDesc::spot(Vec3::X, down, 0.0), "the half-angle is 0"),
        (LightDesc::spot(Vec3::X, down, 181.0), "the half-angle is 181"),
        (LightDesc::spot(Vec3::X, down, NAN), "the half-angle is NaN"),
        (point.range(-1.0), "the range is -1"),
        (point.range(NAN), "the range is NaN"),
        (point.strength(1.5), "the strength is 1.5"),
        (point.strength(NAN), "the strength is NaN"),
        (point.priority(0.0), "the priority is 0"),
        (point.priority(NAN), "the priority is NaN"),
    ] {
        let (desc, words) = (desc.name("porch"), format!("light \"porch\": {fault}"));
        assert_fails!(host.shadows.add_light(&desc), InvalidInput, &words);
        assert_fails!(host.shadows.set_light(lit.0, &desc), InvalidInput, &words);
    }

    let (gone, _) = host.add_lamp(Lamp::USUAL);
    host.shadows.remove_light(gone).unwrap();
    assert_fails!(host.shadows.remove_light(gone), StaleHandle, "light");
    assert_fails!(host.shadows.set_light(gone, &point), StaleHandle, "light");
    assert_fails!(host.shadows.light_report(host.view, gone), StaleHandle, "light");
    assert_fails!(host.shadows.report_under(host.view, casters[0], gone), StaleHandle, "light");
    let matrices = [view(), perspective()];
    let screen = Screen::trace(&world, matrices, DepthDirection::Forward, Screen::WHOLE);
    let (image, depth_buffer) = screen.depth_buffer(&host.gpu);
    let pass = MaskPass::new(depth_buffer, Format::D32_SFLOAT, image.view(), Format::R8_UNORM);
    host.record(&night()).unwrap();
    // SAFETY: the call fails before it uses an image.
    let masked = host.submit(|host, cmd| unsafe {
        host.shadows.record_mask(cmd, host.view, &pass.lights([None, Some(gone), None, None]))
    });
    assert_fails!(masked, StaleHandle, "light");
    host.next_frame();

    host.assert_shadows_under(&night(), &[lit], &world.boxes);
    assert_eq!(host.stats().lights, 1);

    // These are odd, but allowed.
    for desc in [
        point.range(0.0),
        LightDesc::point([limits::COORDINATE; 3]),
        LightDesc::point([0.0, 9.0, 9.0]),
        LightDesc::point(world.boxes[2].transform_point3(Vec3::splat(0.5))),
        LightDesc::spot(Vec3::Y, [0.0, -1e-30, 0.0], 1e-6),
    ] {
        let odd = host.shadows.add_light(&desc).unwrap();
        let asked: Vec<_> = ground().iter().map(|&point| (odd.shader_id(), point)).collect();
        assert!(host.ask(&night(), &asked).iter().all(|seen| (0.0..=1.0).contains(seen)));
    }
    host.assert_shadows_under(&night(), &[lit], &world.boxes);
}

#[test]
fn an_id_that_is_stale_zero_or_garbage_reads_as_lit_even_once_its_place_is_taken() {
    let mut host = Host::new();
    let (world, _) = add_usual(&mut host);
    let all_read_as_lit = |host: &mut Host, ids: &[u32]| {
        let asked = ids.iter().flat_map(|&id| ground().into_iter().map(move |point| (id, point)));
        // By day, so that an id which read the sun's shadows would show.
        let seen = host.ask(&world.frame(), &asked.step_by(7).collect::<Vec<_>>());
        assert!(seen.iter().all(|&seen| seen == 1.0), "one of {ids:x?} has a shadow");
    };
    let garbage = [0, 1, 2, 0xfff, 0x1000, 0xcdcd_cdcd, NAN.to_bits(), u32::MAX];
    all_read_as_lit(&mut host, &garbage);

    let [first, second] = [(); 2].map(|()| host.add_lamp(Lamp::USUAL));
    host.assert_shadows_under(&world.frame(), &[first, second], &world.boxes);
    let ids = [first, second].map(|lit| lit.0.shader_id());
    let near_misses = (0..32).map(|bit| ids[0] ^ 1 << bit).chain(garbage);
    all_read_as_lit(&mut host, &near_misses.filter(|id| !ids.contains(id)).collect::<Vec<_>>());

    host.shadows.remove_light(first.0).unwrap();
    all_read_as_lit(&mut host, &ids[..1]);
    let third = host.add_lamp(Lamp::point(vec3(1.0, 4.5, -1.0), 20.0));
    all_read_as_lit(&mut host, &ids[..1]);
    // This place is taken with no frame in between, and its pages are of no use to the new light.
    host.shadows.remove_light(second.0).unwrap();
    let fourth = host.add_lamp(Lamp::point(vec3(-2.0, 6.0, -1.0), 20.0));
    host.assert_shadows_under(&world.frame(), &[third, fourth], &world.boxes);
    all_read_as_lit(&mut host, &ids);
}

#[test]
fn a_view_holds_the_images_of_the_sun_and_of_the_lights_only_while_it_has_them_within_128_mib() {
    let mut host = Host::new();
    host.configure(|settings| *settings = Settings::default());
    let (world, _) = add_usual(&mut host);
    let held = |host: &mut Host, frame| {
        host.record(&frame).unwrap();
        let all = host.shadows.resources(host.view).unwrap();
        host.next_frame();
        assert!(host.stats().map_bytes <= 128 << 20, "{:?}", host.stats());
        [all.atlas, all.pool, all.lamp_atlas, all.lamp_pool].map(|it| it != vk::Image::null())
    };
    let lit = host.add_lamp(Lamp::USUAL);
    assert_eq!(held(&mut host, world.frame()), [true; 4]);
    host.assert_shadows(&world.boxes);
    host.assert_shadows_under(&world.frame(), &[lit], &world.boxes);

    assert_eq!(held(&mut host, night()), [false, false, true, true]);
    assert!(host.look(&night(), &ground()).iter().all(|&seen| seen == 1.0));
    host.assert_shadows_under(&night(), &[lit], &world.boxes);
    assert_eq!(host.stats().tiles, 0);

    host.shadows.remove_light(lit.0).unwrap();
    assert_eq!((held(&mut host, night()), host.stats().map_bytes), ([false; 4], 0));
    assert!(host.ledger.bytes() < 8 << 20, "{} bytes are left", host.ledger.bytes());
}
