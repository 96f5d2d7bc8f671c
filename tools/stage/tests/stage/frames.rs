//! Frames with shadows: in flight, resized, frozen, failed, and in a caller's command buffer.

use antumbra::{Technique, Verdict};
use antumbra_scene::{Camera, Reference, Scene};
use antumbra_stage::{Access, Commands, Gpu, Image, ImageDesc, Output, Renderer, Shot, Submission};
use ash::vk;
use glam::{Mat4, Vec3, vec3};

use crate::{SIZE, differing};

/// A ball, as a character, beside a block of scenery.
fn scene() -> Scene {
    let mut scene = Scene::ground()
        .sphere_at(vec3(-1.5, 1.5, 0.0), 1.0)
        .box_at(vec3(2.0, 0.75, 0.0), Vec3::splat(1.5))
        .sun(vec3(0.3, -1.0, 0.6))
        .seen_from(vec3(0.0, 6.0, 5.0), Vec3::ZERO);
    scene.objects[1].character = true;
    scene
}

fn use_technique(renderer: &mut Renderer, technique: Technique) {
    let mut settings = renderer.settings().unwrap();
    (settings.technique, settings.atlas_size, settings.map_size) = (technique, 512, 512);
    settings.distance = Some(20.0);
    renderer.set_settings(&settings).unwrap();
}

fn renderer(scene: &Scene, technique: Technique) -> Renderer {
    let mut renderer = Renderer::new(&Gpu::for_tests(), scene).unwrap();
    use_technique(&mut renderer, technique);
    renderer
}

fn error_of(renderer: &mut Renderer, scene: &Scene, shot: &Shot, truth: &Scene) -> f64 {
    let truth = Reference::trace(truth, &shot.camera, SIZE);
    assert!(truth.shadowed_pixels() > 200);
    truth.error_of(&renderer.render(scene, shot).unwrap().grey())
}

#[test]
fn frames_in_flight_of_every_kind_and_size_end_in_the_right_mask() {
    use Output::*;
    let mut scene = scene();
    let mut renderer = renderer(&scene, Technique::Auto);
    let outputs = [Lit, Mask, Atlas, TexelsPerPixel, Lookups, Level, Cascades];
    for (frame, output) in outputs.into_iter().flat_map(|output| [output; 5]).enumerate() {
        scene.objects[1].world_from_model *= Mat4::from_translation(Vec3::Z * 0.02);
        let size = if frame % 11 == 10 { [33, 70] } else { SIZE };
        let shot = Shot {
            use_depth: frame % 2 == 0,
            shadows: frame % 4 != 3,
            ..Shot::new(&scene, size, output)
        };
        renderer.submit(&scene, &shot).unwrap();
    }
    assert!(error_of(&mut renderer, &scene, &Shot::new(&scene, SIZE, Mask), &scene) < 0.1);
    assert_eq!(renderer.stats().unwrap().unwrap().casters, 2);
}

#[test]
fn under_planar_and_projector_only_characters_cast() {
    let scene = scene();
    let mut ball_alone = scene.clone();
    ball_alone.objects[2].casts = false;
    let mut renderer = renderer(&scene, Technique::Planar);
    let shot = Shot::new(&scene, SIZE, Output::Mask);
    for (technique, truth) in [
        (Technique::Planar, &ball_alone),
        (Technique::Projector, &ball_alone),
        (Technique::PerObject, &scene),
    ] {
        use_technique(&mut renderer, technique);
        let error = error_of(&mut renderer, &scene, &shot, truth);
        assert!(error < 0.1, "{technique:?}: {error}");
    }
}

#[test]
fn a_planar_shadow_lies_on_the_floor_below_its_character() {
    let mut scene = scene();
    scene.objects[0].world_from_model =
        Mat4::from_translation(Vec3::NEG_Y) * Mat4::from_rotation_z(0.2);
    scene.objects[2].casts = false;
    let mut renderer = renderer(&scene, Technique::Planar);
    renderer.find_floors(&scene).unwrap();
    assert!(error_of(&mut renderer, &scene, &Shot::new(&scene, SIZE, Output::Mask), &scene) < 0.1);
}

#[test]
fn an_antialiased_picture_has_its_shadows_where_a_plain_one_does() {
    let scene = scene();
    let mut renderer = renderer(&scene, Technique::Planar);
    for technique in [Technique::Planar, Technique::PerObject] {
        use_technique(&mut renderer, technique);
        let shot = Shot { use_depth: true, ..Shot::new(&scene, SIZE, Output::Lit) };
        let [unshadowed, plain, smooth] =
            [Shot { shadows: false, ..shot }, Shot { antialias: 1, ..shot }, shot]
                .map(|shot| renderer.render(&scene, &shot).unwrap());
        let far_darker = |a: &[[u8; 3]], b: &[[u8; 3]]| {
            a.iter().zip(b).filter(|(a, b)| a[0].saturating_add(50) < b[0]).count()
        };
        let shadowed = far_darker(&smooth.pixels, &unshadowed.pixels);
        assert!(shadowed > 200, "{technique:?}");
        assert!(far_darker(&smooth.pixels, &plain.pixels) < shadowed / 10, "{technique:?}");
        assert!(far_darker(&plain.pixels, &smooth.pixels) < shadowed / 10, "{technique:?}");
        assert!(differing(&smooth, &plain) > 20);
    }
}

#[test]
fn a_frozen_camera_decides_which_shadows_are_made() {
    let scene = scene();
    let mut renderer = renderer(&scene, Technique::PerObject);
    let shot = Shot { inspect: true, ..Shot::new(&scene, SIZE, Output::Mask) };
    let nearby = Camera::look_at(vec3(3.0, 7.0, -3.0), Vec3::ZERO, 1.0);
    assert!(
        error_of(&mut renderer, &scene, &Shot { shadow_camera: Some(nearby), ..shot }, &scene)
            < 0.1
    );

    let away = Camera::look_at(vec3(0.0, 2.0, 20.0), vec3(0.0, 0.0, 40.0), 1.0);
    let mask = renderer.render(&scene, &Shot { shadow_camera: Some(away), ..shot }).unwrap();
    assert!(mask.grey().iter().all(|&value| value == 255));
    assert_eq!(renderer.report(1).unwrap().unwrap().verdict, Verdict::OutOfView);
}

#[test]
fn a_frame_that_fails_leaves_the_renderer_usable() {
    let scene = scene();
    let mut renderer = renderer(&scene, Technique::PerObject);
    let shot = Shot::new(&scene, SIZE, Output::Mask);
    let grown = scene.clone().box_at(Vec3::ZERO, Vec3::ONE);
    for (scene, shot, cause) in [
        (&scene, Shot { sun: Vec3::ZERO, ..shot }, "direction"),
        (&scene, Shot { size: [0, 90], ..shot }, "0x90"),
        (&scene, Shot { size: [u32::MAX; 2], ..shot }, "each side"),
        (&grown, shot, "new renderer"),
    ] {
        let error = renderer.render(scene, &shot).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert!(error_of(&mut renderer, &scene, &shot, &scene) < 0.1);
}

#[test]
fn a_frame_in_the_callers_command_buffer_can_be_blitted() {
    let (scene, gpu) = (scene(), Gpu::for_tests());
    let shot = Shot::new(&scene, SIZE, Output::Lit);
    let usage = vk::ImageUsageFlags::TRANSFER_DST
        | vk::ImageUsageFlags::TRANSFER_SRC
        | vk::ImageUsageFlags::SAMPLED;
    let window =
        Image::new(&gpu, "window", ImageDesc::new(SIZE, vk::Format::B8G8R8A8_UNORM, usage))
            .unwrap();
    let mut renderer = Renderer::new(&gpu, &scene).unwrap();
    use_technique(&mut renderer, Technique::PerObject);

    let mut commands = Commands::new(&gpu, "caller").unwrap();
    let cmd = commands.begin().unwrap();
    let (read, write) = (Access::TRANSFER_READ, Access::TRANSFER_WRITE);
    let corners =
        [vk::Offset3D::default(), vk::Offset3D { x: SIZE[0] as i32, y: SIZE[1] as i32, z: 1 }];
    // SAFETY: this is the first frame, it is submitted, and the images outlive the read's wait.
    let bgra = unsafe {
        let frame = renderer.record(cmd, &scene, &shot).unwrap();
        let blit = vk::ImageBlit {
            src_subresource: frame.layers(0),
            src_offsets: corners,
            dst_subresource: window.layers(0),
            dst_offsets: corners,
        };
        gpu.image_barriers(cmd, &[window.barrier(Access::NONE, write)]);
        gpu.device().cmd_blit_image(
            cmd,
            frame.handle(),
            read.layout,
            window.handle(),
            write.layout,
            &[blit],
            vk::Filter::NEAREST,
        );
        gpu.image_barriers(cmd, &[window.barrier(write, read)]);
        commands.submit(Submission::default()).unwrap();
        window.read(4).unwrap()
    };
    let blitted: Vec<_> = bgra.chunks(4).map(|pixel| [pixel[2], pixel[1], pixel[0]]).collect();
    assert!(blitted == renderer.render(&scene, &shot).unwrap().pixels);
}
