//! Planar shadows in a host's own render pass object, with multisampling and two colour attachments.
//!
//! The host draws nothing. It looks straight down on a ground that is only a cleared depth.

use std::collections::BTreeMap;
use std::sync::Arc;

use antumbra::{
    Camera, CasterDesc, Config, DefaultAllocator, DepthDirection, Frame, Light, MeshDesc,
    PlanarPass, Settings, Shadows, Technique, ViewId,
};
use antumbra_scene::{Lens, Mesh};
use antumbra_stage::{Access, Gpu, Image, ImageDesc, Owned};
use ash::vk::{self, Format, ImageUsageFlags as Usage, SampleCountFlags as Samples};
use glam::{Mat4, Vec3, vec3};

use super::scenes::camera;

/// The picture is 6.4 m square, so a pixel is 10 cm.
const SIDE: u32 = 64;
const COLORS: [Format; 2] = [Format::R8G8B8A8_UNORM; 2];
const BACKGROUND: [u8; 4] = [204, 153, 102, 51];

struct Host {
    shadows: Shadows,
    view: ViewId,
    frame: u64,
    framebuffer: Owned<vk::Framebuffer>,
    render_pass: Owned<vk::RenderPass>,
    /// Two colours, depth, and the two colours resolved.
    images: [Image; 5],
    gpu: Arc<Gpu>,
}

impl Host {
    /// Two slabs overlap. Their shadow spans x from −1 to 1.05, and z from −1 to 1.
    fn new() -> Self {
        let gpu = Gpu::for_tests();
        let image = |format, usage, samples| {
            let desc = ImageDesc { samples, ..ImageDesc::new([SIDE; 2], format, usage) };
            Image::new(&gpu, "host", desc).unwrap()
        };
        let color =
            |samples| image(COLORS[0], Usage::COLOR_ATTACHMENT | Usage::TRANSFER_SRC, samples);
        let depth =
            image(gpu.depth_stencil_format(), Usage::DEPTH_STENCIL_ATTACHMENT, Samples::TYPE_4);
        let [a, b, c, d] =
            [Samples::TYPE_4, Samples::TYPE_4, Samples::TYPE_1, Samples::TYPE_1].map(color);
        let images = [a, b, depth, c, d];
        let (render_pass, framebuffer) = render_pass(&gpu, &images);

        // SAFETY: the device has the library's features, and outlives it.
        let mut shadows = unsafe {
            let allocator = DefaultAllocator::new(&gpu.context()).unwrap();
            Shadows::new(&gpu.context(), allocator, Config::default()).unwrap()
        };
        let mut settings = Settings::default();
        settings.technique = Technique::Planar;
        let view = shadows.add_view(&settings).unwrap();
        let slab = Mesh::cuboid(vec3(1.5, 0.1, 2.0));
        let slab = MeshDesc::new(bytemuck::cast_slice(&slab.positions), &slab.indices);
        let slab = shadows.add_mesh(&slab).unwrap();
        for centre in [vec3(-0.25, 1.0, 0.0), vec3(0.3, 2.0, 0.0)] {
            let transform = Mat4::from_translation(centre).to_cols_array_2d();
            shadows.add_caster(&CasterDesc::new(slab).transform(transform)).unwrap();
        }
        Self { shadows, view, frame: 0, framebuffer, render_pass, images, gpu }
    }

    fn pass(&self) -> PlanarPass<'static> {
        let depth = self.gpu.depth_stencil_format();
        PlanarPass::render_pass(*self.render_pass, 1, &COLORS, depth).samples(Samples::TYPE_4)
    }

    /// Clears the stencil of the picture's left and right halves to `stencil`, records `passes`, and
    /// counts the pixels of each colour in the first attachment. The second must stay as it was.
    fn draw(
        &mut self,
        stencil: [u32; 2],
        passes: &[PlanarPass<'_>],
    ) -> antumbra::Result<BTreeMap<[u8; 4], usize>> {
        let mut above = camera(Vec3::Y * 5.0, Vec3::ZERO);
        above.lens = Lens::Orthographic { half_height: 3.2, near: 0.0, far: 10.0 };
        let [view, projection] =
            [above.view_from_world(), above.clip_from_view(1.0)].map(|m| m.to_cols_array_2d());
        let camera = Camera::new(view, projection, [SIDE; 2], DepthDirection::Forward);
        let frame = Frame::new(camera, Light::sun(Vec3::NEG_Y));

        let float32 = BACKGROUND.map(|byte| f32::from(byte) / 255.0);
        let color = vk::ClearValue { color: vk::ClearColorValue { float32 } };
        let [left, right] = stencil.map(|stencil| vk::ClearValue {
            depth_stencil: vk::ClearDepthStencilValue { depth: 0.5, stencil },
        });
        let clears = [color, color, right];
        let begin = vk::RenderPassBeginInfo::default()
            .render_pass(*self.render_pass)
            .framebuffer(*self.framebuffer)
            .render_area(vk::Extent2D { width: SIDE, height: SIDE }.into())
            .clear_values(&clears);
        let left = vk::ClearAttachment {
            aspect_mask: vk::ImageAspectFlags::STENCIL,
            color_attachment: 0,
            clear_value: left,
        };
        let half = vk::ClearRect::default()
            .rect(vk::Extent2D { width: SIDE / 2, height: SIDE }.into())
            .layer_count(1);

        let (gpu, device) = (&self.gpu, self.gpu.device());
        self.frame += 1;
        // SAFETY: every earlier frame was waited for, and the passes are recorded where they belong.
        let recorded = gpu.submit_and_wait(|cmd| unsafe {
            self.shadows.begin_frame(self.frame, Some(self.frame - 1).filter(|&last| last > 0))?;
            self.shadows.record(cmd, self.view, &frame)?;
            let barriers = self
                .images
                .each_ref()
                .map(|image| image.barrier(Access::discard(&[Access::ANY]), access(image)));
            gpu.image_barriers(cmd, &barriers);
            device.cmd_begin_render_pass(cmd, &begin, vk::SubpassContents::INLINE);
            device.cmd_next_subpass(cmd, vk::SubpassContents::INLINE);
            device.cmd_clear_attachments(cmd, &[left], &[half]);
            let drawn =
                passes.iter().try_for_each(|pass| self.shadows.record_planar(cmd, self.view, pass));
            device.cmd_end_render_pass(cmd);
            let barriers =
                [3, 4].map(|i| self.images[i].barrier(Access::COLOR, Access::TRANSFER_READ));
            gpu.image_barriers(cmd, &barriers);
            drawn
        });
        recorded.unwrap()?;
        // SAFETY: both images are ready to be copied.
        let [first, second] = [3, 4].map(|i| unsafe { self.images[i].read(4) }.unwrap());
        assert!(second.as_chunks().0.iter().all(|pixel| *pixel == BACKGROUND));
        let mut counts = BTreeMap::new();
        for &pixel in first.as_chunks().0.iter().filter(|&pixel| *pixel != BACKGROUND) {
            *counts.entry(pixel).or_default() += 1;
        }
        Ok(counts)
    }
}

fn access(image: &Image) -> Access {
    if image.desc().format == COLORS[0] { Access::COLOR } else { Access::DEPTH }
}

/// A pass whose second subpass has the attachments.
fn render_pass(
    gpu: &Arc<Gpu>,
    images: &[Image; 5],
) -> (Owned<vk::RenderPass>, Owned<vk::Framebuffer>) {
    let attachments = images.each_ref().map(|image| {
        let resolved = image.desc().samples == Samples::TYPE_1;
        let load =
            if resolved { vk::AttachmentLoadOp::DONT_CARE } else { vk::AttachmentLoadOp::CLEAR };
        vk::AttachmentDescription::default()
            .format(image.desc().format)
            .samples(image.desc().samples)
            .load_op(load)
            .stencil_load_op(load)
            .initial_layout(access(image).layout)
            .final_layout(access(image).layout)
    });
    let uses = [0, 1, 2, 3, 4].map(|attachment| vk::AttachmentReference {
        attachment,
        layout: access(&images[attachment as usize]).layout,
    });
    let second = vk::SubpassDescription::default()
        .color_attachments(&uses[..2])
        .depth_stencil_attachment(&uses[2])
        .resolve_attachments(&uses[3..]);
    let subpasses = [vk::SubpassDescription::default(), second];
    let info = vk::RenderPassCreateInfo::default().attachments(&attachments).subpasses(&subpasses);
    let views = images.each_ref().map(Image::view);
    // SAFETY: the objects are new, and the images are this device's.
    unsafe {
        let pass = gpu.device().create_render_pass(&info, None).unwrap();
        let info = vk::FramebufferCreateInfo::default()
            .render_pass(pass)
            .attachments(&views)
            .width(SIDE)
            .height(SIDE)
            .layers(1);
        let framebuffer = gpu.device().create_framebuffer(&info, None).unwrap();
        (
            gpu.own("host", pass, ash::Device::destroy_render_pass),
            gpu.own("host", framebuffer, ash::Device::destroy_framebuffer),
        )
    }
}

/// Holds the colours to `expected`, give or take the blend's rounding.
fn assert_colors(found: BTreeMap<[u8; 4], usize>, expected: &[([u8; 4], usize)]) {
    let alike = found.iter().zip(expected).all(|((color, count), wanted)| {
        *count == wanted.1 && color.iter().zip(wanted.0).all(|(a, b)| a.abs_diff(b) <= 2)
    });
    assert!(found.len() == expected.len() && alike, "{found:?}");
}

#[test]
fn a_render_pass_object_gets_the_colour_once_for_each_sample_of_its_first_attachment() {
    let mut host = Host::new();
    let pass = host.pass().color([0.0, 0.2, 1.0]).opacity(0.5);
    // The last column is half covered. Alpha stays the host's.
    let expected = [([102, 102, 178, 51], 400), ([153, 128, 140, 51], 20)];
    assert_colors(host.draw([0, 0], &[pass]).unwrap(), &expected);
    host.shadows.forget_render_pass(*host.render_pass);
    assert_colors(host.draw([0, 0], &[pass]).unwrap(), &expected);
}

#[test]
fn the_host_chooses_the_stencil_bits_and_keeps_the_others() {
    let mut host = Host::new();
    let [on_2, on_5] = [2, 5].map(|bit| host.pass().opacity(0.5).stencil_bit(bit));
    let left_half = [([102, 76, 51, 51], 200)];
    // Where the bit is set already nothing is drawn, whatever the other bits hold.
    assert_colors(host.draw([!4 & 255, 4], &[on_2, on_2]).unwrap(), &left_half);
    assert_colors(host.draw([1, 0b1101_1010], &[on_2.receiver_bit(0)]).unwrap(), &left_half);
    // The first pass leaves the receiver bit and bit 5 for the second.
    let twice = [on_2, on_5].map(|pass| pass.receiver_bit(0));
    assert_colors(host.draw([1, 0], &twice).unwrap(), &[([51, 38, 25, 51], 200)]);
}

#[test]
fn a_pass_without_stencil_is_refused_by_name() {
    let mut host = Host::new();
    let error = host.draw([0, 0], &[PlanarPass::dynamic(&COLORS, Format::D32_SFLOAT)]).unwrap_err();
    let message = error.to_string();
    assert!(message.contains("stencil") && message.contains("D32_SFLOAT"), "{message}");
}
