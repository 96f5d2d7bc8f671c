//! Hosts' conventions, and the passes that read their depth buffers.

use std::f32::consts::FRAC_PI_2;

use antumbra::DepthDirection::{self, Forward, Reversed};
use antumbra::{Camera, Config, HostImage, Method, NormalEncoding, Reason, Technique, Verdict};
use antumbra_stage::{Access, Gpu};
use ash::vk::{self, Format};
use glam::camera::{lh, rh};
use glam::{Mat4, Vec3, vec3, vec4};

use super::packing::crowd;
use super::support::{
    Host, Lamp, Pixel, Random, Screen, World, block, error_of, ground, image_of, matrix,
    perspective, queries, view,
};

/// Turns a projection's depth around.
const REVERSE: Mat4 =
    Mat4::from_cols(glam::Vec4::X, glam::Vec4::Y, glam::Vec4::NEG_Z, vec4(0.0, 0.0, 1.0, 1.0));

/// A camera that sizes its tiles for more pixels than its viewport has, so that they are sharp.
fn camera([view, projection]: [Mat4; 2], depth: DepthDirection, viewport: vk::Viewport) -> Camera {
    Camera::new(matrix(view), matrix(projection), [480, 320], depth).viewport(viewport)
}

/// Checks a camera against ray casting: through the include, and through the mask, with and without
/// culling by the depth buffer. The usual world's casters are added in the host's axes and units,
/// and `matrices` are relative to `origin`.
fn check(
    host: &mut Host,
    name: &str,
    (host_from_usual, origin): (Mat4, Vec3),
    matrices: [Mat4; 2],
    depth: DepthDirection,
) {
    let usual = World::usual();
    let world = usual.transformed(host_from_usual);
    let casters =
        host.add(&usual.transformed(Mat4::from_translation(origin) * host_from_usual).boxes);
    let frame = world.seen_by(camera(matrices, depth, Screen::WHOLE).origin(origin.as_dvec3()));
    let points: Vec<_> = ground().iter().map(|&at| host_from_usual.transform_point3(at)).collect();
    let truth = usual.truth(&ground());
    let screen = Screen::trace(&world, matrices, depth, Screen::WHOLE);
    let depth_buffer = screen.depth_buffer(&host.gpu);

    use Technique::*;
    for technique in [PerObject, Auto, Uniform, Lispsm, Psm, Cascades] {
        host.configure(|settings| {
            (settings.technique, settings.map_size) = (technique, 1024);
            settings.distance = Some(25.0);
        });
        let error = error_of(&truth, &host.look(&frame, &points));
        assert!(error < 0.08, "{name}, {technique:?}: the error is {error}");
        // Sizes in metres decide these.
        let reason = if technique == Auto { Reason::Still } else { Reason::Stated };
        assert_eq!(host.report(casters[0]).reason, reason, "{name}, {technique:?}");
    }
    let surveyed = frame.clone().depth_buffer(depth_buffer.1);
    for (technique, frame) in
        [(Pages, &frame), (Pages, &surveyed), (PerObject, &frame), (PerObject, &surveyed)]
    {
        host.configure(|settings| settings.technique = technique);
        let error = screen.error_of(&screen.mask(host, frame, &depth_buffer, |pass| pass));
        assert!(error < 0.06, "{name}, {technique:?}: the mask's error is {error}");
    }

    // One caster is in the lamp's atlas, and the others are in its pages.
    let lamp = Lamp::USUAL.transformed(Mat4::from_translation(origin) * host_from_usual);
    let (light, _) = host.add_lamp(lamp);
    host.shadows.set_method(casters[1], Method::Tile).unwrap();
    let seen = host.ask(&surveyed, &queries(&[(light, lamp)], &points));
    let error = error_of(&Lamp::USUAL.truth(&usual, &ground()), &seen);
    assert!(error < 0.08, "{name}: the lamp's error is {error}");
    host.shadows.remove_light(light).unwrap();
    host.remove(&casters);
}

#[test]
fn every_camera_convention_gives_the_same_shadows() {
    use rh::proj::{directx, vulkan};
    let left_handed = lh::view::look_at_mat4(vec3(0.0, 9.0, 9.0), Vec3::ZERO, Vec3::Y);
    let flat = vulkan::orthographic(-9.0, 9.0, -6.0, 6.0, 1.0, 30.0);
    let jitter = Mat4::from_translation(vec3(0.004, -0.003, 0.0));
    let mut host = Host::new();
    for (name, view, projection, depth) in [
        ("forward", view(), perspective(), Forward),
        ("reversed", view(), REVERSE * perspective(), Reversed),
        ("infinite", view(), vulkan::perspective_infinite(1.2, 1.5, 0.1), Forward),
        ("both", view(), vulkan::perspective_infinite_reverse(1.2, 1.5, 0.01), Reversed),
        ("Y up", view(), directx::perspective(1.2, 1.5, 1.0, 30.0), Forward),
        ("left hand", left_handed, lh::proj::directx::perspective(1.2, 1.5, 1.0, 30.0), Forward),
        ("off-centre", view(), vulkan::frustum(-0.8, 1.4, -0.9, 0.9, 1.0, 30.0), Forward),
        ("jittered", view(), jitter * perspective(), Forward),
        ("orthographic", view(), flat, Forward),
        ("reversed orthographic", view(), REVERSE * flat, Reversed),
    ] {
        check(&mut host, name, (Mat4::IDENTITY, Vec3::ZERO), [view, projection], depth);
    }

    // Drawn relative to the eye, 20 km from the world's origin.
    let from_eye = Mat4::from_translation(vec3(0.0, -9.0, -9.0));
    let matrices = [view() * from_eye.inverse(), perspective()];
    check(&mut host, "own origin", (from_eye, vec3(16_000.0, 500.0, -12_000.0)), matrices, Forward);
}

#[test]
fn a_world_with_z_up_or_in_other_units_gives_the_same_shadows() {
    let gpu = Gpu::for_tests();
    for (name, turn, units) in
        [("Z up in centimetres", FRAC_PI_2, 100.0), ("kilometres", 0.0, 1e-3)]
    {
        let (turn, scale) = (Mat4::from_rotation_x(turn), Mat4::from_scale(Vec3::splat(units)));
        let mut config = Config::default();
        (config.up, config.units_per_metre) = (turn.y_axis.truncate().into(), units);
        let view = scale * view() * (turn * scale).inverse();
        let projection = rh::proj::vulkan::perspective(1.2, 1.5, units, 30.0 * units);
        let mut host = Host::on(&gpu, config);
        check(&mut host, name, (turn * scale, Vec3::ZERO), [view, projection], Forward);
    }
}

#[test]
fn the_mask_reads_any_viewport_depth_format_normals_and_caster_ids() {
    let (mut host, world) = (Host::new(), World::usual());
    let (gpu, casters) = (host.gpu.clone(), host.add(&world.boxes));
    for (viewport, projection, depth) in [
        (Screen::WHOLE, perspective(), Forward),
        (Screen::viewport(37.0, 21.0, 192.0, 128.0), REVERSE * perspective(), Reversed),
        (Screen::viewport(0.0, 128.0, 192.0, -128.0), REVERSE * perspective(), Reversed),
        (Screen::viewport(100.0, 150.0, 192.0, -128.0), perspective(), Forward),
    ] {
        let screen = Screen::trace(&world, [view(), projection], depth, viewport);
        let frame = world.seen_by(camera([view(), projection], depth, viewport));
        let coarse = |pixel: &Pixel| (pixel.depth * 65_535.0).round() as u16;
        let depths = [screen.depth_buffer(&gpu), screen.image(&gpu, Format::D16_UNORM, coarse)];
        let signed = screen.image(&gpu, Format::R32G32B32A32_SFLOAT, |at| at.normal.extend(0.0));
        let unsigned = screen.image(&gpu, Format::R8G8B8A8_UNORM, |pixel| {
            (pixel.normal.extend(0.0) * 127.5 + 128.0).to_array().map(|value| value as u8)
        });
        let encodings =
            [(signed.1, NormalEncoding::Signed), (unsigned.1, NormalEncoding::Unsigned)];
        for (depth_buffer, normals) in [
            (&depths[0], None),
            (&depths[1], None),
            (&depths[0], Some(encodings[0])),
            (&depths[1], Some(encodings[1])),
        ] {
            let mask = screen.mask(
                &mut host,
                &frame.clone().depth_buffer(depth_buffer.1),
                depth_buffer,
                |pass| normals.map_or(pass, |(image, encoding)| pass.normals(image, encoding)),
            );
            let error = screen.error_of(&mask);
            assert!(error < 0.06, "{viewport:?}, {normals:?}: the error is {error}");
            let on_casters = screen.pixels.iter().zip(&mask).filter(|pair| pair.0.caster.is_some());
            let lit: Vec<_> = on_casters.filter(|pair| pair.0.lit == Some(true)).collect();
            let mean = lit.iter().map(|pair| f64::from(*pair.1)).sum::<f64>() / lit.len() as f64;
            assert!(mean > 250.0, "{viewport:?}, {normals:?}: acne leaves a mean of {mean}");
        }
    }

    // The projector has no depth, so only their ids keep casters out of their own shadows.
    host.configure(|settings| settings.technique = Technique::Projector);
    let screen = Screen::trace(&world, [view(), perspective()], Forward, Screen::WHOLE);
    let frame = world.seen_by(camera([view(), perspective()], Forward, Screen::WHOLE));
    let id = |pixel: &Pixel| pixel.caster.map_or(u16::MAX, |at| casters[at].shader_id() as u16);
    let (depth_buffer, ids) = (screen.depth_buffer(&gpu), screen.image(&gpu, Format::R16_UINT, id));
    let without = screen.mask(&mut host, &frame, &depth_buffer, |pass| pass);
    let with = screen.mask(&mut host, &frame, &depth_buffer, |pass| pass.casters(ids.1));
    assert!(screen.error_of(&with) < 0.05 && screen.error_of(&without) > 0.5);
}

#[test]
fn the_depth_buffer_culls_a_crowd_behind_walls_and_loses_no_shadow() {
    let mut host = Host::new();
    let shift = Mat4::from_translation(Vec3::Z * -9.0);
    let mut boxes: Vec<_> =
        crowd(12, 1.3, &mut Random::new(8)).iter().map(|&at| shift * at).collect();
    boxes.extend([-5.6, 5.6].map(|x| block(x, 0.0, vec3(10.0, 5.0, 0.3))));
    let world = World::of(&boxes);
    let casters = host.add(&boxes);
    let eye = rh::view::look_at_mat4(vec3(0.0, 3.5, 8.0), Vec3::ZERO, Vec3::Y);
    let matrices = [eye, rh::proj::vulkan::perspective_infinite_reverse(1.0, 1.5, 0.1)];
    let screen = Screen::trace(&world, matrices, Reversed, Screen::WHOLE);
    let depth_buffer = screen.depth_buffer(&host.gpu);
    let frame = world.seen_by(camera(matrices, Reversed, Screen::WHOLE));

    for technique in [Technique::PerObject, Technique::Auto, Technique::Lispsm] {
        host.configure(|all| {
            (all.technique, all.atlas_size, all.map_size) = (technique, 2048, 1024)
        });
        let [(plain, all), (culled, fewer)] =
            [frame.clone(), frame.clone().depth_buffer(depth_buffer.1)].map(|frame| {
                (screen.mask(&mut host, &frame, &depth_buffer, |pass| pass), host.stats())
            });
        let triangles = [all.triangles_drawn, fewer.triangles_drawn];
        assert!(triangles[0] as f64 >= 3.0 * triangles[1] as f64, "{technique:?}: {triangles:?}");
        let errors = [&plain, &culled].map(|mask| screen.error_of(mask));
        assert!(errors[1] < errors[0] + 0.01 && errors[1] < 0.1, "{technique:?}: {errors:?}");
        // Pages are culled in place of their casters.
        let hidden = casters.iter().any(|&caster| host.report(caster).verdict == Verdict::Hidden);
        assert!(hidden || fewer.pages * 2 < all.pages, "{technique:?}: {fewer:?} {all:?}");
        let pixels = screen.pixels.iter().zip(plain.iter().zip(&culled));
        let lost = pixels.filter(|(at, greys)| at.lit == Some(false) && greys == &(&0, &255));
        assert_eq!(lost.count(), 0, "{technique:?}");
    }
}

#[test]
fn a_depth_buffer_that_is_smaller_than_the_viewport_culls_nothing() {
    let (mut host, world) = (Host::new(), World::usual());
    host.add(&world.boxes);
    let sky = image_of(&host.gpu, [8; 2], Format::D32_SFLOAT, &[1f32; 64], Access::SAMPLED);
    let frame =
        world.frame().depth_buffer(HostImage::new(sky.sampled_view(), Access::SAMPLED.layout));
    assert_eq!(host.compute(&frame).tiles, 3);
}
