//! Planar shadows, drawn inside the host's own render pass.

use ash::vk::{self, Format};
use bytemuck::Zeroable;

use super::caster_draws::{CasterPipelines, Draws, Target};
use super::setup::Setup;
use crate::error::{Result, require};
use crate::gpu::{Device, Graphics, Output, Recorder};
use crate::layout;
use crate::settings::within;

/// The host's render pass, for [`Shadows::record_planar`](crate::Shadows::record_planar).
///
/// Shadows are tested against its depth, which they leave as it is, and blended into the colour of
/// its first attachment. Its stencil must be writable.
#[derive(Debug, Clone, Copy)]
pub struct PlanarPass<'a> {
    color_formats: &'a [Format],
    depth_stencil_format: Format,
    render_pass: vk::RenderPass,
    subpass: u32,
    samples: vk::SampleCountFlags,
    color: [f32; 3],
    opacity: f32,
    stencil_bit: u32,
    receiver_bit: Option<u32>,
}

impl<'a> PlanarPass<'a> {
    /// A pass begun by `vkCmdBeginRendering`, with one image as both its depth and its stencil.
    pub fn dynamic(color_formats: &'a [Format], depth_stencil_format: Format) -> Self {
        Self::render_pass(vk::RenderPass::null(), 0, color_formats, depth_stencil_format)
    }

    /// A subpass of a render pass object, with the formats of the subpass's attachments.
    pub fn render_pass(
        render_pass: vk::RenderPass,
        subpass: u32,
        color_formats: &'a [Format],
        depth_stencil_format: Format,
    ) -> Self {
        Self {
            color_formats,
            depth_stencil_format,
            render_pass,
            subpass,
            samples: vk::SampleCountFlags::TYPE_1,
            color: [0.0; 3],
            opacity: 1.0,
            stencil_bit: 7,
            receiver_bit: None,
        }
    }

    /// The attachments' sample count, 1 by default.
    #[must_use]
    pub fn samples(mut self, samples: vk::SampleCountFlags) -> Self {
        self.samples = samples;
        self
    }

    /// The shadows' colour, black by default.
    #[must_use]
    pub fn color(mut self, color: [f32; 3]) -> Self {
        self.color = color;
        self
    }

    /// From 0 to 1 (the default). The view's strength and fade multiply it.
    #[must_use]
    pub fn opacity(mut self, opacity: f32) -> Self {
        self.opacity = opacity;
        self
    }

    /// The stencil bit, from 0 to 7 (the default), that makes overlapping shadows darken once. The
    /// host clears it beforehand, and finds it set wherever a shadow was drawn.
    #[must_use]
    pub fn stencil_bit(mut self, bit: u32) -> Self {
        self.stencil_bit = bit;
        self
    }

    /// Draws only where the host has set this stencil bit, so that shadows stop at a ledge.
    #[must_use]
    pub fn receiver_bit(mut self, bit: u32) -> Self {
        self.receiver_bit = Some(bit);
        self
    }

    pub(crate) fn check(&self, device: &Device) -> Result<()> {
        let (depth, limits) = (self.depth_stencil_format, &device.limits);
        require!(
            [Format::D16_UNORM_S8_UINT, Format::D24_UNORM_S8_UINT, Format::D32_SFLOAT_S8_UINT]
                .contains(&depth),
            InvalidInput,
            "planar shadows need a pass with depth and stencil, so that overlaps darken once, but \
             its format is {depth:?}"
        );
        let count = self.color_formats.len();
        within(
            "the number of colour attachments",
            count,
            1,
            limits.max_color_attachments as usize,
        )?;
        let blend = vk::FormatFeatureFlags::COLOR_ATTACHMENT_BLEND;
        require!(
            device.format(self.color_formats[0]).optimal_tiling_features.contains(blend),
            Unsupported,
            "this device cannot blend planar shadows into {:?}",
            self.color_formats[0]
        );
        require!(
            self.samples.as_raw().is_power_of_two()
                && limits.framebuffer_stencil_sample_counts.contains(self.samples),
            InvalidInput,
            "the pass's samples are {:?}; they must be one count that the device supports",
            self.samples
        );
        within("the stencil bit", self.stencil_bit, 0, 7)?;
        within("the receiver bit", self.receiver_bit.unwrap_or(0), 0, 7)?;
        require!(
            self.receiver_bit != Some(self.stencil_bit),
            InvalidInput,
            "the stencil bit and the receiver bit are both {}",
            self.stencil_bit
        );
        within("the opacity", self.opacity, 0.0, 1.0)?;
        self.color.iter().try_for_each(|&value| within("a colour component", value, 0.0, 65_504.0))
    }

    /// [`check`](Self::check) has passed.
    pub(crate) fn record(
        &self,
        rec: &mut Recorder<'_>,
        pipelines: &mut CasterPipelines,
        draws: &Draws,
        setup: &Setup,
    ) -> Result<()> {
        let output = Output {
            stencil: self.depth_stencil_format,
            render_pass: self.render_pass,
            subpass: self.subpass,
            samples: self.samples,
            ..Output::new(self.color_formats, self.depth_stencil_format)
        };
        let target = Target::Planar(Stencil {
            shadow_mask: 1 << self.stencil_bit,
            receiver_mask: self.receiver_bit.map_or(0, |bit| 1 << bit),
            reversed_depth: setup.view.far_depth == 0.0,
        });
        let [red, green, blue] = self.color;
        let constants =
            layout::Batch { color: [red, green, blue, self.opacity], ..Zeroable::zeroed() };
        rec.pass("planar", |rec| {
            rec.set_viewport(setup.viewport);
            pipelines.draw(rec, draws, (target, &output), constants)
        })
    }
}

/// The tests that a planar shadow must pass.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Stencil {
    shadow_mask: u32,
    receiver_mask: u32,
    reversed_depth: bool,
}

impl Stencil {
    pub(super) fn configure(self, graphics: &mut Graphics<'_>) {
        // In steps of the depth format, for the rounding of the receiver's depth and the shadow's.
        // The vertex shader covers the plane's slope.
        const BIAS: f32 = 8.0;
        let (compare, bias) = match self.reversed_depth {
            true => (vk::CompareOp::GREATER_OR_EQUAL, BIAS),
            false => (vk::CompareOp::LESS_OR_EQUAL, -BIAS),
        };
        let stencil = vk::StencilOpState::default()
            .compare_op(vk::CompareOp::EQUAL)
            .compare_mask(self.shadow_mask | self.receiver_mask)
            .reference(self.receiver_mask)
            .pass_op(vk::StencilOp::INVERT)
            .write_mask(self.shadow_mask);
        graphics.raster = graphics.raster.depth_bias_enable(true).depth_bias_constant_factor(bias);
        graphics.depth_stencil = vk::PipelineDepthStencilStateCreateInfo::default()
            .depth_test_enable(true)
            .depth_compare_op(compare)
            .stencil_test_enable(true)
            .front(stencil)
            .back(stencil);
        let rgb = vk::ColorComponentFlags::RGBA & !vk::ColorComponentFlags::A;
        graphics.blend = vk::PipelineColorBlendAttachmentState::default()
            .blend_enable(true)
            .src_color_blend_factor(vk::BlendFactor::SRC_ALPHA)
            .dst_color_blend_factor(vk::BlendFactor::ONE_MINUS_SRC_ALPHA)
            .color_write_mask(rgb);
    }
}
