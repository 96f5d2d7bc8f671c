//! Recording: what a frame costs, its order, its views, and the buffers that it publishes.

use antumbra::{
    CasterDesc, Config, Frame, Light, MeshDesc, Method, Shadows, Technique, TextureDesc,
};
use antumbra_stage::{Commands, Gpu, Submission};
use ash::vk;
use glam::camera::rh::view::look_at_mat4;
use glam::{Mat4, Vec3, vec3};

use super::packing::crowd;
use super::support::{
    Host, Points, Random, World, block, camera, cube, error_of, ground, matrix, perspective,
};

const _: () = {
    const fn moves_between_threads<T: Send>() {}
    moves_between_threads::<Shadows>();
};

#[test]
fn the_commands_are_the_same_for_ten_casters_for_five_thousand_and_for_two_hundred_meshes() {
    let mut host = Host::new();
    host.configure(|settings| settings.technique = Technique::Auto);
    let everyone = crowd(71, 0.3, &mut Random::new(7));
    let cost = |host: &mut Host| {
        // A first frame has no pages to wipe, and kept buffers that change their size are copied.
        for _ in 0..3 {
            host.record(&World::usual().frame()).unwrap();
            host.next_frame();
        }
        let stats = host.stats();
        assert!(stats.tiles > 0 && stats.pages > 0);
        (stats.commands, stats.barriers)
    };
    // With one tile, both of the technique's sources are in use from the start.
    host.shadows.add_caster(&host.desc(everyone[2500]).method(Method::Tile)).unwrap();
    host.add(&everyone[1..10]);
    let for_ten = cost(&mut host);
    let others = host.add(&everyone[10..5000]);
    assert_eq!((cost(&mut host), host.stats().casters), (for_ten, 5000));
    host.remove(&others);

    let (positions, indices) = cube();
    for (index, &place) in everyone[2400..2600].iter().enumerate() {
        let positions = positions.map(|corner| corner.map(|at| at * (1.0 + index as f32 / 200.0)));
        let mesh = host.shadows.add_mesh(&MeshDesc::new(&positions, &indices)).unwrap();
        host.shadows.add_caster(&CasterDesc::new(mesh).transform(matrix(place))).unwrap();
    }
    assert_eq!(cost(&mut host), for_ten);
}

#[test]
fn a_technique_holds_only_its_own_images_and_without_casters_all_is_lit() {
    use Technique::*;
    let (mut host, world) = (Host::new(), World::usual());
    let placeholders = host.ledger.images();
    let techniques = [
        (PerObject, [true, false, false, false]),
        (Uniform, [false, true, false, false]),
        (Lispsm, [false, true, false, false]),
        (Psm, [false, true, false, false]),
        (Projector, [false, false, true, false]),
        (Cascades, [false, true, false, false]),
        (Auto, [false, false, false, true]),
        (Pages, [false, false, false, true]),
        (Planar, [false, false, false, false]),
    ];
    let all_is_lit = |host: &mut Host| {
        for (technique, _) in techniques {
            host.configure(|settings| settings.technique = technique);
            assert!(host.look(&world.frame(), &ground()).iter().all(|&seen| seen == 1.0));
            assert_eq!((host.stats().casters, host.stats().triangles_drawn), (0, 0));
        }
    };
    all_is_lit(&mut host);

    let casters = host.add(&world.boxes);
    let images = |host: &mut Host| {
        host.record(&world.frame()).unwrap();
        let all = host.shadows.resources(host.view).unwrap();
        let held =
            [all.atlas, all.scene_map, all.projector, all.pool].map(|it| it != vk::Image::null());
        host.next_frame();
        assert_eq!(host.ledger.images() - placeholders, held.iter().filter(|&&it| it).count());
        assert_eq!(host.stats().map_bytes == 0, held == [false; 4]);
        held
    };
    for (technique, expected) in techniques {
        host.configure(|settings| settings.technique = technique);
        assert_eq!(images(&mut host), expected, "{technique:?}");
    }
    host.shadows.set_method(casters[0], Method::Projector).unwrap();
    assert_eq!(images(&mut host), [false, false, true, false]);

    host.remove(&casters);
    all_is_lit(&mut host);
}

#[test]
fn a_discarded_frame_loses_nothing_that_it_would_have_uploaded() {
    let (mut host, mut world) = (Host::new(), World::usual());
    let discard = |host: &mut Host, frame: &Frame| {
        let mut never_submitted = Commands::new(&host.gpu, "discarded").unwrap();
        // SAFETY: the buffer is recording, and is dropped. No frame is called complete.
        unsafe {
            host.shadows.record(never_submitted.begin().unwrap(), host.view, frame).unwrap();
            host.shadows.discard_frame();
            assert!(host.shadows.resources(host.view).is_err());
            host.shadows.begin_frame(host.frame, None).unwrap();
        }
    };
    // The very first frame also carries the library's own placeholders.
    let casters = host.add(&world.boxes);
    discard(&mut host, &world.frame());
    host.assert_shadows(&world.boxes);

    world.boxes[0] = block(3.0, -3.0, Vec3::splat(1.5));
    host.shadows.set_transform(casters[0], &matrix(world.boxes[0])).unwrap();
    world.boxes.push(block(-4.0, 4.0, Vec3::ONE));
    let opaque = host.shadows.add_texture(&TextureDesc::new(1, 1, &[255])).unwrap();
    let (positions, indices) = cube();
    let desc = MeshDesc::new(&positions, &indices).cutout(&[[0.5; 2]; 8], opaque, 0.9);
    let mesh = host.shadows.add_mesh(&desc).unwrap();
    host.shadows.add_caster(&CasterDesc::new(mesh).transform(matrix(world.boxes[3]))).unwrap();
    for _ in 0..2 {
        discard(&mut host, &world.frame());
    }
    assert_eq!(host.stats().casters, 3, "a discarded frame has no statistics");
    host.assert_shadows(&world.boxes);
}

#[test]
fn two_views_share_their_casters_across_separate_command_buffers() {
    let (mut host, world) = (Host::new(), World::usual());
    let casters = host.add(&world.boxes);
    let mut settings = host.settings();
    settings.technique = Technique::Lispsm;
    let views = [host.view, host.shadows.add_view(&settings).unwrap()];
    let mut other = World::usual();
    other.sun = vec3(-0.5, -1.0, -0.6);
    let opposite = look_at_mat4(vec3(0.0, 9.0, -9.0), Vec3::ZERO, Vec3::Y);
    let frames = [world.frame(), other.seen_by(camera(opposite, perspective()))];
    let points = [(); 2].map(|()| Points::new(&host.gpu, &ground()));

    // Uploads, then each view's compute, then the graphics and the receivers of both.
    let mut buffers = [(); 4].map(|()| Commands::new(&host.gpu, "a node of a graph").unwrap());
    let cmds = buffers.each_mut().map(|buffer| buffer.begin().unwrap());
    // SAFETY: the buffers are recording, and are submitted in this order.
    unsafe {
        host.shadows.record_uploads(cmds[0]).unwrap();
        host.shadows.record_compute(cmds[1], views[0], &frames[0]).unwrap();
        // What changes now reaches only the second view, even though it replaces buffers.
        host.add(&[block(0.0, 100.0, Vec3::ONE); 500]);
        host.remove(&casters[..1]);
        host.shadows.record_compute(cmds[2], views[1], &frames[1]).unwrap();
        for (view, points) in views.into_iter().zip(&points) {
            let set = host.shadows.record_graphics(cmds[3], view).unwrap();
            host.probe.record(cmds[3], points, Some(set), Vec3::Y);
        }
    }
    buffers.iter_mut().for_each(|buffer| buffer.submit(Submission::default()).unwrap());
    host.next_frame();

    let mut later = World::of(&world.boxes[1..]);
    later.sun = other.sun;
    for ((world, points), view) in [world, later].iter().zip(&points).zip(views) {
        assert!(error_of(&world.truth(&ground()), &points.firsts()) < 0.08);
        let stats = host.shadows.stats(view).unwrap().unwrap();
        assert_eq!((stats.frame, stats.casters - stats.culled), (0, world.boxes.len() as u32));
    }
}

#[test]
fn the_published_buffers_and_passes_are_as_the_manual_says() {
    let (mut host, world) = (Host::new(), World::usual());
    let out_of_view = host.add(&[block(0.0, 100.0, Vec3::ONE)])[0];
    let casters = host.add(&world.boxes);
    host.record(&world.frame().inspect(true)).unwrap();
    let resources = host.shadows.resources(host.view).unwrap();
    let [tiles, matrices, draws, instances] =
        [resources.tiles, resources.matrices, resources.draws, resources.instances]
            .map(|range| host.read(range));
    let clip_from_model = host.clip_from_model(&casters);
    host.next_frame();

    let tile = |id: u32| &tiles[(id * resources.tile_stride / 4) as usize..][8..11];
    assert_eq!(tile(out_of_view.shader_id())[1], 0);
    for (&caster, clip_from_model) in casters.iter().zip(clip_from_model) {
        let (id, report) = (caster.shader_id(), host.report(caster));
        let vk::Rect2D { offset, extent } = report.tile.unwrap();
        let pairs = [(offset.x | offset.y << 16) as u32, extent.width | extent.height << 16];
        assert_eq!(tile(id)[..2], pairs);
        assert!((f32::from_bits(tile(id)[2]) * report.texel_size - 1.0).abs() < 1e-5);

        let low = glam::vec2(offset.x as f32, offset.y as f32) + 1.0;
        let high = low + glam::vec2(extent.width as f32, extent.height as f32) - 2.0;
        let limits = &matrices[(id * resources.matrix_stride / 4) as usize..][12..16];
        let limits = (glam::Vec4::from_slice(bytemuck::cast_slice(limits)) + 1.0) * 256.0;
        assert!(limits.abs_diff_eq(glam::vec4(low.x, low.y, high.x, high.y), 1e-3));
        let corners = cube().0.map(|corner| clip_from_model.transform_point3(corner.into()));
        assert!(corners.iter().all(|corner| (0.0..1.0).contains(&corner.z)));
        let texels = corners.map(|corner| (corner.truncate() + 1.0) * 256.0);
        assert!(texels.into_iter().reduce(glam::Vec2::min).unwrap().abs_diff_eq(low, 0.51));
        assert!(texels.into_iter().reduce(glam::Vec2::max).unwrap().abs_diff_eq(high, 0.51));
    }

    let (mut drawn, mut triangles) = (Vec::new(), 0);
    for draw in draws.as_chunks().0.iter().take(resources.draw_count as usize) {
        let [index_count, instance_count, _, _, first_instance] = *draw;
        triangles += u64::from(index_count / 3 * instance_count);
        drawn.extend(
            (0..instance_count).map(|at| {
                instances[(resources.instance_stride / 4 * (first_instance + at)) as usize]
            }),
        );
    }
    drawn.sort();
    assert_eq!(drawn, casters.iter().map(|caster| caster.shader_id()).collect::<Vec<_>>());
    let stats = host.stats();
    assert_eq!((triangles, stats.triangles_drawn, stats.triangles_scene), (36, 36, 48));
    assert_eq!((stats.gpu_bytes, stats.map_bytes), (host.ledger.bytes(), 512 * 512 * 2));

    assert!(stats.passes.len() >= 8);
    let manual = include_str!("../../../docs/resources.md");
    for pass in stats.passes {
        assert!(manual.contains(&format!("`{}`", pass.name)), "{}", pass.name);
        assert!((0.0..60_000.0).contains(&pass.milliseconds));
    }
}

#[test]
fn pipelines_go_through_the_hosts_cache() {
    use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

    use ash::vk::Handle;
    // Software drivers keep nothing in a cache, so this watches the calls instead.
    static CACHES: [AtomicU64; 2] = [const { AtomicU64::new(0) }; 2];
    static REAL: std::sync::OnceLock<ash::DeviceFnV1_0> = std::sync::OnceLock::new();
    macro_rules! watched {
        ($index:literal, $function:ident, $info:ty) => {{
            unsafe extern "system" fn watched(
                device: vk::Device,
                cache: vk::PipelineCache,
                count: u32,
                infos: *const $info,
                callbacks: *const vk::AllocationCallbacks<'_>,
                out: *mut vk::Pipeline,
            ) -> vk::Result {
                CACHES[$index].store(cache.as_raw(), Relaxed);
                let real = REAL.get().unwrap().$function;
                // SAFETY: the arguments are the caller's.
                unsafe { real(device, cache, count, infos, callbacks, out) }
            }
            watched
        }};
    }
    let gpu = Gpu::for_tests();
    let real = gpu.device();
    let functions = ash::DeviceFnV1_0 {
        create_compute_pipelines: watched!(
            0,
            create_compute_pipelines,
            vk::ComputePipelineCreateInfo<'_>
        ),
        create_graphics_pipelines: watched!(
            1,
            create_graphics_pipelines,
            vk::GraphicsPipelineCreateInfo<'_>
        ),
        ..REAL.get_or_init(|| real.fp_v1_0().clone()).clone()
    };
    let (v1_1, v1_2, v1_3) =
        (real.fp_v1_1().clone(), real.fp_v1_2().clone(), real.fp_v1_3().clone());
    let device = ash::Device::from_parts_1_3(real.handle(), functions, v1_1, v1_2, v1_3);
    // SAFETY: the cache is new, and outlives the host.
    let cache = unsafe {
        let cache = real.create_pipeline_cache(&Default::default(), None).unwrap();
        gpu.own("cache", cache, ash::Device::destroy_pipeline_cache)
    };
    // This host has no debug labels either.
    let context =
        antumbra::Context::new(gpu.instance(), gpu.physical_device(), &device, gpu.queue_family());
    let mut host = Host::in_context(&gpu, &context.pipeline_cache(*cache), Config::default());
    host.configure(|settings| settings.technique = Technique::Lispsm);
    host.add(&[Mat4::IDENTITY]);
    host.record(&Frame::new(camera(Mat4::IDENTITY, perspective()), Light::sun(Vec3::X))).unwrap();
    assert_eq!(CACHES.each_ref().map(|seen| seen.load(Relaxed)), [cache.as_raw(); 2]);
}
