//! `Stats`, `report`, and the documented fields of `Resources`.

use std::collections::BTreeSet;

use antumbra::ash::vk::{self, Format, ImageAspectFlags as Aspect};
use antumbra::{
    Camera, CasterDesc, CasterId, CasterReport, DepthDirection, Frame, Light, Method, Technique,
    Verdict,
};

use crate::gpu::{READ, SIZE};
use crate::host::{Host, SIDE};
use crate::passes::{Kernel, USUAL};
use crate::scene::{self, CORNERS, translation};

fn report(host: &Host, caster: CasterId) -> CasterReport {
    host.shadows.report(host.view, caster).unwrap().expect("the frame was inspected")
}

pub fn verdicts(host: &mut Host) {
    let set = host.record(&scene::frame());
    host.forward.draw(host.gpu, set, &USUAL, || ());
    let depth = host.depth_buffer();
    host.gpu.submit();

    let cube = CasterDesc::new(host.cube);
    let casters = [
        (host.cube_on(1.5, 0.0), Verdict::Drawn, Method::Tile),
        (host.cube_on(0.0, 2.0).method(Method::SceneMap), Verdict::Drawn, Method::SceneMap),
        (host.cube_on(0.0, 500.0), Verdict::OutOfView, Method::Tile),
        (
            cube.clone().transform(translation([-30.0, 30.0, 0.0])).reach(2.0),
            Verdict::BeyondReach,
            Method::Tile,
        ),
        (cube.clone().transform(translation([0.0, -5.0, 0.0])), Verdict::Hidden, Method::Tile),
        (cube.host_transform(5), Verdict::Invalid, Method::Tile),
        (host.cube_on(0.0, -2.0).method(Method::Off), Verdict::Off, Method::Off),
    ]
    .map(|(desc, verdict, method)| (host.add(desc), verdict, method));
    let frame = scene::unbounded_frame().depth_buffer(depth);
    host.record(&frame.clone().inspect(true));
    host.gpu.submit();
    let (number, stats) = (host.number, host.stats());

    for (caster, verdict, method) in casters {
        let report = report(host, caster);
        assert_eq!(report.verdict, verdict);
        assert!(report.method == method || verdict == Verdict::Invalid, "{report:?}");
        assert_eq!(report.tile.is_some(), (verdict, method) == (Verdict::Drawn, Method::Tile));
    }
    let drawn = report(host, casters[0].0);
    // A pixel of the ground is 8 m over SIZE wide, and a tile has two texels across the nearest.
    assert!(
        (0.1..0.6).contains(&(drawn.texel_size / (8.0 / SIZE as f32))) && drawn.level == 0,
        "{drawn:?}"
    );
    // The box's top faces the sun through the cube's edge at (-0.5, 2), and is as wide as its diagonal.
    let top = &drawn.corners[4..];
    assert!(top.iter().all(|[x, y, _]| (y - x - 2.5).abs() < 0.2), "{drawn:?}");
    assert!(top.iter().all(|[x, y, z]| ((x + y - 1.5).abs() - 1.0).abs() < 0.2 && (z.abs() - 0.5).abs() < 0.2), "{drawn:?}");
    assert!(drawn.corners[..4].iter().all(|[x, y, _]| y - x < -2.0), "{drawn:?}");

    let counts =
        [stats.casters, stats.tiles, stats.self_tiles, stats.culled, stats.dropped, stats.invalid];
    assert_eq!((stats.frame, counts), (number, [7, 1, 0, 3, 0, 1]), "{stats:?}");
    let extent = drawn.tile.unwrap().extent;
    assert_eq!(
        (stats.triangles_scene, stats.tile_texels),
        (7 * 12, u64::from(extent.width * extent.height))
    );
    assert!(stats.triangles_drawn >= 2 * 12 && stats.used_texels >= stats.tile_texels, "{stats:?}");
    assert!(
        stats.gpu_bytes >= stats.map_bytes && stats.map_bytes >= u64::from(SIDE * SIDE * 2),
        "{stats:?}"
    );
    assert!(stats.commands > 0_u32 && stats.barriers > 0_u32, "{stats:?}");
    assert_eq!((stats.coarsening, stats.warp_fell_back), (1.0_f32, false));
    assert!(stats.passes.iter().all(|pass| !pass.name.is_empty() && pass.milliseconds >= 0.0_f64));
    assert!(!stats.passes.is_empty());

    // An orthographic camera leaves nothing to warp by.
    host.configure(|settings| settings.technique = Technique::Lispsm);
    let parallel = [[0.25, 0., 0., 0.], [0., -0.25, 0., 0.], [0., 0., -0.1, 0.], [0., 0., 0., 1.]];
    let camera = Camera::new(scene::VIEW_FROM_WORLD, parallel, [SIZE; 2], DepthDirection::Forward);
    host.record(&Frame::new(camera, Light::sun([1.0, -1.0, 0.0])));
    host.gpu.submit();
    assert!(host.stats().warp_fell_back);
    assert_eq!(host.shadows.report(host.view, casters[0].0), Ok(None));
}

pub fn a_full_atlas(host: &mut Host) {
    let spots = (0..100).map(|at| ((at % 10) as f32 * 0.4 - 2.0, (at / 10) as f32 * 0.4 - 2.0));
    let mut casters: Vec<_> = spots.map(|(x, z)| host.add(host.cube_on(x, z))).collect();
    casters.push(host.add(host.cube_on(0.0, 0.0).priority(100.0)));
    for (atlas_size, drops) in [(256, false), (16, true)] {
        host.configure(|settings| settings.atlas_size = atlas_size);
        host.record(&scene::frame().inspect(true));
        host.gpu.submit();
        let stats = host.stats();
        let count = |verdict| {
            casters.iter().filter(|&&it| report(host, it).verdict == verdict).count() as u32
        };
        assert!(stats.coarsening > 1.0 && (drops || count(Verdict::Coarsened) > 0), "{stats:?}");
        assert_eq!(
            (stats.dropped > 0, stats.dropped, stats.tiles + stats.dropped),
            (drops, count(Verdict::Dropped), 101)
        );
        assert!(report(host, casters[100]).tile.is_some());
    }
}

/// Samples one of the library's images at each (u, v, layer), after the frame's commands so far.
fn sample(host: &Host, image: vk::Image, format: Format, points: &[[f32; 4]]) -> Vec<f32> {
    let (gpu, kind) = (host.gpu, vk::DescriptorType::SAMPLED_IMAGE);
    let aspect = if format == Format::R8_UNORM { Aspect::COLOR } else { Aspect::DEPTH };
    let view = gpu.view(image, vk::ImageViewType::TYPE_2D_ARRAY, format, aspect);
    let images = [vk::DescriptorImageInfo::default().image_view(view).image_layout(READ)];
    let (layout, set) = gpu.set(kind);
    let write = vk::WriteDescriptorSet::default().dst_set(set).descriptor_type(kind);
    // SAFETY: the set is new, and the image lasts for the frame.
    unsafe { gpu.device.update_descriptor_sets(&[write.image_info(&images)], &[]) };
    Kernel::new(gpu, "texels.comp", layout)
        .submit(gpu, set, points)
        .iter()
        .map(|point| point[3])
        .collect()
}

pub fn tiles_and_matrices(host: &mut Host) {
    let gpu = host.gpu;
    let unseen = host.add(host.cube_on(0.0, 500.0));
    // A gap in the ids tells an index by id from a compact one.
    let gap = host.shadows.add_caster(&host.cube_on(0.0, 0.0)).unwrap();
    let mapped = host.add(host.cube_on(0.0, 0.0).method(Method::SceneMap));
    let tiled = [(-2.0, 1.0), (2.0, 2.0)]
        .map(|(z, priority)| host.add(host.cube_on(1.0, z).priority(priority)));
    host.shadows.remove_caster(gap).unwrap();

    let (cmd, frame) = (host.begin(), scene::frame().inspect(true));
    // SAFETY: the command buffer is recording outside a render pass, and is submitted.
    unsafe { host.shadows.record_compute(cmd, host.view, &frame) }.unwrap();
    let resources = host.shadows.resources(host.view).unwrap();
    let [tiles, matrices] = [resources.tiles, resources.matrices].map(|range| {
        gpu.buffer_set(range);
        gpu.copy(range)
    });
    // SAFETY: as above.
    unsafe { host.shadows.record_graphics(cmd, host.view) }.unwrap();
    gpu.submit();

    let tile_at = |caster: CasterId| caster.shader_id() * resources.tile_stride;
    for caster in [unseen, mapped] {
        assert_eq!(tiles.read::<[u16; 2]>(tile_at(caster) + 36), [0, 0]);
    }
    let (mut points, mut depths) = (Vec::new(), Vec::new());
    for caster in tiled {
        let [x, y, width, height] = tiles.read::<[u16; 4]>(tile_at(caster) + 32).map(f32::from);
        let texels_per_unit: f32 = tiles.read(tile_at(caster) + 40);
        let [rows @ .., rect]: [[f32; 4]; 4] =
            matrices.read(caster.shader_id() * resources.matrix_stride);
        let texel = |clip: f32| (clip + 1.0) * 0.5 * SIDE as f32;
        let project = |[a, b, c]: [f32; 3]| {
            let [u, v, depth] = rows.map(|row| row[0] * a + row[1] * b + row[2] * c + row[3]);
            [texel(u), texel(v), depth]
        };
        // The rectangle is the tile's, with or without its border.
        for (found, wanted) in rect.map(texel).into_iter().zip([x, y, x + width, y + height]) {
            assert!((found - wanted).abs() < 1.1, "{rect:?} is not the tile at {x}, {y}");
        }
        for [u, v, _] in CORNERS.map(project) {
            assert!(
                u > x && u < x + width && v > y && v < y + height,
                "a corner is at {u}, {v}, outside {width} by {height} at {x}, {y}"
            );
        }
        // The model's z lies across the light.
        let (from, to) = (project([0.0; 3]), project([0.0, 0.0, 1.0]));
        assert!(((to[0] - from[0]).hypot(to[1] - from[1]) / texels_per_unit - 1.0).abs() < 0.01);

        let [u, v, depth] = project([0.0, 0.5, 0.0]);
        points.extend(
            [[u, v], [x + 0.5, y + 0.5], [x + width - 0.5, y + height - 0.5]]
                .map(|[u, v]| [u / SIDE as f32, v / SIDE as f32, 0.0, 0.0]),
        );
        depths.extend([depth, 1.0, 1.0]);
    }
    gpu.begin();
    for (found, wanted) in
        sample(host, resources.atlas, Format::D16_UNORM, &points).into_iter().zip(depths)
    {
        assert!((found - wanted).abs() < 0.05, "the atlas holds {found}, not {wanted}");
    }

    host.stats();
    for caster in tiled {
        let CasterReport { tile, texel_size, .. } = report(host, caster);
        let vk::Rect2D { offset, extent } = tile.unwrap();
        let reported = [offset.x as u32, offset.y as u32, extent.width, extent.height];
        assert_eq!(tiles.read::<[u16; 4]>(tile_at(caster) + 32).map(u32::from), reported);
        assert!((tiles.read::<f32>(tile_at(caster) + 40) * texel_size - 1.0).abs() < 0.01);
    }
}

pub fn draws_and_instances(host: &mut Host) {
    use Technique::*;
    let gpu = host.gpu;
    let [unseen, first, second] = [500.0, -2.0, 2.0].map(|z| host.add(host.cube_on(1.0, z)));
    let highest = [unseen, first, second].map(CasterId::shader_id).into_iter().max().unwrap();
    let seen = BTreeSet::from([first.shader_id(), second.shader_id()]);
    let cases =
        [PerObject, Uniform, Lispsm, Psm, Cascades, Projector, Planar].map(|it| (it, false));
    for (technique, self_shadow) in cases.into_iter().chain([(PerObject, true)]) {
        host.configure(|settings| settings.technique = technique);
        host.shadows.set_self_shadow(first, self_shadow).unwrap();
        let cmd = host.begin();
        // SAFETY: the command buffer is recording outside a render pass, and is submitted.
        unsafe { host.shadows.record_compute(cmd, host.view, &scene::frame()) }.unwrap();
        let resources = host.shadows.resources(host.view).unwrap();
        // The layers refuse a use that a buffer was not made for.
        let [draws, instances] = [resources.draws, resources.instances].map(|range| {
            gpu.buffer_set(range);
            gpu.copy(range)
        });
        // SAFETY: as above, and the buffer lasts for the frame.
        unsafe {
            gpu.device.cmd_bind_vertex_buffers(
                cmd,
                0,
                &[resources.instances.buffer],
                &[resources.instances.offset],
            )
        };
        gpu.submit();

        let (mut listed, mut triangles) = (BTreeSet::new(), 0);
        for index in 0..resources.draw_count {
            let draw: vk::DrawIndexedIndirectCommand = draws.read(index * 20);
            let own = (0..draw.instance_count)
                .map(|at| (draw.first_instance + at) * resources.instance_stride);
            listed.extend(own.map(|offset| instances.read::<u32>(offset)));
            triangles += u64::from(draw.index_count / 3 * draw.instance_count);
        }
        let self_shadows = listed.split_off(&(highest + 1)).len();
        assert_eq!((&listed, self_shadows), (&seen, usize::from(self_shadow)), "{technique:?}");
        let stats = host.stats();
        assert_eq!(
            (stats.triangles_drawn, stats.self_tiles),
            (triangles, u32::from(self_shadow)),
            "{technique:?}"
        );
    }
}

/// Each map is in its stated format and layout, and holds both a caster and empty texels.
pub fn maps(host: &mut Host) {
    host.add(host.cube_on(-1.0, -2.0));
    host.add(host.cube_on(2.0, 2.0));
    let points: Vec<_> =
        (0..1024).map(|at| [(at % 32) as f32 / 32.0, (at / 32) as f32 / 32.0, 0.0, 0.0]).collect();
    for technique in [Technique::Cascades, Technique::Projector] {
        host.configure(|settings| (settings.technique, settings.cascades) = (technique, 1));
        host.record(&scene::frame());
        let resources = host.shadows.resources(host.view).unwrap();
        assert_eq!(resources.atlas, vk::Image::null());
        let texels = match technique {
            Technique::Cascades => sample(host, resources.scene_map, Format::D16_UNORM, &points),
            _ => sample(host, resources.projector, Format::R8_UNORM, &points),
        };
        assert!(texels.iter().any(|&texel| texel != texels[0]), "{technique:?} drew nothing");
    }
}
