//! Each technique, filter and pass puts its shadows where geometry does.

use std::sync::atomic::{AtomicIsize, Ordering};

use antumbra::ash::{self, vk};
use antumbra::{
    Allocation, AllocationRequest, Allocator, Camera, CasterDesc, Config, DepthDirection, Filter,
    Frame, HostImage, Light, MaskPass, MemoryLocation, Method, NormalEncoding, PlanarPass, Plane,
    Technique,
};

use crate::gpu::{self, COLOR, DEPTH, Gpu, READ, SIZE};
use crate::host::Host;
use crate::passes::{FULL, Sight, USUAL};
use crate::scene::{self, casting_on, expect_picture, patch, translation};

pub fn techniques_and_filters(host: &mut Host) {
    use Technique::*;
    let gpu = host.gpu;
    let [moved, _] = [(0.0, 0.0), (2.0, 2.0)].map(|(x, z)| host.add(host.cube_on(x, z)));
    host.expect("before moving", &[patch(0.0, 0.0), patch(2.0, 2.0)]);
    host.shadows.set_transform(moved, &casting_on(-1.0, -2.0)).unwrap();
    let patches = [patch(-1.0, -2.0), patch(2.0, 2.0)];
    for technique in [Auto, Uniform, Lispsm, Psm, Cascades, Projector, PerObject] {
        host.configure(|settings| settings.technique = technique);
        host.expect(&format!("{technique:?}"), &patches);
    }
    for filter in [Filter::Hard, Filter::Bilinear, Filter::Tent7, Filter::Tent5, Filter::Tent3] {
        host.configure(|settings| settings.filter = filter);
        host.expect(&format!("{filter:?}"), &patches);
    }
    for method in [Method::Tile, Method::SceneMap, Method::Projector, Method::Off, Method::FromView]
    {
        host.shadows.set_method(moved, method).unwrap();
        host.expect(&format!("{method:?}"), &patches[usize::from(method == Method::Off)..]);
    }

    // A small ground that lies wholly in a shadow, as its vertices see it.
    host.configure(|settings| settings.strength = 0.6);
    let set = host.record(&scene::frame());
    let small = Sight { ground: [[2.0, 0.0, 2.0], [0.0, 0.0, 0.25], [0.25, 0.0, 0.0]], ..USUAL };
    host.forward.draw(gpu, set, &small, || ());
    let [red, green]: [u8; 2] = host.forward.submit(gpu).read((SIZE + 1) * (SIZE * 3 / 4) * 4);
    assert!(
        red.abs_diff(102) < 3 && green.abs_diff(102) < 3,
        "a strength of 0.6 leaves {red} and {green}"
    );

    host.configure(|settings| (settings.technique, settings.strength) = (Planar, 1.0));
    host.shadows.set_plane(moved, Plane { point: [0.0; 3], normal: [0.0, 2.0, 0.0] }).unwrap();
    for (receiver_bit, patches) in [(0, &patches[..]), (1, &[])] {
        let set = host.record(&scene::frame());
        let pass = PlanarPass::dynamic(&[COLOR], DEPTH)
            .samples(vk::SampleCountFlags::TYPE_1)
            .color([0.5; 3])
            .opacity(0.5)
            .stencil_bit(6)
            .receiver_bit(receiver_bit);
        // SAFETY: the command buffer is inside that pass.
        let planar = || unsafe { host.shadows.record_planar(gpu.cmd, host.view, &pass) }.unwrap();
        host.forward.draw(gpu, set, &USUAL, planar);
        expect_picture("Planar", host.forward.submit(gpu), patches, 0.75);
    }
}

pub fn a_mask(host: &mut Host) {
    let gpu = host.gpu;
    let up = gpu.filled_image(COLOR, vk::ClearColorValue { float32: [0.5, 1.0, 0.5, 0.0] });
    let nobody =
        gpu.filled_image(vk::Format::R32_UINT, vk::ClearColorValue { uint32: [u32::MAX; 4] });
    let set = host.record(&scene::frame());
    host.forward.draw(gpu, set, &USUAL, || ());
    let (depth, color) = (host.depth_buffer(), host.forward.color);
    gpu.submit();

    host.add(host.cube_on(1.0, -1.0));
    let plain = || MaskPass::new(depth, DEPTH, color.view, COLOR);
    let full = plain()
        .normals(HostImage::new(up.view, READ), NormalEncoding::Unsigned)
        .casters(HostImage::new(nobody.view, READ));
    for pass in [plain(), full] {
        let cmd = host.begin();
        gpu.transition(
            color,
            vk::ImageLayout::UNDEFINED,
            vk::ImageLayout::COLOR_ATTACHMENT_OPTIMAL,
        );
        // SAFETY: the command buffer is recording outside a render pass, and the images are as stated.
        unsafe {
            host.shadows.record_uploads(cmd).unwrap();
            host.shadows
                .record_compute(cmd, host.view, &scene::frame().depth_buffer(depth))
                .unwrap();
            let _: vk::DescriptorSet = host.shadows.record_graphics(cmd, host.view).unwrap();
            host.shadows.record_mask(cmd, host.view, &pass).unwrap();
        }
        expect_picture("the mask", host.forward.submit(gpu), &[patch(1.0, -1.0)], 0.0);
    }
}

struct Dedicated(ash::Device, vk::PhysicalDeviceMemoryProperties);

static ALLOCATIONS: AtomicIsize = AtomicIsize::new(0);

// SAFETY: each allocation is memory of its own, of a type that meets the request.
unsafe impl Allocator for Dedicated {
    fn allocate(&mut self, request: &AllocationRequest<'_>) -> antumbra::Result<Allocation> {
        let (_, _): (&str, bool) = (request.name, request.linear);
        let mappable = request.location != MemoryLocation::Device;
        let memory = gpu::allocate(&self.0, &self.1, request.requirements, mappable);
        // SAFETY: the memory is visible to the host, and not yet mapped.
        let map = || unsafe { self.0.map_memory(memory, 0, vk::WHOLE_SIZE, Default::default()) };
        let mapped = if mappable { map().unwrap().cast() } else { std::ptr::null_mut() };
        ALLOCATIONS.fetch_add(1, Ordering::Relaxed);
        Ok(Allocation { memory, offset: 0, mapped, id: 7 })
    }

    fn free(&mut self, allocation: Allocation) {
        ALLOCATIONS.fetch_sub(isize::from(allocation.id == 7), Ordering::Relaxed);
        // SAFETY: the library frees only what the GPU has finished with.
        unsafe { self.0.free_memory(allocation.memory, None) };
    }
}

/// The same picture from Z up, centimetres, positions relative to an eye 5 km out, reversed depth, a
/// flipped viewport and the host's allocator, after a discarded frame.
pub fn own_conventions(gpu: &Gpu) {
    let mut config = Config::default();
    (config.up, config.units_per_metre, config.filter_in_shader) = ([0.0, 0.0, 1.0], 100.0, true);
    let mut host = Host::new(gpu, Dedicated(gpu.device.clone(), gpu.memory_types), config);
    let sight = Sight {
        view_from_world: translation([0.0; 3]),
        clip_from_view: [[2., 0., 0., 0.], [0., 2., 0., 0.], [0., 0., 0., -1.], [0., 0., 10., 0.]],
        viewport: vk::Viewport { y: FULL.height, height: -FULL.height, ..FULL },
        ground: [[0.0, 0.0, -800.0], [500.0, 0.0, 0.0], [0.0, 500.0, 0.0]],
    };
    let camera = Camera::new(
        sight.view_from_world,
        sight.clip_from_view,
        [SIZE; 2],
        DepthDirection::Reversed,
    )
    .origin([400_000.0, 300_000.0, 800.0])
    .viewport(sight.viewport);
    let frame = Frame::new(camera, Light::sun([1.0, 0.0, -1.0]));
    let cube = |x: f32, y: f32| {
        [
            [100., 0., 0., 0.],
            [0., 100., 0., 0.],
            [0., 0., 100., 0.],
            [400_000. + x, 300_000. + y, 150., 1.],
        ]
    };
    host.add(CasterDesc::new(host.cube).transform(cube(-150.0, 200.0)));
    let floor = Plane::new([400_000.0, 300_000.0, 0.0], [0.0, 0.0, 1.0]);
    host.add(
        CasterDesc::new(host.cube)
            .transform(cube(-50.0, -100.0))
            .method(Method::Planar)
            .plane(floor),
    );

    host.record(&frame);
    gpu.end();
    // SAFETY: that command buffer is never submitted.
    unsafe { host.shadows.discard_frame() };
    // Its number may be used again.
    host.number -= 1;

    let set = host.record(&frame);
    let pass = PlanarPass::dynamic(&[COLOR], DEPTH);
    // SAFETY: the command buffer is inside that pass.
    let planar = || unsafe { host.shadows.record_planar(gpu.cmd, host.view, &pass) }.unwrap();
    host.forward.draw(gpu, set, &sight, planar);
    expect_picture("Z up", host.forward.submit(gpu), &[patch(0.0, -2.0), patch(1.0, 1.0)], 0.0);

    assert!(ALLOCATIONS.load(Ordering::Relaxed) > 0);
    drop(host);
    assert_eq!(ALLOCATIONS.load(Ordering::Relaxed), 0);
}
