//! A forward renderer on plain ash, with a cube that casts a shadow on the ground.
//!
//! The lines that add shadows are marked, here and in `common/shaders/forward.frag`.
//!
//! ```text
//! cargo run --example minimal -- --validate --output minimal.pgm
//! ```

#[path = "../common/mod.rs"]
mod common;

// Antumbra {
use antumbra::{Camera, CasterDesc, Config, Context, DefaultAllocator, DepthDirection};
use antumbra::{Frame, Light, MeshDesc, Settings, Shadows};
// }
use common::*;
use glam::camera::rh::{proj::vulkan, view::look_at_mat4};
use glam::{Vec3, vec3};

fn main() -> Result {
    let options = Options::from_arguments()?;
    with_gpu(&options, |gpu| run(gpu, &options))
}

fn run(gpu: &Gpu, options: &Options) -> Result {
    let view_from_world = look_at_mat4(vec3(3.5, 6.0, 4.0), vec3(1.0, 0.0, 0.0), Vec3::Y);
    let clip_from_view = vulkan::perspective(0.8, 1.0, 0.1, 100.0);
    let sun = vec3(1.0, -1.0, 0.0);
    let sight = Sight { clip_from_world: clip_from_view * view_from_world, viewport: FULL, sun };
    let ground = world_from_cube(vec3(0.0, -0.5, 0.0), vec3(20.0, 1.0, 20.0));

    // Antumbra {
    let context = Context::new(&gpu.instance, gpu.physical_device, &gpu.device, gpu.queue_family)
        .draw_indirect_count(gpu.draw_indirect_count)
        .debug_utils(gpu.debug_utils);
    // SAFETY: the device has the requirements, and outlives the shadows.
    let mut shadows =
        unsafe { Shadows::new(&context, DefaultAllocator::new(&context)?, Config::default()) }?;
    let view = shadows.add_view(&Settings::default())?;
    let mesh = shadows.add_mesh(&MeshDesc::new(&CORNERS, &TRIANGLES).name("cube"))?;
    let caster = shadows.add_caster(&CasterDesc::new(mesh))?;
    let renderer = Forward::new(gpu, shadows.set_layout())?;
    // }

    for number in 0..3_u64 {
        let cube = world_from_cube(vec3(number as f32 - 2.0, 1.5, 0.0), Vec3::ONE);
        // `submit` waits. With two frames in flight, this would be two frames back.
        let completed = number.checked_sub(1);
        gpu.submit(|cmd| {
            // Antumbra {
            // SAFETY: the host has waited for the frames up to `completed`.
            unsafe { shadows.begin_frame(number, completed) }?;
            shadows.set_transform(caster, &cube.to_cols_array_2d())?;
            let camera = Camera::new(
                view_from_world.to_cols_array_2d(),
                clip_from_view.to_cols_array_2d(),
                [SIZE, SIZE],
                DepthDirection::Forward,
            );
            // SAFETY: `cmd` is recording outside a render pass, and will be submitted.
            let set = unsafe { shadows.record(cmd, view, &Frame::new(camera, Light::sun(sun))) }?;
            // }

            // SAFETY: as above.
            unsafe {
                renderer.pass.render(cmd, || {
                    renderer.draw(cmd, &[set], &sight, &[ground, cube]);
                    Ok(())
                })
            }
        })?;
    }

    // The cube ends 1 to 2 above the origin. At 45°, its near bottom edge lands at x = -0.5 + 1, and
    // its far top edge at x = 0.5 + 2.
    let picture = Picture::read(gpu, &renderer.pass.color, options)?;
    picture.expect_shadow(&sight, vec3(1.5, 0.0, 0.0), [Vec3::X, Vec3::Z * 0.5])?;
    picture.expect(&sight, vec3(0.0, 2.0, 0.0), LIT)
}

#[test]
fn every_driver_shadows_the_minimal_host() -> Result {
    with_gpu(&Options::VALIDATED, |gpu| run(gpu, &Options::VALIDATED))
}
