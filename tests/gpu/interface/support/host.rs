//! A host with one view, which waits for all that it submits and always has a frame open.

use std::cell::OnceCell;
use std::sync::Arc;

use antumbra::{
    CasterDesc, CasterId, CasterReport, Config, Context, Filter, Frame, MeshDesc, MeshId, Method,
    Result, Settings, Shadows, Stats, Technique, ViewId,
};
use antumbra_stage::{Access, Buffer, Gpu, Location};
use ash::vk;
use glam::{Mat4, Vec3, Vec4};

use super::{Kernel, Ledger, Points, Watched, World, error_of, ground, matrix};

/// The positions and indices of the cube from -½ to ½.
pub fn cube() -> ([[f32; 3]; 8], Vec<u32>) {
    let corner = |index: usize| [0, 1, 2].map(|axis| (index >> axis & 1) as f32 - 0.5);
    let faces =
        [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    (std::array::from_fn(corner), faces.map(|[a, b, c, d]| [a, b, c, a, c, d]).concat())
}

pub struct Host {
    pub shadows: Shadows,
    pub view: ViewId,
    pub cube: MeshId,
    pub probe: Kernel,
    /// Compiled only by the tests that have lights.
    pub(super) light_probe: OnceCell<Kernel>,
    pub ledger: Ledger,
    pub config: Config,
    /// The number of the open frame.
    pub frame: u64,
    pub gpu: Arc<Gpu>,
}

impl Host {
    /// Its view has bilinear tiles, and images of 512 texels a side but for a pool of 2048.
    pub fn new() -> Self {
        Self::on(&Gpu::for_tests(), Config::default())
    }

    pub fn on(gpu: &Arc<Gpu>, config: Config) -> Self {
        Self::in_context(gpu, &gpu.context(), config)
    }

    pub fn in_context(gpu: &Arc<Gpu>, context: &Context<'_>, config: Config) -> Self {
        let ledger = Ledger::default();
        // SAFETY: the device has the features, is dropped last, and is idle between calls.
        let mut shadows =
            unsafe { Shadows::new(context, Watched::new(gpu, &ledger), config) }.unwrap();
        // SAFETY: no frame is called complete.
        unsafe { shadows.begin_frame(0, None) }.unwrap();
        let mut settings = Settings::default();
        (settings.technique, settings.filter) = (Technique::PerObject, Filter::Bilinear);
        (settings.atlas_size, settings.map_size, settings.pool_size) = (512, 512, 2048);
        let (positions, indices) = cube();
        Self {
            view: shadows.add_view(&settings).unwrap(),
            cube: shadows.add_mesh(&MeshDesc::new(&positions, &indices)).unwrap(),
            probe: Kernel::new(gpu, &shadows, Kernel::PROBE),
            light_probe: OnceCell::new(),
            shadows,
            ledger,
            config,
            frame: 0,
            gpu: gpu.clone(),
        }
    }

    pub fn settings(&self) -> Settings {
        self.shadows.settings(self.view).unwrap()
    }

    pub fn configure(&mut self, change: impl FnOnce(&mut Settings)) {
        let mut settings = self.settings();
        change(&mut settings);
        self.shadows.set_settings(self.view, &settings).unwrap();
    }

    /// A caster of the cube.
    pub fn desc(&self, world_from_cube: Mat4) -> CasterDesc<'static> {
        CasterDesc::new(self.cube).transform(matrix(world_from_cube))
    }

    pub fn add(&mut self, boxes: &[Mat4]) -> Vec<CasterId> {
        boxes.iter().map(|&each| self.shadows.add_caster(&self.desc(each)).unwrap()).collect()
    }

    pub fn remove(&mut self, casters: &[CasterId]) {
        casters.iter().for_each(|&caster| self.shadows.remove_caster(caster).unwrap());
    }

    pub fn set_methods(&mut self, casters: &[CasterId], method: Method) {
        casters.iter().for_each(|&caster| self.shadows.set_method(caster, method).unwrap());
    }

    /// Records one command buffer of the open frame, submits it and waits.
    pub fn submit<T>(&mut self, record: impl FnOnce(&mut Self, vk::CommandBuffer) -> T) -> T {
        self.gpu.clone().submit_and_wait(|cmd| record(self, cmd)).unwrap()
    }

    /// Waits for the open frame, collects its results and opens the next.
    pub fn next_frame(&mut self) {
        self.gpu.wait_idle().unwrap();
        self.frame += 1;
        // SAFETY: the device is idle.
        unsafe { self.shadows.begin_frame(self.frame, Some(self.frame - 1)) }.unwrap();
    }

    /// Submits the view's shadows, whether or not that fails, and leaves the frame open.
    pub fn record(&mut self, frame: &Frame) -> Result<vk::DescriptorSet> {
        // SAFETY: the buffer is recording, and is submitted.
        self.submit(|host, cmd| unsafe { host.shadows.record(cmd, host.view, frame) })
    }

    /// Runs a frame of the compute passes alone, and inspects it.
    pub fn compute(&mut self, frame: &Frame) -> Stats {
        // SAFETY: the buffer is recording, and is submitted.
        self.submit(|host, cmd| unsafe {
            host.shadows.record_compute(cmd, host.view, &frame.clone().inspect(true)).unwrap();
        });
        self.next_frame();
        self.stats()
    }

    /// Runs a frame, and returns the visibility, the candidates and the lookups at level points.
    pub fn debug(&mut self, frame: &Frame, points: &[Vec3]) -> Vec<Vec4> {
        let points = Points::new(&self.gpu, points);
        // SAFETY: the buffer is recording, and is done before the points go.
        self.submit(|host, cmd| unsafe {
            let set = host.shadows.record(cmd, host.view, &frame.clone().inspect(true)).unwrap();
            host.probe.record(cmd, &points, Some(set), host.config.up.into());
        });
        self.next_frame();
        points.values()
    }

    /// Runs a frame, and returns the visibility at level points.
    pub fn look(&mut self, frame: &Frame, points: &[Vec3]) -> Vec<f32> {
        self.debug(frame, points).iter().map(|found| found.x).collect()
    }

    /// Runs a frame, and asserts that the ground has the shadows of these boxes.
    #[track_caller]
    pub fn assert_shadows(&mut self, boxes: &[Mat4]) {
        let world = World::of(boxes);
        let error = error_of(&world.truth(&ground()), &self.look(&world.frame(), &ground()));
        assert!(error < 0.05, "the error is {error} with {:?}", self.settings().technique);
    }

    pub fn stats(&self) -> Stats {
        self.shadows.stats(self.view).unwrap().unwrap().clone()
    }

    pub fn report(&self, caster: CasterId) -> CasterReport {
        self.shadows.report(self.view, caster).unwrap().unwrap()
    }

    /// The words of one of the library's buffers, copied with no barrier before, as its manual allows.
    pub fn read(&self, range: vk::DescriptorBufferInfo) -> Vec<u32> {
        let (gpu, usage) = (&self.gpu, vk::BufferUsageFlags::empty());
        let copy = Buffer::new(gpu, "copy", range.range, usage, Location::GpuToCpu).unwrap();
        let region = vk::BufferCopy { src_offset: range.offset, dst_offset: 0, size: range.range };
        // SAFETY: both buffers hold the region, and outlive the wait.
        gpu.submit_and_wait(|cmd| unsafe {
            gpu.device().cmd_copy_buffer(cmd, range.buffer, copy.handle(), &[region]);
            gpu.barrier(cmd, Access::TRANSFER_WRITE, Access::HOST_READ);
        })
        .unwrap();
        copy.bytes().chunks(4).map(bytemuck::pod_read_unaligned).collect()
    }

    /// In a frame that has been recorded: each caster's matrix to the atlas's clip space.
    pub fn clip_from_model(&self, casters: &[CasterId]) -> Vec<Mat4> {
        let resources = self.shadows.resources(self.view).unwrap();
        let words = self.read(resources.matrices);
        let of = |caster: &CasterId| {
            let first = (caster.shader_id() * resources.matrix_stride / 4) as usize;
            let row =
                |row: usize| Vec4::from_slice(bytemuck::cast_slice(&words[first + 4 * row..]));
            Mat4::from_cols(row(0), row(1), row(2), Vec4::W).transpose()
        };
        casters.iter().map(of).collect()
    }
}
