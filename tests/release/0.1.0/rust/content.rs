//! Each way to describe a caster.

use antumbra::ash::vk::{self, Format};
use antumbra::{
    Aabb, CasterDesc, Error, HookDesc, HostImage, HostIndices, HostLevel, HostMatrices,
    HostMeshDesc, HostStream, MatrixLayout, MeshDesc, Part, Settings, Technique, TextureDesc,
};

use crate::gpu::{Buffer, COLOR, READ};
use crate::host::Host;
use crate::scene::{CORNERS, CUBE_BOUNDS, TRIANGLES, casting_on, patch, translation};

/// u runs along z.
fn uvs() -> [[f32; 2]; 8] {
    CORNERS.map(|[_, _, z]| [0.5 + 0.5 * z, 0.5])
}

fn stream(buffer: Buffer, stride: u32, format: Format) -> HostStream {
    HostStream { buffer: buffer.handle, offset: 0, stride, format }
}

pub fn copied(host: &mut Host) {
    // A body that a morph target and a joint each move by 1 along x, and a part that follows a joint.
    let (targets, uvs): ([&[[f32; 3]]; 1], _) = ([&[[2.0, 0.0, 0.0]; 8]], uvs());
    let body = MeshDesc::new(&CORNERS, &TRIANGLES).skin(&[0; 8], &[1.0; 8]).morph_targets(&targets);
    let body = host.shadows.add_mesh(&body).unwrap();
    let pose = host.shadows.add_pose(2, 2).unwrap();
    let parts = [Part::new(body).first_weight(1), Part::new(host.cube).first_joint(1)];
    host.add(
        CasterDesc::from_parts(&parts).pose(pose).transform(casting_on(-2.0, -3.0)).priority(1.5),
    );
    let joints = [[1.0, 0.0, 0.0], [0.0, 0.0, 2.0]].map(translation);
    host.shadows.set_pose(pose, &joints).unwrap();
    host.shadows.set_morph_weights(pose, &[0.0, 0.5]).unwrap();

    let alpha = TextureDesc::new(2, 1, &[0, 255]).wrap([vk::SamplerAddressMode::CLAMP_TO_EDGE; 2]);
    let alpha = host.shadows.add_texture(&alpha).unwrap();
    let leaves = host
        .shadows
        .add_mesh(&MeshDesc::new(&CORNERS, &TRIANGLES).cutout(&uvs, alpha, 0.5))
        .unwrap();
    let half = host.add(CasterDesc::new(leaves).transform(casting_on(2.0, 2.0)));
    host.expect(
        "a pose and a cut-out",
        &[patch(0.0, -3.0), patch(-2.0, -1.0), [2.0, 2.25, 1.0, 0.25]],
    );

    host.shadows.set_poses(&[pose], &[joints[1], joints[0]]).unwrap();
    host.shadows.set_caster(half, &host.cube_on(2.0, 2.0)).unwrap();
    host.shadows.set_transforms(&[half], &[casting_on(2.0, 3.0)]).unwrap();
    host.expect("changed content", &[patch(-1.0, -1.0), patch(-1.0, -3.0), patch(2.0, 3.0)]);

    host.clear();
    [body, leaves].into_iter().for_each(|mesh| host.shadows.remove_mesh(mesh).unwrap());
    host.shadows.remove_pose(pose).unwrap();
    host.shadows.remove_texture(alpha).unwrap();
    host.expect("no casters", &[]);
}

/// The library is never told when these change, and must follow them all the same.
pub fn in_the_hosts_buffers(host: &mut Host) {
    let gpu = host.gpu;
    let (stale, vertices) = (gpu.buffer(&[[0.0_f32; 3]; 8]), gpu.buffer(&CORNERS));
    let positions = stream(stale, 12, Format::R32G32B32_SFLOAT);
    let indices = gpu.buffer(&TRIANGLES.map(|index| index as u16));
    let indices =
        HostIndices { buffer: indices.handle, offset: 0, index_type: vk::IndexType::UINT16 };
    let levels = [HostLevel { first_index: 0, index_count: 36, vertex_offset: 0, error: 0.0 }];
    let cube =
        || HostMeshDesc::new(positions, indices, &levels, CUBE_BOUNDS).name("the host's cube");
    let joints = stream(gpu.buffer(&[[0_u8; 4]; 8]), 4, Format::R8G8B8A8_UINT);
    let weights = stream(gpu.buffer(&[[255_u8, 0, 0, 0]; 8]), 4, Format::R8G8B8A8_UNORM);
    let uvs = stream(gpu.buffer(&uvs()), 8, Format::R32G32_SFLOAT);
    let faint = gpu.filled_image(COLOR, vk::ClearColorValue { float32: [0.0, 0.0, 0.0, 0.4] });
    let transforms = gpu.buffer(&[casting_on(9.0, 9.0), casting_on(-2.0, -3.0)]);
    let rows = gpu
        .buffer(&[[0.0_f32; 16], [1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1., 1., 9., 9., 9., 9.]]);

    // SAFETY: each buffer holds what is said of it, the CPU has written it, and all last until exit.
    let (skinned, cut) = unsafe {
        let sampler = gpu.device.create_sampler(&Default::default(), None).unwrap();
        gpu.at_exit(move |device| device.destroy_sampler(sampler, None));
        let shadows = &mut host.shadows;
        let faint = shadows.add_host_texture(HostImage::new(faint.view, READ), sampler).unwrap();
        let skinned = shadows
            .add_host_mesh(&cube().skin(joints, weights, 1).joint_bounds(&[Some(CUBE_BOUNDS)]))
            .unwrap();
        let cut = [0.3, 0.5]
            .map(|cutoff| shadows.add_host_mesh(&cube().cutout(uvs, faint, cutoff)).unwrap());
        shadows.replace_buffer(stale.handle, vertices.handle).unwrap();
        shadows
            .set_host_transforms(Some(HostMatrices::new(
                transforms.handle,
                0,
                2,
                MatrixLayout::Columns4x4,
            )))
            .unwrap();
        shadows
            .set_host_joints(Some(
                HostMatrices::new(rows.handle, 0, 2, MatrixLayout::Rows3x4).stride(64),
            ))
            .unwrap();
        (skinned, cut)
    };
    let pose = host.shadows.add_host_pose(1, 1, 0).unwrap();
    host.add(CasterDesc::new(skinned).pose(pose).host_transform(1));
    host.add(CasterDesc::new(cut[0]).transform(casting_on(2.0, 0.0)));
    host.add(CasterDesc::new(cut[1]).transform(casting_on(2.0, 2.0)));

    // With no size counted as small, `Auto` treats them as scenery, which it might want to keep.
    for technique in [Technique::PerObject, Technique::Auto] {
        host.configure(|settings| (settings.technique, settings.large_caster) = (technique, 0.0));
        for (x, depth) in [(-2.0, 1.0), (-1.0, 1.0), (-1.0, 0.5)] {
            transforms.write(64, casting_on(x, -3.0));
            vertices.write(0, CORNERS.map(|[x, y, z]| [x, y, z * depth]));
            host.expect(
                "the host's buffers",
                &[[x, -2.0, 1.0, 0.5 * depth], [2.0, 0.0, 1.0, 0.5 * depth]],
            );
        }
    }
    host.clear();
    // SAFETY: no buffer is given.
    unsafe { host.shadows.set_host_transforms(None).and(host.shadows.set_host_joints(None)) }
        .unwrap();
}

const DEFORM: &str = "
    layout(set = ANTUMBRA_HOOK_SET, binding = 0) readonly buffer Shifts { vec4 shifts[]; };
    vec3 antumbra_deform(AntumbraVertex vertex) {
        vec2 uv = vertex.uv;
        uint caster = vertex.caster;
        return vertex.position + shifts[caster].xyz * (2.0 * uv.y);
    }";
const CUT: &str = "
    layout(set = ANTUMBRA_HOOK_SET, binding = 0) readonly buffer Shifts { vec4 shifts[]; };
    bool antumbra_casts(AntumbraFragment fragment) {
        vec2 uv = fragment.uv;
        uint caster = fragment.caster;
        return uv.x > shifts[caster].w;
    }";

pub fn hooks(host: &mut Host) {
    let (shifts, uvs) = (host.gpu.buffer(&[[0.0_f32; 4]; 1024]), uvs());
    let (layout, set) = host.gpu.buffer_set(shifts.range());
    // SAFETY: the code reads only its buffer, which has room for every caster's id and lasts until exit.
    let hook = unsafe {
        let hook = host
            .shadows
            .add_hook(&HookDesc::new("wind").deform(DEFORM).cut(CUT).set_layout(layout))
            .unwrap();
        host.shadows.set_hook_set(hook, set).unwrap();
        let nonsense = host.shadows.add_hook(&HookDesc::new("nonsense").cut("nonsense"));
        assert!(matches!(nonsense, Err(Error::Shader(_))), "{nonsense:?}");
        hook
    };
    let mesh =
        host.shadows.add_mesh(&MeshDesc::new(&CORNERS, &TRIANGLES).uvs(&uvs).hook(hook)).unwrap();
    let bounds = Aabb::new([-0.5, -0.5, -1.5], [0.5, 0.5, 1.5]);
    let [_, second] = [-2.0, 2.0]
        .map(|x| host.add(CasterDesc::new(mesh).bounds(bounds).transform(casting_on(x, 0.0))));
    for technique in [Technique::PerObject, Technique::Cascades, Technique::Auto] {
        host.configure(|settings| (settings.technique, settings.large_caster) = (technique, 0.0));
        for shift in [1.0_f32, -1.0] {
            shifts.write(second.shader_id() * 16, [0.0, 0.0, shift, 0.5]);
            host.expect("hooks", &[patch(-2.0, 0.0), [2.0, shift + 0.25, 1.0, 0.25]]);
        }
    }
    host.clear();
    host.shadows.remove_mesh(mesh).and_then(|()| host.shadows.remove_hook(hook)).unwrap();
}

pub fn errors(host: &mut Host) {
    host.add(host.cube_on(0.0, 0.0));
    let shadows = &mut host.shadows;
    assert!(matches!(
        shadows.add_mesh(&MeshDesc::new(&CORNERS, &[0, 1, 8])),
        Err(Error::InvalidInput(_))
    ));
    assert!(matches!(shadows.remove_mesh(host.cube), Err(Error::InvalidState(_))));
    assert!(matches!(shadows.add_pose(u32::MAX, 0), Err(Error::LimitExceeded(_))));
    let view = shadows.add_view(&Settings::default()).unwrap();
    shadows.remove_view(view).unwrap();
    assert!(matches!(shadows.remove_view(view), Err(Error::StaleHandle(_))));
    host.expect("after errors", &[patch(0.0, 0.0)]);
}
