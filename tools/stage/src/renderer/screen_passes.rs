//! The passes over the whole image: shadows looked up, light, and the atlas.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use ash::vk;
use bytemuck::{Pod, Zeroable};

use super::atlas_view::Tile;
use super::lighting::Lighting;
use super::plan::Plan;
use super::shaders::spirv;
use super::stream::Stream;
use super::targets::{OUTPUT_FORMAT, Targets};
use crate::gpu::{Descriptor, Descriptors};
use crate::{Access, Gpu, GraphicsDesc, Image, Output, Owned, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Program {
    Unshadowed,
    Mask { soft: bool },
    Debug { soft: bool },
    Light { night: bool, lamps: bool },
    Atlas,
}

/// What `mask.frag` is told.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct MaskConstants {
    toward_sun: glam::Vec3,
    debug_view: u32,
}

pub(super) struct ScreenPasses {
    gpu: Arc<Gpu>,
    descriptors: Descriptors,
    layout: Owned<vk::PipelineLayout>,
    pipelines: HashMap<Program, Owned<vk::Pipeline>>,
    tiles: Stream,
}

impl ScreenPasses {
    /// # Safety
    /// `shadow_layout` is the library's, on this device.
    pub(super) unsafe fn new(
        gpu: &Arc<Gpu>,
        shadow_layout: vk::DescriptorSetLayout,
    ) -> Result<Self> {
        let kinds = [vk::DescriptorType::SAMPLED_IMAGE; 5];
        let descriptors =
            Descriptors::new(gpu, "stage targets", vk::ShaderStageFlags::FRAGMENT, &kinds, 1)?;
        let sets = [*descriptors.layout, shadow_layout];
        Ok(Self {
            gpu: gpu.clone(),
            // SAFETY: the caller's.
            layout: unsafe { gpu.pipeline_layout("stage screen", &sets, size_of::<Lighting>()) }?,
            pipelines: HashMap::new(),
            tiles: Stream::new("stage atlas tiles", vk::BufferUsageFlags::VERTEX_BUFFER),
            descriptors,
        })
    }

    /// # Safety
    /// No frame is in flight.
    pub(super) unsafe fn use_targets(&self, targets: &Targets) {
        let [positions, casters, colors] = &targets.surfaces;
        // Lavapipe 22 reads even a descriptor that no shader uses, so none may outlive its image.
        let lamplight = targets.lamplight.as_ref().unwrap_or(colors);
        let images = [positions, casters, colors, &targets.mask, lamplight];
        let images = images.map(|image| Descriptor::Image(image.view()));
        // SAFETY: the caller's.
        unsafe { self.descriptors.write(0, &images) }
    }

    /// Looks up the sun's shadow once for each sample, then lets `planar` draw over the result. A lit
    /// picture's goes to the mask image, and anything else to the output.
    ///
    /// # Safety
    /// For each of these passes: `cmd` is recording outside a pass, after the surface pass of this
    /// frame, and `shadows` is the set that the library returned for it.
    pub(super) unsafe fn mask(
        &mut self,
        cmd: vk::CommandBuffer,
        plan: &Plan<'_>,
        targets: &Targets,
        shadows: Option<vk::DescriptorSet>,
        planar: impl FnOnce() -> Result<()>,
    ) -> Result<()> {
        let debug_views = [
            Output::TexelsPerPixel,
            Output::Lookups,
            Output::Level,
            Output::Cascades,
            Output::Pages,
        ];
        let debug_view = debug_views.iter().position(|&view| view == plan.shot.output);
        let soft = plan.shot.sun_radius > 0.0 && !plan.shot.night;
        let pipeline = self.pipeline(match (shadows, debug_view) {
            (None, _) => Program::Unshadowed,
            (_, None) if plan.shot.night => Program::Unshadowed,
            (_, None) => Program::Mask { soft },
            (_, Some(_)) => Program::Debug { soft },
        })?;
        let constants = MaskConstants {
            toward_sun: -plan.shot.sun.normalize_or_zero(),
            debug_view: debug_view.unwrap_or(0) as u32,
        };
        let (target, reader) = if plan.is_lit() {
            (&targets.mask, Access::SAMPLED)
        } else {
            (&targets.output, Access::TRANSFER_READ)
        };
        // SAFETY: the caller's.
        unsafe {
            self.pass(cmd, c"stage mask", target, reader, Some(&targets.depth), || {
                self.bind(cmd, pipeline, shadows);
                self.gpu.push(cmd, *self.layout, &constants);
                self.gpu.device().cmd_draw(cmd, 3, 1, 0, 0);
                planar()
            })
        }
    }

    /// Lights each sample, and averages them into the output.
    ///
    /// # Safety
    /// As [`mask`](Self::mask), and after it and the lamps' pass.
    pub(super) unsafe fn light(
        &mut self,
        cmd: vk::CommandBuffer,
        plan: &Plan<'_>,
        targets: &Targets,
    ) -> Result<()> {
        let pipeline =
            self.pipeline(Program::Light { night: plan.shot.night, lamps: plan.lamps > 0 })?;
        let lighting = Lighting::new(plan, targets.samples_across);
        // SAFETY: the caller's.
        unsafe {
            self.pass(cmd, c"stage light", &targets.output, Access::TRANSFER_READ, None, || {
                self.bind(cmd, pipeline, None);
                self.gpu.push(cmd, *self.layout, &lighting);
                self.gpu.device().cmd_draw(cmd, 3, 1, 0, 0);
            });
        }
        Ok(())
    }

    /// Draws rectangles of the atlas into the output.
    ///
    /// # Safety
    /// As [`mask`](Self::mask), and the last frame in `slot` is done.
    pub(super) unsafe fn atlas(
        &mut self,
        cmd: vk::CommandBuffer,
        slot: usize,
        targets: &Targets,
        shadows: vk::DescriptorSet,
        tiles: &[Tile],
    ) -> Result<()> {
        let (pipeline, buffer) =
            (self.pipeline(Program::Atlas)?, self.tiles.write(&self.gpu, slot, tiles)?);
        // SAFETY: the caller's, and the buffer holds the tiles.
        unsafe {
            self.pass(
                cmd,
                c"stage atlas view",
                &targets.output,
                Access::TRANSFER_READ,
                None,
                || {
                    self.bind(cmd, pipeline, Some(shadows));
                    self.gpu.device().cmd_bind_vertex_buffers(cmd, 0, &[buffer], &[0]);
                    self.gpu.device().cmd_draw(cmd, 6, tiles.len() as u32, 0, 0);
                },
            );
        }
        Ok(())
    }

    /// A pass that covers all of `target`, which `reader` used last and uses next.
    ///
    /// # Safety
    /// `cmd` is recording outside a pass, and the depth buffer is [`Access::DEPTH`].
    unsafe fn pass<T>(
        &self,
        cmd: vk::CommandBuffer,
        label: &std::ffi::CStr,
        target: &Image,
        reader: Access,
        depth: Option<&Image>,
        draw: impl FnOnce() -> T,
    ) -> T {
        let color = target.attachment(None).load_op(vk::AttachmentLoadOp::DONT_CARE);
        let depth = depth.map(|depth| depth.attachment(None));
        // SAFETY: the caller's.
        unsafe {
            self.gpu
                .image_barriers(cmd, &[target.barrier(Access::discard(&[reader]), Access::COLOR)]);
            let result =
                self.gpu.pass(cmd, label, target.desc().size, &[color], depth.as_ref(), draw);
            self.gpu.image_barriers(cmd, &[target.barrier(Access::COLOR, reader)]);
            result
        }
    }

    /// # Safety
    /// `cmd` is recording.
    unsafe fn bind(
        &self,
        cmd: vk::CommandBuffer,
        pipeline: vk::Pipeline,
        shadows: Option<vk::DescriptorSet>,
    ) {
        let sets: Vec<_> = self.descriptors.sets.iter().copied().chain(shadows).collect();
        let (device, graphics) = (self.gpu.device(), vk::PipelineBindPoint::GRAPHICS);
        // SAFETY: the caller's, and the sets are of the pipeline's layout.
        unsafe {
            device.cmd_bind_pipeline(cmd, graphics, pipeline);
            device.cmd_bind_descriptor_sets(cmd, graphics, *self.layout, 0, &sets, &[]);
        }
    }

    fn pipeline(&mut self, program: Program) -> Result<vk::Pipeline> {
        let vacant = match self.pipelines.entry(program) {
            Entry::Occupied(known) => return Ok(**known.get()),
            Entry::Vacant(vacant) => vacant,
        };
        let screen = GraphicsDesc {
            vertex: spirv!("screen.vert"),
            layout: *self.layout,
            colors: &[OUTPUT_FORMAT],
            ..Default::default()
        };
        let mask = GraphicsDesc { depth_stencil: self.gpu.depth_stencil_format(), ..screen };
        let desc = match program {
            Program::Unshadowed => {
                GraphicsDesc { fragment: spirv!("mask.unshadowed.frag"), ..mask }
            }
            Program::Mask { soft: false } => GraphicsDesc { fragment: spirv!("mask.frag"), ..mask },
            Program::Mask { soft: true } => {
                GraphicsDesc { fragment: spirv!("mask.soft.frag"), ..mask }
            }
            Program::Debug { soft: false } => {
                GraphicsDesc { fragment: spirv!("mask.debug.frag"), ..mask }
            }
            Program::Debug { soft: true } => {
                GraphicsDesc { fragment: spirv!("mask.debug_soft.frag"), ..mask }
            }
            Program::Light { night, lamps } => GraphicsDesc {
                fragment: if lamps { spirv!("light.lamps.frag") } else { spirv!("light.frag") },
                constants: &[night.into()],
                ..screen
            },
            Program::Atlas => GraphicsDesc {
                vertex: spirv!("atlas.vert"),
                fragment: spirv!("atlas.frag"),
                bindings: &Tile::BINDINGS,
                attributes: &Tile::ATTRIBUTES,
                ..screen
            },
        };
        // SAFETY: the shaders are the stage's own, written for these descriptions.
        let pipeline = unsafe {
            self.gpu.graphics_pipeline(&format!("stage {program:?}").to_lowercase(), &desc)
        }?;
        Ok(**vacant.insert(pipeline))
    }
}
