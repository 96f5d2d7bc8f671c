//! A deferred renderer with reversed infinite depth, which changes no shader to get shadows.
//!
//! Antumbra draws from the host's own vertex and index buffers, reads the transforms that the host's
//! GPU writes, culls by the host's depth buffer, and fills a mask for the lighting pass.
//!
//! ```text
//! cargo run --example deferred -- --validate --output deferred.pgm
//! ```

#[path = "../common/mod.rs"]
mod common;
mod renderer;

use std::mem::offset_of;

use antumbra::{Aabb, Camera, CasterDesc, Config, Context, DefaultAllocator, DepthDirection};
use antumbra::{Frame, HostImage, HostIndices, HostLevel, HostMatrices, HostMeshDesc, Light};
use antumbra::{HostStream, MaskPass, MatrixLayout, NormalEncoding, Settings, Shadows};
use ash::vk::{self, AccessFlags2 as Access, PipelineStageFlags2 as Stage};
use common::*;
use glam::camera::rh::{proj::vulkan, view::look_at_mat4};
use glam::{Mat4, Vec3, vec3};
use renderer::{READ, Renderer, Vertex};

/// The ground, two cubes in view, and one far outside it.
const BOXES: u32 = 4;

fn main() -> Result {
    let options = Options::from_arguments()?;
    with_gpu(&options, |gpu| run(gpu, &options))
}

fn run(gpu: &Gpu, options: &Options) -> Result {
    let view_from_world = look_at_mat4(vec3(3.5, 8.0, 3.0), vec3(1.0, 0.0, 0.0), Vec3::Y);
    let clip_from_view = vulkan::perspective_infinite_reverse(0.8, 1.0, 0.1);
    let sun = vec3(1.0, -1.0, 0.0);
    let sight = Sight { clip_from_world: clip_from_view * view_from_world, viewport: FULL, sun };
    let [view_matrix, projection] = [view_from_world, clip_from_view].map(|m| m.to_cols_array_2d());
    let camera = Camera::new(view_matrix, projection, [SIZE, SIZE], DepthDirection::Reversed);

    let renderer = Renderer::new(gpu, BOXES)?;
    let (normals, mask) = (&renderer.geometry.color, &renderer.mask);
    let depth = renderer.geometry.depth.as_ref().ok_or("the geometry pass has no depth")?;
    let context = Context::new(&gpu.instance, gpu.physical_device, &gpu.device, gpu.queue_family)
        .draw_indirect_count(gpu.draw_indirect_count)
        .debug_utils(gpu.debug_utils);
    // SAFETY: the device has the requirements, and outlives the shadows.
    let mut shadows =
        unsafe { Shadows::new(&context, DefaultAllocator::new(&context)?, Config::default()) }?;
    let view = shadows.add_view(&Settings::default())?;
    add_casters(&mut shadows, &renderer)?;

    for number in 0..3_u64 {
        // SAFETY: `submit` has waited for the last frame, and submits this one. `cmd` is recording
        // outside a render pass, and the barriers are those that the library asks for.
        gpu.submit(|cmd| unsafe {
            shadows.begin_frame(number, number.checked_sub(1))?;
            simulate(gpu, cmd, &renderer, number as f32);
            renderer.draw_geometry(cmd, &sight)?;

            let readers = Stage::COMPUTE_SHADER | Stage::FRAGMENT_SHADER;
            let sampled = Use(readers, Access::SHADER_SAMPLED_READ);
            gpu.share(cmd, depth, READ, sampled);
            gpu.share(cmd, normals, READ, sampled);
            let depth_buffer = HostImage::new(depth.view, READ);
            let frame = Frame::new(camera, Light::sun(sun)).depth_buffer(depth_buffer);
            shadows.record(cmd, view, &frame)?;

            gpu.attach(cmd, mask);
            let pass = MaskPass::new(depth_buffer, depth.format, mask.view, mask.format)
                .normals(HostImage::new(normals.view, READ), NormalEncoding::Signed);
            shadows.record_mask(cmd, view, &pass)?;
            gpu.share(cmd, mask, READ, sampled);

            renderer.light(cmd, &sight)
        })?;
    }

    // At 45°, a cube's shadow is twice its length, and as far from it as its centre is high.
    let picture = Picture::read(gpu, &renderer.lighting.color, options)?;
    picture.expect_shadow(&sight, vec3(1.5, 0.0, -1.0), [Vec3::X, Vec3::Z * 0.5])?;
    picture.expect_shadow(&sight, vec3(2.0, 0.0, 1.0), [Vec3::X, Vec3::Z * 0.5])?;
    picture.expect(&sight, vec3(0.0, 2.0, -1.0), LIT)?;
    match shadows.stats(view)?.map(|stats| (stats.tiles, stats.culled)) {
        Some((2, 1)) => Ok(()),
        counts => Err(format!("the tiles and the culled casters number {counts:?}").into()),
    }
}

/// Tells the library where the host's geometry and transforms are. Nothing is copied.
fn add_casters(shadows: &mut Shadows, renderer: &Renderer<'_>) -> Result {
    let positions = HostStream {
        buffer: renderer.vertices.handle,
        offset: offset_of!(Vertex, position) as u64,
        stride: size_of::<Vertex>() as u32,
        format: vk::Format::R32G32B32_SFLOAT,
    };
    let indices = HostIndices {
        buffer: renderer.indices.handle,
        offset: 0,
        index_type: vk::IndexType::UINT16,
    };
    let levels = [HostLevel { first_index: 0, index_count: 36, vertex_offset: 0, error: 0.0 }];
    let cube = HostMeshDesc::new(positions, indices, &levels, Aabb::new([-0.5; 3], [0.5; 3]));
    // SAFETY: the buffers hold the whole cube, and outlive the shadows.
    let mesh = unsafe { shadows.add_host_mesh(&cube) }?;

    let matrices =
        HostMatrices::new(renderer.transforms.handle, 0, BOXES, MatrixLayout::Columns4x4);
    // SAFETY: the buffer holds that many, and `simulate` makes its writes visible.
    unsafe { shadows.set_host_transforms(Some(matrices)) }?;
    // Box 0 is the ground, which only receives.
    for index in 1..BOXES {
        shadows.add_caster(&CasterDesc::new(mesh).host_transform(index))?;
    }
    Ok(())
}

/// Stands in for a compute pass that moves a crowd: the library never sees these matrices on the CPU.
///
/// # Safety
/// `cmd` is recording, outside a render pass, and no earlier frame is in flight.
unsafe fn simulate(gpu: &Gpu, cmd: vk::CommandBuffer, renderer: &Renderer<'_>, time: f32) {
    let boxes: [Mat4; BOXES as usize] = [
        world_from_cube(vec3(0.0, -0.5, 0.0), vec3(20.0, 1.0, 20.0)),
        world_from_cube(vec3(time - 2.0, 1.5, -1.0), Vec3::ONE),
        world_from_cube(vec3(0.0, time, 1.0), Vec3::ONE),
        world_from_cube(vec3(0.0, 1.5, 50.0), Vec3::ONE),
    ];
    let readers = Stage::VERTEX_ATTRIBUTE_INPUT | Stage::COMPUTE_SHADER;
    let reads = Use(readers, Access::VERTEX_ATTRIBUTE_READ | Access::SHADER_STORAGE_READ);
    // SAFETY: as the caller promises, and the buffer holds every box.
    unsafe {
        let bytes = bytemuck::bytes_of(&boxes);
        gpu.device.cmd_update_buffer(cmd, renderer.transforms.handle, 0, bytes);
        gpu.barrier(cmd, Use(Stage::TRANSFER, Access::TRANSFER_WRITE), reads);
    }
}

#[test]
fn every_driver_shadows_the_deferred_host() -> Result {
    with_gpu(&Options::VALIDATED, |gpu| run(gpu, &Options::VALIDATED))
}
