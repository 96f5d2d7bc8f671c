//! The library with one view and a cube, and the host's frames.

use antumbra::ash::vk;
use antumbra::{
    Allocator, CasterDesc, CasterId, Config, Frame, HostImage, MeshDesc, MeshId, Settings, Shadows,
    Stats, Technique, ViewId,
};

use crate::gpu::{DEPTH, Gpu, READ};
use crate::passes::{Forward, USUAL};
use crate::scene::{self, CORNERS, Patch, TRIANGLES};

/// The side of the atlas and of the maps.
pub const SIDE: u32 = 512;

pub struct Host<'a> {
    pub gpu: &'a Gpu,
    pub shadows: Shadows,
    pub view: ViewId,
    pub cube: MeshId,
    pub forward: Forward,
    /// The open frame.
    pub number: u64,
    casters: Vec<CasterId>,
}

impl<'a> Host<'a> {
    pub fn new(gpu: &'a Gpu, allocator: impl Allocator + 'static, config: Config) -> Self {
        // SAFETY: the device has the release's requirements, and outlives the shadows.
        let mut shadows = unsafe { Shadows::new(&gpu.context(), allocator, config) }.unwrap();
        let view = shadows.add_view(&Settings::default()).unwrap();
        let cube = shadows.add_mesh(&MeshDesc::new(&CORNERS, &TRIANGLES).name("cube")).unwrap();
        let forward = Forward::new(gpu, shadows.set_layout());
        // SAFETY: no frame is said to be complete.
        unsafe { shadows.begin_frame(0, None) }.unwrap();
        assert_eq!(shadows.stats(view), Ok(None));
        let mut host = Self { gpu, shadows, view, cube, forward, number: 0, casters: Vec::new() };
        host.clear();
        host
    }

    /// Removes the casters, and goes back to tiles in a small atlas.
    pub fn clear(&mut self) {
        self.casters.drain(..).for_each(|caster| self.shadows.remove_caster(caster).unwrap());
        self.configure(|settings| {
            *settings = Settings::default();
            (settings.technique, settings.atlas_size, settings.map_size) =
                (Technique::PerObject, SIDE, SIDE);
        });
    }

    pub fn configure(&mut self, change: impl FnOnce(&mut Settings)) {
        let mut settings = self.shadows.settings(self.view).unwrap();
        change(&mut settings);
        self.shadows.set_settings(self.view, &settings).unwrap();
    }

    /// A cube whose shadow is centred here.
    pub fn cube_on(&self, x: f32, z: f32) -> CasterDesc<'static> {
        CasterDesc::new(self.cube).transform(scene::casting_on(x, z))
    }

    pub fn add(&mut self, desc: CasterDesc<'_>) -> CasterId {
        let caster = self.shadows.add_caster(&desc).unwrap();
        self.casters.push(caster);
        caster
    }

    /// Opens the next frame, and starts the command buffer.
    pub fn begin(&mut self) -> vk::CommandBuffer {
        self.next_frame();
        self.gpu.begin()
    }

    /// Opens the next frame, and records its shadows.
    pub fn record(&mut self, frame: &Frame) -> vk::DescriptorSet {
        let cmd = self.begin();
        // SAFETY: the command buffer is recording outside a render pass, and the caller submits it.
        unsafe { self.shadows.record(cmd, self.view, frame) }.unwrap()
    }

    /// Those of the frame that has just been submitted.
    pub fn stats(&mut self) -> Stats {
        self.next_frame();
        self.shadows.stats(self.view).unwrap().unwrap().clone()
    }

    /// Draws a frame whose shadows must be these, and black.
    #[track_caller]
    pub fn expect(&mut self, what: &str, patches: &[Patch]) {
        let set = self.record(&scene::frame());
        self.forward.draw(self.gpu, set, &USUAL, || ());
        scene::expect_picture(what, self.forward.submit(self.gpu), patches, 0.0);
    }

    /// Hands over the depth buffer that has just been drawn.
    pub fn depth_buffer(&self) -> HostImage {
        let depth = self.forward.depth;
        self.gpu.transition(depth, vk::ImageLayout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL, READ);
        HostImage::new(
            self.gpu.view(
                depth.handle,
                vk::ImageViewType::TYPE_2D,
                DEPTH,
                vk::ImageAspectFlags::DEPTH,
            ),
            READ,
        )
    }

    fn next_frame(&mut self) {
        self.number += 1;
        // SAFETY: each submission is waited for.
        unsafe { self.shadows.begin_frame(self.number, Some(self.number - 1)) }.unwrap();
    }
}
