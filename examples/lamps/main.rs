//! A night with 100 coloured lamps and no sun, drawn by a forward renderer.
//!
//! The host keeps its own list of lamps, with each one's shader id. A tenth of them move, and one
//! burns inside a lantern, which it ignores. The picture is checked against ray tracing.
//!
//! ```text
//! cargo run --example lamps -- --validate --output lamps.ppm
//! ```

#[path = "../common/mod.rs"]
mod common;
mod mask;
mod renderer;
mod tracing;
mod yard;

use antumbra::{Camera, CasterDesc, Config, Context, DefaultAllocator, DepthDirection, Frame};
use antumbra::{CasterId, LightDesc, LightId, MeshDesc, Settings, Shadows, Verdict, ViewId};
use common::*;
use glam::camera::rh::{proj::vulkan, view::look_at_mat4};
use glam::{Vec3, vec3};
use renderer::Renderer;
use yard::{CART, LANTERN, LANTERN_LAMP, Lamp, Yard};

/// Layers. Casters are in the first unless they say otherwise.
const WORLD: u32 = 1;
const FIXTURES: u32 = 2;

fn main() -> Result {
    let options = Options::from_arguments()?;
    with_gpu(&options, |gpu| run(gpu, &options))
}

fn run(gpu: &Gpu, options: &Options) -> Result {
    let view_from_world = look_at_mat4(vec3(4.0, 13.0, 10.0), vec3(0.5, 0.0, 1.5), Vec3::Y);
    let clip_from_view = vulkan::perspective(0.8, 1.0, 1.0, 100.0);
    let clip_from_world = clip_from_view * view_from_world;
    let [view_matrix, projection] = [view_from_world, clip_from_view].map(|m| m.to_cols_array_2d());
    let camera = Camera::new(view_matrix, projection, [SIZE, SIZE], DepthDirection::Forward);

    let context = Context::new(&gpu.instance, gpu.physical_device, &gpu.device, gpu.queue_family)
        .draw_indirect_count(gpu.draw_indirect_count)
        .debug_utils(gpu.debug_utils);
    // SAFETY: the device has the requirements, and outlives the shadows.
    let mut shadows =
        unsafe { Shadows::new(&context, DefaultAllocator::new(&context)?, Config::default()) }?;
    let view = shadows.add_view(&Settings::default())?;
    let mut yard = Yard::new();
    let renderer = Renderer::new(gpu, shadows.set_layout(), &yard)?;

    let mesh = shadows.add_mesh(&MeshDesc::new(&CORNERS, &TRIANGLES))?;
    let mut casters = Vec::new();
    for world_from_cube in &yard.boxes {
        let desc = CasterDesc::new(mesh).transform(world_from_cube.to_cols_array_2d());
        casters.push(shadows.add_caster(&desc)?);
    }
    shadows.set_layers(casters[LANTERN], FIXTURES)?;

    let mut lights = Vec::new();
    for (index, lamp) in yard.lamps.iter_mut().enumerate() {
        let light = shadows.add_light(&describe(index, lamp))?;
        lamp.shader_id = light.shader_id();
        lights.push(light);
    }

    for number in 0..3_u64 {
        yard.advance();
        shadows.set_transform(casters[CART], &yard.boxes[CART].to_cols_array_2d())?;
        for (index, lamp) in yard.lamps.iter().enumerate() {
            shadows.set_light(lights[index], &describe(index, lamp))?;
        }
        // SAFETY: `submit` has waited for the last frame, and submits this one. `cmd` is recording
        // outside a render pass.
        gpu.submit(|cmd| unsafe {
            shadows.begin_frame(number, number.checked_sub(1))?;
            let frame = Frame::without_sun(camera).inspect(true);
            let set = shadows.record(cmd, view, &frame)?;
            renderer.draw(cmd, set, clip_from_world, &yard)
        })?;
    }
    let picture = Picture::read(gpu, &renderer.forward.pass.color, options)?;
    tracing::check_picture(&picture, clip_from_world, &yard)?;

    // SAFETY: `submit` has waited for the last frame.
    unsafe { shadows.begin_frame(3, Some(2)) }?;
    check_reports(&shadows, view, casters[LANTERN], lights[LANTERN_LAMP])?;
    let chosen = mask::LAMPS.map(|index| lights[index]);
    // SAFETY: a frame is open, and the renderer has drawn what this camera sees.
    let mask = unsafe { mask::draw(gpu, &mut shadows, view, camera, &renderer, chosen) }?;
    tracing::check_mask(&mask, clip_from_world, &yard)
}

fn describe(index: usize, lamp: &Lamp) -> LightDesc<'static> {
    let desc = LightDesc::point(lamp.position).range(lamp.range);
    if index == LANTERN_LAMP { desc.name("lantern").layers(WORLD) } else { desc }
}

/// Fails unless the lantern's lamp was drawn, and without the lantern.
fn check_reports(shadows: &Shadows, view: ViewId, lantern: CasterId, lamp: LightId) -> Result {
    let of_lamp = shadows.light_report(view, lamp)?.map(|report| report.verdict);
    let of_lantern = shadows.report_under(view, lantern, lamp)?.map(|report| report.verdict);
    match (of_lamp, of_lantern) {
        (Some(Verdict::Drawn), Some(Verdict::Off)) => Ok(()),
        verdicts => {
            Err(format!("the verdicts on the lamp and its lantern are {verdicts:?}").into())
        }
    }
}

#[test]
fn every_driver_shadows_a_host_with_many_lamps() -> Result {
    with_gpu(&Options::VALIDATED, |gpu| run(gpu, &Options::VALIDATED))
}
