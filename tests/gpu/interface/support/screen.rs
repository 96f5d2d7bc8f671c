//! A deferred renderer's images, made by casting rays.

use std::sync::Arc;

use antumbra::{DepthDirection, Frame, HostImage, MaskPass};
use antumbra_stage::{Access, Buffer, Gpu, Image, ImageDesc};
use ash::vk::{self, Format, ImageUsageFlags as Usage};
use bytemuck::Pod;
use glam::{DVec3, Mat4, Vec3, dvec3};

use super::{Host, Lamp, World, error_of};

/// The grey of a mask where nothing has been drawn.
const UNTOUCHED: u8 = 77;

/// An image of these texels, ready to be sampled or, with `Access::COLOR`, to be drawn into.
pub fn image_of<T: Pod>(
    gpu: &Arc<Gpu>,
    size: [u32; 2],
    format: Format,
    texels: &[T],
    next: Access,
) -> Image {
    let usage = if next == Access::COLOR { Usage::COLOR_ATTACHMENT } else { Usage::SAMPLED };
    let usage = usage | Usage::TRANSFER_SRC | Usage::TRANSFER_DST;
    let image = Image::new(gpu, "host image", ImageDesc::new(size, format, usage)).unwrap();
    let source = Buffer::with_data(gpu, "texels", texels, vk::BufferUsageFlags::empty()).unwrap();
    // SAFETY: the buffer holds the whole image, and both outlive the wait.
    gpu.submit_and_wait(|cmd| unsafe {
        let (copy, regions) = (Access::TRANSFER_WRITE, [image.copy_region()]);
        gpu.image_barriers(cmd, &[image.barrier(Access::NONE, copy)]);
        let (from, to) = (source.handle(), image.handle());
        gpu.device().cmd_copy_buffer_to_image(cmd, from, to, copy.layout, &regions);
        gpu.image_barriers(cmd, &[image.barrier(copy, next)]);
    })
    .unwrap();
    image
}

#[derive(Clone, Copy, Default)]
pub struct Pixel {
    pub in_viewport: bool,
    pub depth: f32,
    /// None in the sky.
    pub point: Option<DVec3>,
    pub normal: Vec3,
    pub caster: Option<usize>,
    /// None where the sun grazes the surface or is behind it. The sky is lit.
    pub lit: Option<bool>,
}

pub struct Screen {
    pub size: [u32; 2],
    pub pixels: Vec<Pixel>,
}

impl Screen {
    pub const WHOLE: vk::Viewport = Self::viewport(0.0, 0.0, 192.0, 128.0);

    pub const fn viewport(x: f32, y: f32, width: f32, height: f32) -> vk::Viewport {
        vk::Viewport { x, y, width, height, min_depth: 0.0, max_depth: 1.0 }
    }

    /// What a rasteriser would leave in an image that ends where the viewport does, or 8 pixels
    /// later if that is not at the origin.
    pub fn trace(
        world: &World,
        [view, projection]: [Mat4; 2],
        direction: DepthDirection,
        viewport: vk::Viewport,
    ) -> Self {
        let clip_from_world = projection.as_dmat4() * view.as_dmat4();
        let world_from_clip = clip_from_world.inverse();
        let [x, y, width, height] =
            [viewport.x, viewport.y, viewport.width, viewport.height].map(f64::from);
        let margin = if x > 0.0 { 8 } else { 0 };
        let size = [(x + width) as u32 + margin, y.max(y + height) as u32 + margin];
        let near = if direction == DepthDirection::Forward { 0.0 } else { 1.0 };
        let pixel = |at: u32| {
            let u = (f64::from(at % size[0]) + 0.5 - x) / width * 2.0 - 1.0;
            let v = (f64::from(at / size[0]) + 0.5 - y) / height * 2.0 - 1.0;
            if u.abs().max(v.abs()) > 1.0 {
                return Pixel { depth: 0.5, ..Pixel::default() };
            }
            let [start, next] = [near, 0.5].map(|z| world_from_clip.project_point3(dvec3(u, v, z)));
            let depth = 1.0 - near as f32;
            let sky = Pixel { in_viewport: true, depth, lit: Some(true), ..Pixel::default() };
            let Some(hit) = world.cast(start, next - start) else { return sky };
            let point = start.lerp(next, hit.distance);
            let (depth, normal) =
                (clip_from_world.project_point3(point).z as f32, hit.normal.as_vec3());
            let lit = (normal.dot(-world.sun.normalize()) > 0.2).then(|| world.is_lit(point));
            let surface =
                Pixel { depth, point: Some(point), normal, caster: hit.caster, lit, ..sky };
            if (0.0..=1.0).contains(&depth) { surface } else { sky }
        };
        Self { size, pixels: (0..size[0] * size[1]).map(pixel).collect() }
    }

    /// An image of something that each pixel has, and the library's name for it.
    pub fn image<T: Pod>(
        &self,
        gpu: &Arc<Gpu>,
        format: Format,
        texel: impl Fn(&Pixel) -> T,
    ) -> (Image, HostImage) {
        let texels: Vec<T> = self.pixels.iter().map(texel).collect();
        let image = image_of(gpu, self.size, format, &texels, Access::SAMPLED);
        let named = HostImage::new(image.sampled_view(), Access::SAMPLED.layout);
        (image, named)
    }

    pub fn depth_buffer(&self, gpu: &Arc<Gpu>) -> (Image, HostImage) {
        self.image(gpu, Format::D32_SFLOAT, |pixel| pixel.depth)
    }

    /// Runs a frame that ends with a mask of this depth buffer. `inputs` adds any other images.
    pub fn mask(
        &self,
        host: &mut Host,
        frame: &Frame,
        depth_buffer: &(Image, HostImage),
        inputs: impl FnOnce(MaskPass) -> MaskPass,
    ) -> Vec<u8> {
        let [mask] = self.masks(host, frame, depth_buffer, inputs);
        mask
    }

    /// As [`mask`](Self::mask), into a target of one channel or four.
    pub fn masks<const CHANNELS: usize>(
        &self,
        host: &mut Host,
        frame: &Frame,
        (depth_image, depth_buffer): &(Image, HostImage),
        inputs: impl FnOnce(MaskPass) -> MaskPass,
    ) -> [Vec<u8>; CHANNELS] {
        let format = if CHANNELS == 1 { Format::R8_UNORM } else { Format::R8G8B8A8_UNORM };
        let grey = vec![UNTOUCHED; CHANNELS * self.pixels.len()];
        let target = image_of(&host.gpu, self.size, format, &grey, Access::COLOR);
        let pass = MaskPass::new(*depth_buffer, depth_image.desc().format, target.view(), format);
        // SAFETY: the images are as the pass describes them, and outlive the wait.
        host.submit(|host, cmd| unsafe {
            host.shadows.record(cmd, host.view, &frame.clone().inspect(true)).unwrap();
            host.shadows.record_mask(cmd, host.view, &inputs(pass)).unwrap();
            host.gpu.image_barriers(cmd, &[target.barrier(Access::COLOR, Access::TRANSFER_READ)]);
        });
        host.next_frame();
        // SAFETY: the barrier is above, and a texel has a byte for each channel.
        let texels = unsafe { target.read(CHANNELS as _) }.unwrap();
        std::array::from_fn(|channel| {
            let mask: Vec<_> = texels[channel..].iter().step_by(CHANNELS).copied().collect();
            let mut outside = self.pixels.iter().zip(&mask).filter(|pair| !pair.0.in_viewport);
            assert!(outside.all(|pair| *pair.1 == UNTOUCHED), "the mask left its viewport");
            mask
        })
    }

    /// The same pixels, with a lamp in the sun's place.
    pub fn under(&self, world: &World, lamp: Lamp) -> Self {
        let relit = |pixel: &Pixel| Pixel {
            lit: pixel.point.map_or(pixel.lit, |point| lamp.lights(world, point, pixel.normal)),
            ..*pixel
        };
        Self { size: self.size, pixels: self.pixels.iter().map(relit).collect() }
    }

    #[track_caller]
    pub fn error_of(&self, mask: &[u8]) -> f64 {
        let truth: Vec<_> = self.pixels.iter().map(|pixel| pixel.lit).collect();
        error_of(&truth, &mask.iter().map(|&grey| f32::from(grey) / 255.0).collect::<Vec<_>>())
    }
}
