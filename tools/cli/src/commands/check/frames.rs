//! Frames in flight, each with its own copy of its mask.

use std::sync::Arc;

use antumbra_scene::Scene;
use antumbra_stage::{
    Access, Buffer, Commands, FRAMES_IN_FLIGHT, Gpu, Location, Picture, Renderer, Shot, Submission,
};
use anyhow::Result;
use ash::vk;

/// Submits the frames as fast as an engine would, and returns their masks once all are done.
pub fn draw_in_flight(
    gpu: &Arc<Gpu>,
    renderer: &mut Renderer,
    frames: &[(Scene, Shot)],
) -> Result<Vec<Vec<u8>>> {
    let bytes = |shot: &Shot| 4 * u64::from(shot.size[0]) * u64::from(shot.size[1]);
    let copies = frames.iter().map(|(_, shot)| {
        Buffer::new(
            gpu,
            "check mask",
            bytes(shot),
            vk::BufferUsageFlags::empty(),
            Location::GpuToCpu,
        )
    });
    let copies = copies.collect::<Result<Vec<_>, _>>()?;
    // Dropped before the copies, which waits for the commands that write them.
    let mut ring = (0..FRAMES_IN_FLIGHT)
        .map(|_| Commands::new(gpu, "check frame"))
        .collect::<Result<Vec<_>, _>>()?;

    renderer.wait_idle()?;
    for (frame, ((scene, shot), copy)) in frames.iter().zip(&copies).enumerate() {
        let commands = &mut ring[frame % FRAMES_IN_FLIGHT];
        let cmd = commands.begin()?;
        // SAFETY: beginning waited for all but the last `FRAMES_IN_FLIGHT - 1` frames, and this one
        // is submitted next. Its image is ready to be copied, and the buffer has room for it.
        unsafe {
            let image = renderer.record(cmd, scene, shot)?;
            let (layout, all) = (Access::TRANSFER_READ.layout, [image.copy_region()]);
            gpu.device().cmd_copy_image_to_buffer(cmd, image.handle(), layout, copy.handle(), &all);
            gpu.barrier(cmd, Access::TRANSFER_WRITE, Access::HOST_READ);
        }
        commands.submit(Submission::default())?;
    }
    renderer.wait_idle()?;
    let masks = frames.iter().zip(&copies);
    Ok(masks.map(|((_, shot), copy)| Picture::from_rgba(shot.size, copy.bytes()).grey()).collect())
}
