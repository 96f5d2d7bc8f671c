//! What a host gets back of its lights: masks and reports.

use antumbra::DepthDirection::Forward;
use antumbra::{Camera, Frame, Method, Reason, Verdict};
use glam::{Mat4, Vec3, vec3};

use super::add_usual;
use crate::interface::support::{
    Host, Lamp, Screen, World, block, camera, night, perspective, view,
};

fn screen_camera() -> Camera {
    camera(view(), perspective()).viewport(Screen::WHOLE)
}

fn screen_of(world: &World) -> Screen {
    Screen::trace(world, [view(), perspective()], Forward, Screen::WHOLE)
}

#[test]
fn one_pass_writes_the_masks_of_any_four_among_the_lights_and_the_sun() {
    let mut host = Host::new();
    let (world, _) = add_usual(&mut host);
    let spot = Lamp::spot(vec3(-6.0, 6.0, -4.0), vec3(1.0, -1.2, 0.8), 35.0);
    let [point, spot, moon] =
        [Lamp::USUAL, spot, Lamp::sun(vec3(-0.8, -1.0, 0.5))].map(|it| Some(host.add_lamp(it)));
    let screen = screen_of(&world);
    let depth_buffer = screen.depth_buffer(&host.gpu);
    let (day, dark) = (world.seen_by(screen_camera()), Frame::without_sun(screen_camera()));
    for (frame, has_sun, channels) in [
        (day.clone(), true, [spot, None, point, moon]),
        (day.depth_buffer(depth_buffer.1), true, [None, moon, spot, spot]),
        (dark.depth_buffer(depth_buffer.1), false, [point, spot, moon, None]),
    ] {
        let ids = channels.map(|lit| lit.map(|lit| lit.0));
        let masks: [_; 4] = screen.masks(&mut host, &frame, &depth_buffer, |it| it.lights(ids));
        for (channel, (lit, mask)) in channels.iter().zip(masks).enumerate() {
            let error = match lit {
                Some((_, lamp)) => screen.under(&world, *lamp).error_of(&mask),
                None if has_sun => screen.error_of(&mask),
                None => mask.iter().filter(|&&grey| grey != 255).count() as f64,
            };
            assert!(error < 0.06, "channel {channel} of {channels:?}: the error is {error}");
        }
    }
}

#[test]
fn reports_say_what_became_of_each_light_and_of_each_caster_under_it() {
    let mut host = Host::new();
    let (world, usual) = add_usual(&mut host);
    let near = block(0.0, -3.0, Vec3::ONE);
    let descs = [
        host.desc(near).method(Method::Off),
        host.desc(near).layers(2),
        // Its shadow runs up and away, behind the camera.
        host.desc(Mat4::from_translation(vec3(0.0, 14.0, 14.0))).method(Method::Tile),
        host.desc(block(0.0, -22.0, Vec3::ONE)).method(Method::Tile),
    ];
    let [off, other_layer, behind, distant] =
        descs.map(|desc| host.shadows.add_caster(&desc).unwrap());
    let (lamp, _) = host.add_lamp(Lamp::USUAL);
    host.shadows.set_light(lamp, &Lamp::USUAL.desc().layers(1)).unwrap();
    let [spot, inside, far, buried, faint] = [
        Lamp::spot(vec3(2.0, 6.0, 1.5), Vec3::NEG_Y, 20.0),
        Lamp::point(vec3(2.0, 0.8, 1.5), 2.0),
        Lamp::point(vec3(0.0, 2.0, 100.0), 5.0),
        Lamp::point(vec3(0.0, -7.0, -2.0), 1.0),
        Lamp::USUAL,
    ]
    .map(|lamp| host.add_lamp(lamp).0);
    host.shadows.set_light(faint, &Lamp::USUAL.desc().strength(0.0)).unwrap();

    host.record(&night()).unwrap();
    host.next_frame();
    assert_eq!(host.shadows.light_report(host.view, lamp).unwrap(), None);
    assert_eq!(host.shadows.report_under(host.view, usual[0], lamp).unwrap(), None);

    host.configure(|settings| settings.atlas_size = 1024);
    host.assert_shadows_under(&night(), &[(lamp, Lamp::USUAL)], &world.boxes);
    let (reports, stats) =
        ([lamp, spot, inside, far, buried, faint].map(|it| host.light_report(it)), host.stats());
    use Verdict::*;
    assert_eq!(reports.map(|it| it.verdict), [Drawn, Drawn, Drawn, OutOfView, Drawn, Off]);
    assert_eq!(reports.map(|it| it.tiles), [1, 1, 6, 0, 0, 0]);
    assert!(reports[0].pages > 0 && reports[3].pages + reports[5].pages == 0);
    assert_eq!((stats.lights, stats.lights_culled, stats.lamp_tiles, stats.dropped), (6, 2, 8, 0));
    assert_eq!(reports.iter().map(|it| it.pages).sum::<u32>(), stats.pages);

    let pairs = [
        (usual[0], lamp, Drawn),
        (usual[1], lamp, Drawn),
        (off, lamp, Off),
        (other_layer, lamp, Off),
        (behind, lamp, OutOfView),
        (distant, lamp, BeyondReach),
        (usual[1], spot, Drawn),
        (usual[0], spot, BeyondReach),
        (usual[1], faint, Off),
    ];
    assert_eq!(pairs.map(|it| host.report_under(it.0, it.1).verdict), pairs.map(|it| it.2));
    let [paged, tiled] = [0, 1].map(|at| host.report_under(usual[at], spot));
    assert_eq!((tiled.method, tiled.reason, paged.tile), (Method::Tile, Reason::Stated, None));
    // From straight above it is 1.2 m square. A tile may hold its box, turned, and has a border.
    let extent = tiled.tile.unwrap().extent;
    let sides = [extent.width, extent.height].map(|texels| texels as f32 * tiled.texel_size);
    assert!(sides.iter().all(|side| (1.0..3.0).contains(side)), "{sides:?}");
    let paged = host.report_under(usual[0], lamp);
    assert_eq!((paged.method, paged.reason, paged.tile), (Method::Pages, Reason::Still, None));
    let [low, high] = [0, 7].map(|corner| Vec3::from(paged.corners[corner]));
    assert!(low.abs_diff_eq(vec3(-4.25, 0.0, -2.5), 0.05), "{low}");
    assert!(high.abs_diff_eq(vec3(-2.75, 2.0, -1.5), 0.05), "{high}");

    let (late, _) = host.add_lamp(Lamp::USUAL);
    assert_eq!(host.shadows.light_report(host.view, late).unwrap(), None);
    let (_image, depth_buffer) = screen_of(&world).depth_buffer(&host.gpu);
    host.compute(&Frame::without_sun(screen_camera()).depth_buffer(depth_buffer));
    assert_eq!([lamp, buried].map(|it| host.light_report(it).verdict), [Drawn, Hidden]);
}
