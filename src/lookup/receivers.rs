//! The descriptor set that receivers bind, which has the same layout whichever sources a view uses.

use std::sync::Arc;

use ash::vk::{self, Filter, Format, FormatFeatureFlags as Feature, ShaderStageFlags as Stage};

use crate::error::{Result, require};
use crate::gpu::{
    Binding, Blanks, Buffer, Device, Owned, Recorder, SetLayout, Slice, sampler, shared,
};
use crate::sources::Products;
use crate::view::{Inputs, narrow};

shared! {
    struct AntumbraView {
        taps: u32, filter_radius: f32, gathered: u32, strength: f32,
        light_x: [f32; 4], light_y: [f32; 4], light_z: [f32; 4],
        eye: [f32; 3], caster_slots: u32,
        depth_plane: [f32; 4],
        pixel: [f32; 2], fade: [f32; 2],
        up: [f32; 3], lamp_slots: u32,
        softness: [f32; 2], padding: [f32; 2],
    }
}

/// What one view's receivers read that is of no one source.
pub(crate) struct ViewBlock {
    /// An [`AntumbraView`], then a struct of each source.
    block: Buffer,
    /// A copy, since writing what fragment shaders read waits for the last frame's.
    lamps: Buffer,
}

impl ViewBlock {
    pub fn new() -> Self {
        Self { block: Buffer::uniforms("block").shaded(), lamps: Buffer::storage("lamps").shaded() }
    }
}

pub(crate) struct Receivers {
    pub layout: SetLayout,
    /// Whether shaders weigh depth comparisons themselves.
    gathered: bool,
    /// Comparison, bilinear and nearest.
    samplers: [Owned<vk::Sampler>; 3],
}

impl Receivers {
    pub fn new(device: &Arc<Device>, blanks: &Blanks, filter_in_shader: bool) -> Result<Self> {
        let formats = [Format::D16_UNORM, device.deep_format()];
        let all_have = |feature| formats.iter().all(|&format| device.supports(format, feature));
        require!(
            all_have(Feature::SAMPLED_IMAGE),
            Unsupported,
            "this device cannot sample 24-bit depth"
        );
        let gathered = filter_in_shader || !all_have(Feature::SAMPLED_IMAGE_FILTER_LINEAR);

        let edge = [vk::SamplerAddressMode::CLAMP_TO_EDGE; 2];
        let compared = if gathered { Filter::NEAREST } else { Filter::LINEAR };
        let samplers = [
            sampler(device, "comparison", compared, edge, true)?,
            sampler(device, "bilinear", Filter::LINEAR, edge, false)?,
            sampler(device, "nearest", Filter::NEAREST, edge, false)?,
        ];
        let stages = Stage::VERTEX | Stage::FRAGMENT | Stage::COMPUTE;
        let bindings = bindings([blanks.zeros(); 2], &samplers, &Products::default(), blanks);
        Ok(Self {
            layout: SetLayout::new(device, "receivers", stages, &bindings)?,
            gathered,
            samplers,
        })
    }

    /// Writes a view's block, and returns its set.
    pub fn record(
        &self,
        rec: &mut Recorder<'_>,
        Inputs { scene, viewpoint, lamps, blanks, .. }: Inputs<'_>,
        ViewBlock { block, lamps: copy }: &mut ViewBlock,
        products: &Products,
    ) -> Result<vk::DescriptorSet> {
        let [light_x, light_y, light_z] = viewpoint.sun_axes();
        let view = AntumbraView {
            taps: viewpoint.taps(),
            filter_radius: viewpoint.filter_radius(),
            gathered: self.gathered.into(),
            strength: viewpoint.settings.strength,
            light_x,
            light_y,
            light_z,
            eye: narrow(viewpoint.eye()),
            caster_slots: scene.slots(),
            depth_plane: viewpoint.frustum.depth_plane.as_vec4().into(),
            pixel: viewpoint.detail().pixel,
            fade: viewpoint.fade(),
            up: viewpoint.up(),
            lamp_slots: viewpoint.lamps.slots,
            softness: viewpoint.softness(),
            padding: [0.0; 2],
        };
        // Each struct starts at a multiple of 16 bytes, and one of zeros finds no shadow.
        let mut end = size_of::<AntumbraView>();
        let place = |(size, source): (usize, Option<Slice>)| {
            let copy = vk::BufferCopy::default().dst_offset(end as u64).size(size as u64);
            end += size.next_multiple_of(16);
            Some((source?, copy))
        };
        let copies: Vec<_> = products.blocks().filter_map(place).collect();
        let mut start = vec![0; end];
        start[..size_of::<AntumbraView>()].copy_from_slice(bytemuck::bytes_of(&view));
        block.reserve::<u8>(rec.device, end as u32)?;
        rec.update_bytes(block, &start);
        for (source, copy) in copies {
            rec.copy(source, block.whole(), &[copy]);
        }
        let size = lamps.lamps.size();
        copy.reserve::<u8>(rec.device, size as u32)?;
        let region = (size != 0).then_some(vk::BufferCopy::default().size(size));
        rec.copy(lamps.lamps.whole(), copy.whole(), region.as_slice());
        rec.set(&self.layout, &bindings([copy, block], &self.samplers, products, blanks))
    }
}

/// As `antumbra.glsl` and `antumbra_sources.glsl` declare them.
fn bindings(
    [lamps, block]: [&Buffer; 2],
    samplers: &[Owned<vk::Sampler>],
    products: &Products,
    blanks: &Blanks,
) -> Vec<Binding> {
    let samplers = samplers.iter().map(|sampler| Binding::Sampler(sampler.handle()));
    samplers.chain(products.lookup(blanks)).chain([lamps.input(), block.uniform()]).collect()
}
