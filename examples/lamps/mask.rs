//! The same night as a deferred renderer would ask for it, and with a moon: four lights in one mask.

use antumbra::{Camera, Frame, HostImage, LightDesc, LightId, MaskPass, Shadows, ViewId};
use ash::vk::{self, AccessFlags2 as Access, PipelineStageFlags2 as Stage};
use glam::{Vec3, vec3};

use crate::common::{Gpu, Options, Picture, Result, Use};
use crate::renderer::Renderer;
use crate::yard::LANTERN_LAMP;

/// The lamps in red, green and blue: the lantern's, one that has moved and one beside the cart.
pub const LAMPS: [usize; 3] = [LANTERN_LAMP, 34, 64];
/// The direction in which the light in alpha travels.
pub const MOONLIGHT: Vec3 = vec3(-1.0, -1.0, 0.4);

const READ: vk::ImageLayout = vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL;

/// # Safety
/// A frame is open, and the renderer's depth buffer has been drawn with this camera.
pub unsafe fn draw(
    gpu: &Gpu,
    shadows: &mut Shadows,
    view: ViewId,
    camera: Camera,
    renderer: &Renderer<'_>,
    [red, green, blue]: [LightId; 3],
) -> Result<Picture> {
    let moon = shadows.add_light(&LightDesc::sun(MOONLIGHT).name("moon"))?;
    let depth = renderer.forward.pass.depth.as_ref().ok_or("the forward pass has no depth")?;
    let mask = gpu.image(vk::Format::R8G8B8A8_UNORM)?;
    // SAFETY: as the caller promises. `cmd` is recording outside a render pass, and the barriers are
    // those that the library asks for.
    gpu.submit(|cmd| unsafe {
        let readers = Stage::COMPUTE_SHADER | Stage::FRAGMENT_SHADER;
        gpu.share(cmd, depth, READ, Use(readers, Access::SHADER_SAMPLED_READ));
        gpu.attach(cmd, &mask);
        let depth_buffer = HostImage::new(depth.view, READ);
        shadows.record(cmd, view, &Frame::without_sun(camera).depth_buffer(depth_buffer))?;
        let pass = MaskPass::new(depth_buffer, depth.format, mask.view, mask.format);
        shadows.record_mask(cmd, view, &pass.lights([red, green, blue, moon].map(Some)))?;
        Ok(())
    })?;
    Picture::read(gpu, &mask, &Options::default())
}
