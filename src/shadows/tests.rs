//! What only the inside of a frame shows. `tests/` holds the rest.

use antumbra_stage::{Gpu, Image, ImageDesc};
use ash::vk;
use glam::Mat4;

use super::Shadows;
use crate::gpu::{Measures, Recorder, Scratch, reflection};
use crate::*;

fn shadows(gpu: &Gpu) -> Shadows {
    let context =
        Context::new(gpu.instance(), gpu.physical_device(), gpu.device(), gpu.queue_family());
    // SAFETY: the device has the features, and outlives the result.
    unsafe { Shadows::new(&context, DefaultAllocator::new(&context).unwrap(), Config::default()) }
        .unwrap()
}

/// In this build, writing a descriptor set holds it to its shader.
#[test]
fn every_pass_binds_what_its_shader_declares() {
    let gpu = Gpu::for_tests();
    let mut shadows = shadows(&gpu);
    let triangle = MeshDesc::new(&[[0.0, 0.0, 0.5], [1.0, 0.0, 0.5], [0.0, 1.0, 0.5]], &[0, 1, 2]);
    let mesh = shadows.add_mesh(&triangle).unwrap();
    for method in [Method::Tile, Method::SceneMap, Method::Projector, Method::Planar] {
        shadows.add_caster(&CasterDesc::new(mesh).method(method).self_shadow(true)).unwrap();
    }
    let view = shadows
        .add_view(&Settings { atlas_size: 64, map_size: 64, ..Settings::default() })
        .unwrap();
    let (format, usage) = (vk::Format::R32_SFLOAT, vk::ImageUsageFlags::SAMPLED);
    let image = |usage| Image::new(&gpu, "host", ImageDesc::new([8, 8], format, usage)).unwrap();
    let (depth, target) = (image(usage), image(vk::ImageUsageFlags::COLOR_ATTACHMENT));
    let depth_buffer = HostImage::new(depth.view(), vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL);
    let identity = Mat4::IDENTITY.to_cols_array_2d();
    let camera = Camera::new(identity, identity, [8, 8], DepthDirection::Forward);
    let frame = Frame::new(camera, Light::sun([0.1, -1.0, 0.2])).depth_buffer(depth_buffer);
    let mut commands = antumbra_stage::Commands::new(&gpu, "bindings").unwrap();
    // SAFETY: the buffer is recording, and is never submitted.
    unsafe {
        let cmd = commands.begin().unwrap();
        shadows.begin_frame(0, None).unwrap();
        shadows.record(cmd, view, &frame).unwrap();
        shadows
            .record_mask(cmd, view, &MaskPass::new(depth_buffer, format, target.view(), format))
            .unwrap();
    }
    // These two have no set of their own.
    let has_set = |name: &&String| !name.contains(".discard.") && *name != "lookup/mask.vert";
    let shaders =
        reflection::SHADERS.keys().filter(|name| !name.ends_with(".frag")).filter(has_set);
    let checked = reflection::CHECKED.lock().unwrap();
    assert_eq!(
        shaders.filter(|name| !checked.contains(&name.as_str())).collect::<Vec<_>>(),
        [""; 0]
    );
}

#[test]
fn any_number_of_passes_is_timed() {
    let gpu = Gpu::for_tests();
    let (mut shadows, mut scratch, mut measures) =
        (shadows(&gpu), Scratch::default(), Measures::default());
    let Shadows { device, kernels, .. } = &mut shadows;
    gpu.submit_and_wait(|cmd| {
        // SAFETY: the buffer is recording, outside a render pass.
        let mut rec = unsafe { Recorder::new(device, cmd, &mut scratch, kernels, &mut measures) };
        (0..300).for_each(|_| rec.pass("empty", |_| ()));
    })
    .unwrap();
    assert_eq!(measures.timer.read(device).len(), 300);
}
