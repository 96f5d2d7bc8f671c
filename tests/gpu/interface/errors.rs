//! Bad input gets an error that names its cause, and changes nothing.

use antumbra::{
    Aabb, Camera, CasterDesc, Config, Context, DepthDirection, Frame, HostImage, HostIndices,
    HostLevel, HostMatrices, HostMeshDesc, HostStream, Light, MaskPass, MatrixLayout, MeshDesc,
    Method, Part, Plane, Settings, Shadows, TextureDesc, limits,
};
use antumbra_stage::Gpu;
use ash::vk::{self, Format};
use glam::{Mat4, Vec3};

use super::support::{
    Host, Ledger, Points, Screen, Watched, World, assert_fails, camera, cube, matrix, perspective,
    view,
};

const NAN: f32 = f32::NAN;
const TRIANGLE: &[[f32; 3]] = &[[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];

fn triangle() -> MeshDesc<'static> {
    MeshDesc::new(TRIANGLE, &[0, 1, 2]).name("cape")
}

fn bad_meshes(shadows: &mut Shadows) {
    let mut add = |desc: MeshDesc<'_>| shadows.add_mesh(&desc.name("cape"));
    assert_fails!(add(MeshDesc::new(TRIANGLE, &[0, 1, 3])), InvalidInput, "\"cape\": index 2 is 3");
    assert_fails!(add(MeshDesc::new(TRIANGLE, &[0, 1])), InvalidInput, "2 indices");
    assert_fails!(add(MeshDesc::new(&[], &[])), InvalidInput, "0 indices");
    for bad in [NAN, f32::INFINITY, -2.0 * limits::COORDINATE] {
        let positions = [[0.0; 3], [0.0, bad, 0.0], [1.0; 3]];
        let desc = MeshDesc::new(&positions, &[0, 1, 2]);
        assert_fails!(add(desc), InvalidInput, "position of vertex 1 has a NaN");
        assert_fails!(add(triangle().morph_targets(&[&positions])), InvalidInput, "target 0");
        assert_fails!(add(triangle().skin(&[0; 3], &[1.0, 1.0, bad])), InvalidInput, "vertex 2");
    }
    assert_fails!(add(triangle().uvs(&[[0.0; 2]])), InvalidInput, "1 texture coordinates for 3");
    assert_fails!(add(triangle().skin(&[0; 4], &[1.0; 4])), InvalidInput, "multiple of its 3");
    assert_fails!(add(triangle().skin(&[0; 3], &[1.0, -1.0, 1.0])), InvalidInput, "not negative");
    assert_fails!(add(triangle().skin(&[0; 3], &[0.0; 3])), InvalidInput, "not all zero");

    assert_fails!(add(triangle().skin(&[0; 51], &[1.0; 51])), LimitExceeded, "limit is 16");
    assert_fails!(add(triangle().skin(&[4096; 3], &[1.0; 3])), LimitExceeded, "joint 4096");
    let targets = [TRIANGLE; limits::MORPH_TARGETS + 1];
    assert_fails!(add(triangle().morph_targets(&targets)), LimitExceeded, "257 morph targets");
    // Zeroed memory that is never read costs nothing.
    let positions = vec![[0.0; 3]; limits::VERTICES + 1];
    assert_fails!(add(MeshDesc::new(&positions, &[0; 3])), LimitExceeded, "16777217 vertices");
    let indices = vec![0; 3 * limits::TRIANGLES + 3];
    assert_fails!(add(MeshDesc::new(TRIANGLE, &indices)), LimitExceeded, "16777217 triangles");
}

fn bad_textures(shadows: &mut Shadows) {
    let mut add = |desc| shadows.add_texture(&desc);
    assert_fails!(add(TextureDesc::new(2, 2, &[0; 3])), InvalidInput, "2×2, but has 3 bytes");
    assert_fails!(add(TextureDesc::new(0, 0, &[])), InvalidInput, "not none");
    assert_fails!(add(TextureDesc::new(16_385, 1, &[])), LimitExceeded, "longest side");
    let border = [vk::SamplerAddressMode::CLAMP_TO_BORDER; 2];
    assert_fails!(add(TextureDesc::new(1, 1, &[0]).wrap(border)), InvalidInput, "CLAMP_TO_BORDER");

    let texture = add(TextureDesc::new(1, 1, &[0])).unwrap();
    let cutout = |cutoff| triangle().cutout(&[[0.0; 2]; 3], texture, cutoff);
    assert_fails!(shadows.add_mesh(&cutout(NAN)), InvalidInput, "cutoff is NaN");
    let mesh = shadows.add_mesh(&cutout(0.5)).unwrap();
    assert_fails!(shadows.remove_texture(texture), InvalidState, "remove its meshes first");
    shadows.remove_mesh(mesh).and_then(|()| shadows.remove_texture(texture)).unwrap();
    assert_fails!(shadows.add_mesh(&cutout(0.5)), StaleHandle, "texture");
}

fn bad_poses(shadows: &mut Shadows) {
    assert_fails!(shadows.add_pose(4097, 0), LimitExceeded, "4097 joints");
    assert_fails!(shadows.add_pose(0, u32::MAX), LimitExceeded, "morph weights");
    assert_fails!(shadows.add_host_pose(u32::MAX, 1, 0), LimitExceeded, "starts at joint");
    let (pose, still) = (shadows.add_pose(2, 1).unwrap(), matrix(Mat4::IDENTITY));
    assert_fails!(shadows.set_pose(pose, &[still]), InvalidInput, "1 matrices were given for 2");
    assert_fails!(
        shadows.set_pose(pose, &[still, [[NAN; 4]; 4]]),
        InvalidInput,
        "joint 1 has a NaN"
    );
    assert_fails!(shadows.set_morph_weights(pose, &[NAN]), InvalidInput, "NaN");
    assert_fails!(shadows.set_morph_weights(pose, &[]), InvalidInput, "0 morph weights");
    let hosts = shadows.add_host_pose(0, 1, 0).unwrap();
    assert_fails!(shadows.set_pose(hosts, &[still]), InvalidState, "host's buffer");

    let skinned = triangle().skin(&[0, 2, 1], &[1.0; 3]).morph_targets(&[TRIANGLE]);
    let mesh = shadows.add_mesh(&skinned).unwrap();
    let posed = CasterDesc::new(mesh).pose(pose);
    assert_fails!(shadows.add_caster(&posed), InvalidInput, "\"cape\": vertex 1 uses joint 2");
    let larger = shadows.add_pose(3, 1).unwrap();
    for (part, cause) in [
        (Part::new(mesh).first_joint(u32::MAX), "uses joint 4294967297"),
        (Part::new(mesh).first_weight(1), "morph weight 1"),
    ] {
        let parts = [part];
        let desc = CasterDesc::from_parts(&parts).pose(larger);
        assert_fails!(shadows.add_caster(&desc), InvalidInput, cause);
    }
    let caster = shadows.add_caster(&posed.clone().pose(larger)).unwrap();
    assert_fails!(shadows.remove_pose(larger), InvalidState, "remove its casters first");
    assert_fails!(shadows.remove_mesh(mesh), InvalidState, "remove its casters first");
    shadows.remove_caster(caster).unwrap();
    shadows.remove_pose(pose).unwrap();
    assert_fails!(shadows.add_caster(&posed), StaleHandle, "pose");

    let joints: Vec<u16> = (0..48).collect();
    let mesh = shadows.add_mesh(&triangle().skin(&joints, &[1.0; 48])).unwrap();
    let (parts, pose) = ([Part::new(mesh); 400], shadows.add_pose(48, 0).unwrap());
    let desc = CasterDesc::from_parts(&parts).pose(pose);
    assert_fails!(shadows.add_caster(&desc), LimitExceeded, "16384 joints and morph targets");
}

fn bad_casters(host: &mut Host, good: antumbra::CasterId) {
    let (desc, parts) = (host.desc(Mat4::IDENTITY), [Part::new(host.cube); limits::PARTS + 1]);
    let row_major = matrix(Mat4::from_translation(Vec3::ONE).transpose());
    let shadows = &mut host.shadows;
    for (desc, cause) in [
        (desc.clone().transform([[NAN; 4]; 4]), "transform has a NaN"),
        (desc.clone().transform(row_major), "column-major"),
        (desc.clone().priority(0.0), "priority is 0"),
        (desc.clone().reach(-1.0), "reach is -1"),
        (desc.clone().bounds(Aabb::new(Vec3::ONE, Vec3::ZERO)), "minimum above its maximum"),
        (desc.clone().plane(Plane::new(Vec3::ZERO, Vec3::ZERO)), "normal is zero"),
        (desc.clone().host_transform(u32::MAX), "host transform"),
        (CasterDesc::from_parts(&[]), "no parts"),
    ] {
        assert_fails!(shadows.add_caster(&desc), InvalidInput, cause);
        assert_fails!(shadows.set_caster(good, &desc), InvalidInput, cause);
    }
    assert_fails!(shadows.add_caster(&CasterDesc::from_parts(&parts)), LimitExceeded, "1025 parts");

    let far = matrix(Mat4::from_translation(Vec3::X * 100.0));
    let stale = shadows.add_caster(&desc).unwrap();
    shadows.remove_caster(stale).unwrap();
    let in_its_slot = shadows.add_caster(&desc.host_transform(0)).unwrap();
    assert_eq!(stale.shader_id(), in_its_slot.shader_id());
    assert_fails!(shadows.set_transforms(&[good, stale], &[far; 2]), StaleHandle, "caster");
    assert_fails!(shadows.set_transforms(&[good], &[far; 2]), InvalidInput, "2 transforms for 1");
    assert_fails!(shadows.set_transform(in_its_slot, &far), InvalidState, "host's buffer");
    assert_fails!(shadows.set_method(stale, Method::Off), StaleHandle, "caster");
    assert_fails!(shadows.report(host.view, stale), StaleHandle, "caster");
    assert_fails!(shadows.remove_caster(stale), StaleHandle, "caster");
    shadows.remove_caster(in_its_slot).unwrap();

    let other = Host::on(&host.gpu, Config::default());
    assert_fails!(shadows.add_caster(&CasterDesc::new(other.cube)), StaleHandle, "another Shadows");
    assert_fails!(shadows.remove_view(other.view), StaleHandle, "view");
}

fn bad_host_buffers(host: &mut Host) {
    let points = Points::new(&host.gpu, &[Vec3::ZERO; 4]);
    let buffer = points.buffer.handle();
    let stream = HostStream { buffer, offset: 0, stride: 16, format: Format::R32G32B32_SFLOAT };
    let indices = HostIndices { buffer, offset: 0, index_type: vk::IndexType::UINT32 };
    let level = HostLevel { first_index: 0, index_count: 3, vertex_offset: 0, error: 0.0 };
    let mut add = |stream, indices, levels: &[HostLevel]| {
        let desc = HostMeshDesc::new(stream, indices, levels, Aabb::new(Vec3::ZERO, Vec3::ONE));
        // SAFETY: each is refused.
        unsafe { host.shadows.add_host_mesh(&desc) }
    };
    for (stream, cause) in [
        (HostStream { format: Format::R32G32_SFLOAT, ..stream }, "cannot be R32G32_SFLOAT"),
        (HostStream { stride: 8, ..stream }, "a stride from 12"),
        (HostStream { offset: 2, ..stream }, "multiples of 4"),
        (HostStream { buffer: vk::Buffer::null(), ..stream }, "need a buffer"),
    ] {
        assert_fails!(add(stream, indices, &[level]), InvalidInput, cause);
    }
    assert_fails!(
        add(stream, HostIndices { offset: 2, ..indices }, &[level]),
        InvalidInput,
        "aligned"
    );
    assert_fails!(add(stream, indices, &[]), InvalidInput, "no level");
    assert_fails!(add(stream, indices, &[level; 13]), LimitExceeded, "13 levels");
    let falling = [HostLevel { error: 1.0, ..level }, level];
    assert_fails!(add(stream, indices, &falling), InvalidInput, "never fall");

    let mut name = |offset, count| {
        let matrices = HostMatrices::new(buffer, offset, count, MatrixLayout::Columns4x4);
        // SAFETY: each is refused.
        unsafe { host.shadows.set_host_transforms(Some(matrices)) }
    };
    assert_fails!(name(8, 1), InvalidInput, "multiples of 16");
    assert_fails!(name(0, u32::MAX), LimitExceeded, "this device allows");
}

fn bad_settings(host: &mut Host) {
    type Change = fn(&mut Settings);
    let changes: [(Change, &str); 8] = [
        (|settings| settings.atlas_size = limits::MIN_IMAGE_SIZE - 1, "atlas_size is 15"),
        (|settings| settings.map_size = limits::MAX_IMAGE_SIZE + 1, "map_size is 16385"),
        (|settings| settings.cascades = limits::CASCADES + 1, "cascades is 5"),
        (|settings| settings.strength = NAN, "strength is NaN"),
        (|settings| settings.distance = Some(0.0), "distance is 0"),
        (|settings| settings.texels_per_pixel = 0.0, "texels_per_pixel is 0"),
        (|settings| settings.mesh_error = -1.0, "mesh_error is -1"),
        (|settings| settings.self_shadow_angles = [90.0, 80.0], "self_shadow_angles"),
    ];
    let before = host.settings();
    for (change, cause) in changes {
        let mut settings = before;
        change(&mut settings);
        let error = host.shadows.set_settings(host.view, &settings).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
        assert_eq!(host.shadows.add_view(&settings), Err(error));
    }
    assert_eq!(host.settings(), before);
}

fn bad_frames(host: &mut Host) {
    let (good, sun) = (camera(view(), perspective()), Light::sun(-Vec3::Y));
    let sized = |size, depth| Camera::new(matrix(view()), matrix(perspective()), size, depth);
    let no_image = HostImage::new(vk::ImageView::null(), vk::ImageLayout::GENERAL);
    for (frame, cause) in [
        (Frame::new(good, Light::sun(Vec3::ZERO)), "light direction is zero"),
        (Frame::new(good, Light::sun(Vec3::NAN)), "light direction"),
        (Frame::new(camera(view(), Mat4::ZERO), sun), "projection is singular"),
        (Frame::new(camera(Mat4::from_scale(Vec3::X), perspective()), sun), "matrix is singular"),
        (Frame::new(camera(Mat4::NAN, perspective()), sun), "view matrix has a NaN"),
        (Frame::new(sized([0, 9], DepthDirection::Forward), sun), "size is 0×9"),
        (Frame::new(sized([9, 9], DepthDirection::Reversed), sun), "depth direction"),
        (Frame::new(good.origin([f64::NAN; 3]), sun), "camera's position"),
        (Frame::new(good.viewport(Screen::viewport(0.0, 0.0, 9.0, -9.0)), sun), "viewport"),
        (Frame::new(good, sun).scene_bounds(Aabb::new(Vec3::NAN, Vec3::ONE)), "scene's bounds"),
        (Frame::new(good, sun).depth_buffer(no_image), "depth buffer"),
    ] {
        assert_fails!(host.record(&frame), InvalidInput, cause);
    }

    let frame = Frame::new(good, sun);
    let mask = MaskPass::new(no_image, Format::D16_UNORM, vk::ImageView::null(), Format::R8_UNORM);
    // SAFETY: the buffer is recording, each bad call is refused, and no frame is called complete.
    host.submit(|Host { shadows, view, frame: number, .. }, cmd| unsafe {
        assert_fails!(shadows.record_graphics(cmd, *view), InvalidState, "call record first");
        assert_fails!(shadows.resources(*view), InvalidState, "call record first");
        shadows.record_compute(cmd, *view, &frame).unwrap();
        assert_fails!(shadows.record_mask(cmd, *view, &mask), InvalidState, "record_graphics");
        shadows.record_graphics(cmd, *view).unwrap();
        assert_fails!(shadows.record_mask(cmd, *view, &mask), InvalidInput, "depth buffer");

        assert_fails!(shadows.begin_frame(*number, None), InvalidInput, "has already begun");
        assert_fails!(shadows.begin_frame(99, Some(99)), InvalidInput, "is called complete");
        for _ in 1..limits::FRAMES_IN_FLIGHT {
            *number += 1;
            shadows.begin_frame(*number, None).unwrap();
        }
        assert_fails!(shadows.begin_frame(*number + 1, None), LimitExceeded, "64 frames");
        shadows.discard_frame();
        assert_fails!(shadows.record(cmd, *view, &frame), InvalidState, "call begin_frame first");
    });
    host.next_frame();
}

#[test]
fn each_mistake_is_named_and_leaves_the_shadows_as_they_were() {
    let (mut host, world) = (Host::new(), World::usual());
    let casters = host.add(&world.boxes);
    bad_meshes(&mut host.shadows);
    bad_textures(&mut host.shadows);
    bad_poses(&mut host.shadows);
    bad_casters(&mut host, casters[0]);
    bad_host_buffers(&mut host);
    bad_settings(&mut host);
    bad_frames(&mut host);
    host.assert_shadows(&world.boxes);
    assert_eq!(host.stats().casters, 3);

    let (positions, indices) = cube();
    let mesh = host.shadows.add_mesh(&MeshDesc::new(&positions, &indices)).unwrap();
    let desc = CasterDesc::new(mesh);
    let more: Vec<_> = std::iter::from_fn(|| host.shadows.add_caster(&desc).ok()).collect();
    assert_eq!(casters.len() + more.len(), limits::CASTERS);
    assert_fails!(host.shadows.add_caster(&desc), LimitExceeded, "already 1000000 casters");
    more.iter().rev().for_each(|&caster| host.shadows.remove_caster(caster).unwrap());
    host.assert_shadows(&world.boxes);
    assert!(host.ledger.bytes() < 4 << 20, "casters that are gone still hold memory");
}

#[test]
fn a_bad_configuration_or_queue_family_is_refused() {
    let (gpu, ledger) = (Gpu::for_tests(), Ledger::default());
    let create = |family, change: fn(&mut Config)| {
        let mut config = Config::default();
        change(&mut config);
        let context = Context::new(gpu.instance(), gpu.physical_device(), gpu.device(), family);
        // SAFETY: the handles are the device's, and outlive the call.
        unsafe { Shadows::new(&context, Watched::new(&gpu, &ledger), config) }
    };
    let family = gpu.queue_family();
    assert_fails!(create(family, |config| config.up = [0.0; 3]), InvalidInput, "up is");
    assert_fails!(create(family, |config| config.units_per_metre = NAN), InvalidInput, "units_per");
    assert_fails!(create(99, |_| {}), InvalidInput, "queue family 99");
}
