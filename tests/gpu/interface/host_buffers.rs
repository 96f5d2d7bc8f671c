//! Meshes, matrices and textures that stay in the host's hands.

use antumbra::{
    Aabb, CasterDesc, CasterId, HostCluster, HostImage, HostIndices, HostLevel, HostMatrices,
    HostMeshDesc, HostStream, MatrixLayout, MeshDesc, MeshId, Method, Reason, Technique,
    TextureDesc, Verdict,
};
use antumbra_stage::{Access, Buffer};
use ash::vk::{self, BufferUsageFlags as Usage, Format, IndexType};
use bytemuck::Pod;
use glam::{Mat4, Vec3, vec3};

use super::kept::{automatic, drawn_for};
use super::support::{
    Host, Kernel, Points, World, assert_fails, block, cube, error_of, ground, image_of, matrix,
};

const CUBE: Aabb = Aabb { min: [-0.5; 3], max: [0.5; 3] };
const WHOLE: HostLevel =
    HostLevel { first_index: 0, index_count: 36, vertex_offset: 0, error: 0.0 };

/// A buffer with each record at `offset + stride * index`, and NaNs all around them.
fn spread<T: Pod>(host: &Host, records: &[T], offset: usize, stride: usize) -> Buffer {
    let mut bytes = vec![0xff; offset + stride * records.len()];
    for (record, room) in records.iter().zip(bytes[offset..].chunks_mut(stride)) {
        room[..size_of::<T>()].copy_from_slice(bytemuck::bytes_of(record));
    }
    let usage = Usage::VERTEX_BUFFER | Usage::INDEX_BUFFER | Usage::STORAGE_BUFFER;
    Buffer::with_data(&host.gpu, "host's own", &bytes, usage).unwrap()
}

fn stream(buffer: &Buffer, offset: u64, stride: u32, format: Format) -> HostStream {
    HostStream { buffer: buffer.handle(), offset, stride, format }
}

/// Indices in a buffer of their own, after some bytes of something else.
fn index_buffer(host: &Host, indices: &[u32], index_type: IndexType) -> (Buffer, HostIndices) {
    let short: Vec<_> = indices.iter().map(|&index| index as u16).collect();
    let (buffer, offset) = match index_type {
        IndexType::UINT16 => (spread(host, &short, 6, 2), 6),
        _ => (spread(host, indices, 12, 4), 12),
    };
    let indices = HostIndices { buffer: buffer.handle(), offset, index_type };
    (buffer, indices)
}

fn add_mesh(host: &mut Host, desc: &HostMeshDesc<'_>) -> MeshId {
    // SAFETY: the tests' levels lie within their buffers, which outlive the frames that draw them.
    unsafe { host.shadows.add_host_mesh(desc) }.unwrap()
}

fn add_caster(host: &mut Host, mesh: MeshId, place: Mat4) -> CasterId {
    host.shadows.add_caster(&CasterDesc::new(mesh).transform(matrix(place))).unwrap()
}

#[test]
fn host_meshes_cast_from_any_stride_offset_index_width_and_level() {
    let (mut host, world) = (Host::new(), World::usual());
    let (positions, indices) = cube();
    let (_wide, wide) = index_buffer(&host, &indices, IndexType::UINT32);
    let (_short, short) = index_buffer(&host, &[&[0; 9], &indices[..]].concat(), IndexType::UINT16);
    // The third mesh's coarse level is half its size, so that the shadow shows which was drawn.
    let both = [positions, positions.map(|corner| corner.map(|at| at / 2.0))].concat();
    let packed = positions.map(|[x, y, z]| [x, y, z, 0.0].map(|at| (at * 32_767.0) as i16));
    let buffers = [
        spread(&host, &positions, 20, 44),
        spread(&host, &packed, 2, 10),
        spread(&host, &both, 0, 12),
    ];
    let floats = Format::R32G32B32_SFLOAT;
    let streams = [
        stream(&buffers[0], 20, 44, floats),
        stream(&buffers[1], 2, 10, Format::R16G16B16A16_SNORM),
        stream(&buffers[2], 0, 12, floats),
    ];
    let later = HostLevel { first_index: 9, ..WHOLE };
    let levels = [later, HostLevel { vertex_offset: 8, error: 0.03, ..later }];
    let descs = [
        HostMeshDesc::new(streams[0], wide, &[WHOLE], CUBE),
        HostMeshDesc::new(streams[1], short, &levels[..1], CUBE),
        HostMeshDesc::new(streams[2], short, &levels, CUBE),
    ];
    let meshes = descs.map(|desc| add_mesh(&mut host, &desc));
    let casters = [0, 1, 2].map(|at| add_caster(&mut host, meshes[at], world.boxes[at]));
    host.assert_shadows(&world.boxes);
    assert_eq!(host.report(casters[2]).level, 0);

    host.configure(|settings| settings.mesh_error = 4.0);
    let halved = world.boxes[2] * Mat4::from_scale(Vec3::splat(0.5));
    host.assert_shadows(&[world.boxes[0], world.boxes[1], halved]);
    assert_eq!(host.report(casters[2]).level, 1);
}

#[test]
fn a_host_mesh_is_skinned_by_the_library_or_by_the_hosts_own_pass() {
    let (mut host, world) = (Host::new(), World::usual());
    let (positions, indices) = cube();
    // Two cubes in one mesh. The second's joint is out of range, and stands for the last.
    let vertex = |at: usize| {
        let [x, y, z] = positions[at % 8].map(f32::to_bits);
        let joints = if at < 8 { [9, 0, 0, 9] } else { [9, 200, 1, 9] };
        [x, y, z, u32::from_ne_bytes(joints), u32::from_ne_bytes([0, 100, 50, 0])]
    };
    let vertices = spread(&host, &(0..16).map(vertex).collect::<Vec<_>>(), 0, 32);
    let twice: Vec<_> = indices.iter().copied().chain(indices.iter().map(|at| at + 8)).collect();
    let (_buffer, indices) = index_buffer(&host, &twice, IndexType::UINT16);
    let of = |offset, format| stream(&vertices, offset, 32, format);
    let levels = [HostLevel { index_count: 72, ..WHOLE }];
    let desc = HostMeshDesc::new(of(0, Format::R32G32B32_SFLOAT), indices, &levels, CUBE).skin(
        of(12, Format::R8G8B8A8_UINT),
        of(16, Format::R8G8B8A8_UNORM),
        2,
    );
    let pose = host.shadows.add_pose(2, 0).unwrap();
    host.shadows.set_pose(pose, &[matrix(world.boxes[0]), matrix(world.boxes[1])]).unwrap();
    for desc in [desc, desc.joint_bounds(&[Some(CUBE); 2])] {
        let mesh = add_mesh(&mut host, &desc);
        let caster = host.shadows.add_caster(&CasterDesc::new(mesh).pose(pose)).unwrap();
        host.assert_shadows(&world.boxes[..2]);
        host.remove(&[caster]);
        host.shadows.remove_mesh(mesh).unwrap();
    }

    // A buffer for each frame, which a compute pass fills just before the library reads it.
    let skinning = Kernel::new(&host.gpu, &host.shadows, Kernel::SHIFT);
    let buffers = [(); 3].map(|()| Points::new(&host.gpu, &positions.map(Vec3::from)));
    let skinned = stream(&buffers[0].buffer, 0, 16, Format::R32G32B32_SFLOAT);
    let every_pose = Aabb::new([-3.0, 0.0, -1.0], [3.0, 3.0, 1.0]);
    let mesh = add_mesh(&mut host, &HostMeshDesc::new(skinned, indices, &[WHOLE], every_pose));
    add_caster(&mut host, mesh, Mat4::IDENTITY);
    for (pair, shift) in buffers.windows(2).zip([vec3(-2.0, 1.0, 0.0), vec3(2.0, 2.0, 0.0)]) {
        let world = World::of(&[Mat4::from_translation(shift)]);
        let points = Points::new(&host.gpu, &ground());
        // SAFETY: the buffers are alike, and everything outlives the wait.
        host.submit(|host, cmd| unsafe {
            host.shadows.replace_buffer(pair[0].buffer.handle(), pair[1].buffer.handle()).unwrap();
            skinning.record(cmd, &pair[1], None, shift);
            host.gpu.barrier(cmd, Access::ANY, Access::ANY);
            let set = host.shadows.record(cmd, host.view, &world.frame()).unwrap();
            host.probe.record(cmd, &points, Some(set), Vec3::Y);
        });
        host.next_frame();
        assert!(error_of(&world.truth(&ground()), &points.firsts()) < 0.05);
    }
}

#[test]
fn a_host_mesh_is_kept_only_if_it_is_still_and_is_drawn_again_when_the_host_says_so() {
    let (mut host, world) = (automatic(), World::usual());
    host.configure(|settings| settings.map_size = 1024);
    let (positions, indices) = cube();
    let mut vertices = Points::new(&host.gpu, &positions.map(Vec3::from));
    let (_buffer, indices) = index_buffer(&host, &indices, IndexType::UINT32);
    let corners = stream(&vertices.buffer, 0, 16, Format::R32G32B32_SFLOAT);
    let desc = HostMeshDesc::new(corners, indices, &[WHOLE], CUBE);
    let [volatile, still] = [desc, desc.still(true)].map(|desc| add_mesh(&mut host, &desc));
    let boxes = [world.boxes[0], block(0.0, -4.0, vec3(5.0, 1.0, 1.0)), world.boxes[1]];
    let casters = [(volatile, 0), (volatile, 1), (still, 2)]
        .map(|(mesh, at)| add_caster(&mut host, mesh, boxes[at]));
    drawn_for(&mut host, &boxes);
    assert_eq!(drawn_for(&mut host, &boxes), 0);
    let why = casters.map(|caster| (host.report(caster).method, host.report(caster).reason));
    let host_content = [Method::Tile, Method::SceneMap].map(|method| (method, Reason::HostContent));
    assert_eq!(why, [host_content[0], host_content[1], (Method::Pages, Reason::Still)]);

    // In the pages, what is not still is drawn in every frame.
    host.shadows.set_method(casters[0], Method::Pages).unwrap();
    drawn_for(&mut host, &boxes);
    let narrow = Mat4::from_scale(vec3(0.5, 1.0, 1.0));
    vertices.buffer.write(&positions.map(|corner| narrow * Vec3::from(corner).extend(1.0)));
    host.shadows.mesh_changed(still).unwrap();
    drawn_for(&mut host, &boxes.map(|place| place * narrow));
    assert_ne!(drawn_for(&mut host, &boxes.map(|place| place * narrow)), 0);
}

#[test]
fn a_large_still_host_mesh_needs_clusters_and_a_page_then_draws_only_those_over_it() {
    let mut host = automatic();
    let place = |at: u16| {
        block(f32::from(at % 15) * 0.8 - 5.6, f32::from(at / 15) * 0.8 - 5.6, Vec3::splat(0.4))
    };
    let (boxes, (corners, indices)) = ((0..225).map(place).collect::<Vec<_>>(), cube());
    let positions: Vec<_> = boxes
        .iter()
        .flat_map(|place| corners.map(|at| place.transform_point3(at.into())))
        .collect();
    let indices: Vec<_> =
        (0..225).flat_map(|at| indices.iter().map(move |index| 8 * at + index)).collect();
    let vertices = spread(&host, &positions, 0, 12);
    let (_buffer, indices) = index_buffer(&host, &indices, IndexType::UINT16);
    let levels = [HostLevel { index_count: 225 * 36, ..WHOLE }];
    let corners = stream(&vertices, 0, 12, Format::R32G32B32_SFLOAT);
    let desc =
        HostMeshDesc::new(corners, indices, &levels, Aabb::new([-6.0, 0.0, -6.0], [6.0, 0.4, 6.0]))
            .still(true);
    let cluster = |corners: &[Vec3]| HostCluster {
        index_count: 36,
        bounds: Aabb::new(corners[0], corners[7]),
    };
    let clusters: Vec<_> = positions.chunks(8).map(cluster).collect();

    let mesh = add_mesh(&mut host, &desc);
    let whole = add_caster(&mut host, mesh, Mat4::IDENTITY);
    host.compute(&World::usual().frame());
    assert_eq!(host.report(whole).method, Method::SceneMap);
    host.remove(&[whole]);
    let mesh = add_mesh(&mut host, &desc.clusters(&clusters));
    let cut = add_caster(&mut host, mesh, Mat4::IDENTITY);
    let pages = drawn_for(&mut host, &boxes);
    assert_eq!((host.report(cut).method, host.report(cut).reason), (Method::Pages, Reason::Large));
    assert!(pages > 50 && host.stats().triangles_drawn < 8 * 225 * 12, "{:?}", host.stats());

    // SAFETY: none is added.
    let mut add =
        |clusters: &[HostCluster]| unsafe { host.shadows.add_host_mesh(&desc.clusters(clusters)) };
    assert_fails!(add(&clusters[1..]), InvalidInput, "leave out the last 36 indices of level 0");
    assert_fails!(
        add(&[&clusters[..], &clusters[..1]].concat()),
        InvalidInput,
        "more indices than"
    );
    assert_fails!(
        add(&[HostCluster { index_count: 4, ..clusters[0] }]),
        InvalidInput,
        "cluster 0 has 4"
    );
    let inverted = HostCluster { bounds: Aabb::new(Vec3::ONE, Vec3::ZERO), ..clusters[0] };
    assert_fails!(add(&[inverted]), InvalidInput, "a cluster's bounds");
}

/// Matrices in the middle of larger records, from an offset that no descriptor could start at.
fn host_matrices(host: &Host, matrices: &[Mat4], layout: MatrixLayout) -> (Buffer, HostMatrices) {
    let rows = |matrix: &Mat4| [0, 1, 2].map(|row| matrix.row(row).to_array());
    let buffer = match layout {
        MatrixLayout::Columns4x4 => spread(host, matrices, 272, 80),
        _ => spread(host, &matrices.iter().map(rows).collect::<Vec<_>>(), 272, 80),
    };
    let named = HostMatrices::new(buffer.handle(), 272, matrices.len() as u32, layout).stride(80);
    (buffer, named)
}

#[test]
fn a_nan_or_a_huge_value_in_the_hosts_matrices_loses_that_caster_alone() {
    let (mut host, world) = (Host::new(), World::usual());
    let (positions, indices) = cube();
    let desc = MeshDesc::new(&positions, &indices).skin(&[1; 8], &[1.0; 8]);
    let skinned = host.shadows.add_mesh(&desc).unwrap();
    let spoilt = |value: f32, at: usize| {
        let mut values = block(0.0, -4.0, Vec3::splat(2.0)).to_cols_array();
        values[at] = value;
        Mat4::from_cols_array(&values)
    };
    let bad = [spoilt(f32::NAN, 0), spoilt(f32::INFINITY, 13), spoilt(-1e30, 6), spoilt(2e10, 12)];
    let matrices = [&[Mat4::IDENTITY], &world.boxes[..], &bad].concat();

    // The first box by its transform, the second by its joint, and the third by the library's joint.
    let by_transform = |host: &mut Host, index| {
        host.shadows.add_caster(&CasterDesc::new(host.cube).host_transform(index)).unwrap()
    };
    let by_joint = |host: &mut Host, index: u32, bounds: Option<Aabb>| {
        let pose = host.shadows.add_host_pose(index - 1, 2, 0).unwrap();
        let desc = CasterDesc::new(skinned).pose(pose).host_transform(0);
        host.shadows.add_caster(&bounds.into_iter().fold(desc, CasterDesc::bounds)).unwrap()
    };
    by_transform(&mut host, 1);
    by_joint(&mut host, 2, None);
    let pose = host.shadows.add_pose(2, 0).unwrap();
    host.shadows.set_pose(pose, &[matrix(world.boxes[2]); 2]).unwrap();
    host.shadows.add_caster(&CasterDesc::new(skinned).pose(pose)).unwrap();
    // The last is past the end of the buffer.
    let mut lost = Vec::new();
    for index in 4..=matrices.len() as u32 {
        lost.push(by_transform(&mut host, index));
        lost.extend([None, Some(CUBE)].map(|bounds| by_joint(&mut host, index, bounds)));
    }

    use MatrixLayout::*;
    for (layouts, technique) in [
        ([Columns4x4, Rows3x4], Technique::PerObject),
        ([Rows3x4, Columns4x4], Technique::Lispsm),
        ([Columns4x4, Columns4x4], Technique::Pages),
        ([Rows3x4, Rows3x4], Technique::Projector),
    ] {
        let [transforms, joints] = layouts.map(|layout| host_matrices(&host, &matrices, layout));
        // SAFETY: the buffers outlive the frame, and the next names others.
        unsafe {
            host.shadows.set_host_transforms(Some(transforms.1)).unwrap();
            host.shadows.set_host_joints(Some(joints.1)).unwrap();
        }
        host.configure(|settings| settings.technique = technique);
        host.assert_shadows(&world.boxes);
        assert_eq!(host.stats().invalid as usize, lost.len());
        assert!(lost.iter().all(|&caster| host.report(caster).verdict == Verdict::Invalid));
    }

    // SAFETY: neither names a buffer.
    unsafe { host.shadows.set_host_transforms(None).and(host.shadows.set_host_joints(None)) }
        .unwrap();
    host.shadows.set_method(lost[0], Method::Off).unwrap();
    host.assert_shadows(&world.boxes[2..]);
    assert_eq!(host.stats().invalid as usize, lost.len() + 1);
}

/// A level square from -½ to ½, with the whole texture across it.
pub const SQUARE: (&[[f32; 3]], &[u32], &[[f32; 2]]) = (
    &[[-0.5, 0.0, -0.5], [0.5, 0.0, -0.5], [-0.5, 0.0, 0.5], [0.5, 0.0, 0.5]],
    &[0, 1, 2, 2, 1, 3],
    &[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]],
);

/// The half of a placed [`SQUARE`] where u is above ½, as a thin box.
pub fn right_half(place: Mat4) -> Mat4 {
    place * block(0.25, 0.0, vec3(0.5, 1e-3, 1.0))
}

#[test]
fn a_hosts_texture_cuts_the_same_holes_as_the_librarys() {
    let mut host = Host::new();
    let (gpu, (positions, indices, uvs)) = (host.gpu.clone(), SQUARE);
    let texels = [[255u8, 255, 255, 0], [0, 0, 0, 255]];
    let image = image_of(&gpu, [2, 1], Format::R8G8B8A8_UNORM, &texels, Access::SAMPLED);
    // SAFETY: the sampler is new. It and the image outlive every frame.
    let (_sampler, hosts) = unsafe {
        let sampler = gpu.device().create_sampler(&Default::default(), None).unwrap();
        let named = HostImage::new(image.view(), Access::SAMPLED.layout);
        let texture = host.shadows.add_host_texture(named, sampler).unwrap();
        (gpu.own("sampler", sampler, ash::Device::destroy_sampler), texture)
    };
    let clamped = [vk::SamplerAddressMode::CLAMP_TO_EDGE; 2];
    let own = host.shadows.add_texture(&TextureDesc::new(2, 1, &[0, 255]).wrap(clamped)).unwrap();

    let buffers = [spread(&host, positions, 0, 12), spread(&host, uvs, 4, 24)];
    let (_buffer, host_indices) = index_buffer(&host, indices, IndexType::UINT32);
    let levels = [HostLevel { index_count: 6, ..WHOLE }];
    let corners = stream(&buffers[0], 0, 12, Format::R32G32B32_SFLOAT);
    let host_mesh = HostMeshDesc::new(corners, host_indices, &levels, CUBE).cutout(
        stream(&buffers[1], 4, 24, Format::R32G32_SFLOAT),
        own,
        0.5,
    );
    let own_mesh = MeshDesc::new(positions, indices).cutout(uvs, hosts, 0.5);
    let meshes = [add_mesh(&mut host, &host_mesh), host.shadows.add_mesh(&own_mesh).unwrap()];
    let places = [-3.0, 1.5].map(|x| block(x, 0.0, Vec3::splat(3.5)));
    for (mesh, place) in meshes.into_iter().zip(places) {
        add_caster(&mut host, mesh, place);
    }
    for technique in
        [Technique::PerObject, Technique::Lispsm, Technique::Pages, Technique::Projector]
    {
        host.configure(|settings| settings.technique = technique);
        host.assert_shadows(&places.map(right_half));
    }
}
