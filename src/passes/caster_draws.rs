//! Draws the casters into a target: one indirect command for each batch, whatever the technique.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ops::Range;
use std::sync::Arc;

use ash::vk::{self, DescriptorType as Kind, Format, ShaderStageFlags as Stage};

use super::Job;
use super::planar::Stencil;
use crate::casters::Store;
use crate::casters::hooks::Hook;
use crate::casters::host::HostStream;
use crate::casters::meshes::BatchKey;
use crate::error::{Result, require};
use crate::gpu::{
    Binding, Device, Graphics, Output, Owned, Recorder, SetLayout, Shader, pipeline_layout, shader,
};
use crate::handles::HookId;
use crate::layout;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Target {
    Atlas,
    /// The atlas again, without the faces that are turned from the light.
    AtlasSolids,
    Map,
    Projector,
    Planar(Stencil),
}

/// A view's draws as they stood when it was computed. The host may change its casters after that.
pub(crate) struct Draws {
    set: vk::DescriptorSet,
    batches: Vec<Batch>,
    instances: vk::Buffer,
    commands: vk::Buffer,
    commands_per_target: u32,
    first_target: [u32; 4],
    host_poses: bool,
}

struct Batch {
    key: BatchKey,
    commands: Range<u32>,
    solids: Range<u32>,
    cutout: vk::DescriptorSet,
    hook: Option<(Arc<Hook>, vk::DescriptorSet)>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
struct PipelineKey {
    target: Target,
    output: Output,
    /// The stride and format of each attribute.
    streams: [(u32, Format); 4],
    /// The specialisation constants of `shaders/batch.glsl`.
    switches: [bool; 4],
    hook: Option<HookId>,
}

struct Pipeline {
    pipeline: Owned<vk::Pipeline>,
    layout: Owned<vk::PipelineLayout>,
}

pub(crate) struct CasterPipelines {
    shared_layout: SetLayout,
    cutout_layout: SetLayout,
    known: HashMap<PipelineKey, Pipeline>,
}

impl CasterPipelines {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let shared = [[Kind::UNIFORM_BUFFER; 2].as_slice(), &[Kind::STORAGE_BUFFER; 6]].concat();
        let cutout = [Kind::COMBINED_IMAGE_SAMPLER];
        Ok(Self {
            shared_layout: SetLayout::new(
                device,
                "casters",
                Stage::VERTEX | Stage::FRAGMENT,
                shared,
            )?,
            cutout_layout: SetLayout::new(device, "cut-out", Stage::FRAGMENT, cutout)?,
            known: HashMap::new(),
        })
    }

    /// Drops the pipelines of hooks that have been removed.
    pub fn begin_frame(&mut self, store: &Store) {
        self.known
            .retain(|key, _| key.hook.is_none_or(|hook| store.meshes.hooks.get(hook).is_ok()));
    }

    pub fn forget(&mut self, render_pass: vk::RenderPass) {
        if render_pass != vk::RenderPass::null() {
            self.known.retain(|key, _| key.output.render_pass != render_pass);
        }
    }

    /// `opaque` stands in for the cut-out texture of batches that have none.
    pub fn prepare(
        &self,
        rec: &mut Recorder<'_>,
        Job { store, work, setup }: Job<'_>,
        opaque: vk::DescriptorImageInfo,
    ) -> Result<Draws> {
        let meshes = &store.meshes;
        let bindings = [
            work.view.uniform(),
            work.found.uniform(),
            work.placements.input(),
            store.poses.joints.buffer.input(),
            store.host_binding(store.host_joints),
            store.poses.weights.buffer.input(),
            meshes.records.buffer.input(),
            meshes.extras.buffer.input(),
        ];
        let set = rec.set(&self.shared_layout, &bindings)?;
        let opaque = rec.set(&self.cutout_layout, &[Binding::Texture(opaque)])?;
        let batches = meshes.batches.iter().map(|batch| {
            let mut key = batch.key;
            key.replace_buffer(vk::Buffer::null(), meshes.geometry.buffer.handle());
            let cutout = key.cutout.map_or(Ok(opaque), |(texture, _)| {
                let texture = meshes.textures.value(texture)?.descriptor();
                rec.set(&self.cutout_layout, &[Binding::Texture(texture)])
            })?;
            let hook = key.hook.map(|hook| meshes.hooks.value(hook).cloned()).transpose()?;
            if let Some((hook, set)) = &hook {
                require!(
                    hook.set_layout.is_none() || *set != vk::DescriptorSet::null(),
                    InvalidState,
                    "hook {:?} has a set layout but no set; call set_hook_set",
                    hook.name
                );
            }
            let (commands, solids) = (batch.commands.clone(), batch.solids.clone());
            Ok(Batch { key, commands, solids, cutout, hook })
        });
        Ok(Draws {
            set,
            batches: batches.collect::<Result<_>>()?,
            instances: work.instances.handle(),
            commands: work.commands.handle(),
            commands_per_target: setup.view.commands,
            first_target: setup.view.first_target,
            host_poses: store.host_joints.is_some(),
        })
    }

    /// Draws into a render pass that has begun, with its viewport set. `constants` give the layer of
    /// a scene map, and the colour of a planar shadow.
    pub fn draw(
        &mut self,
        rec: &mut Recorder<'_>,
        draws: &Draws,
        (target, output): (Target, &Output),
        mut constants: layout::Batch,
    ) -> Result<()> {
        let first =
            (target.index(draws.first_target) + constants.layer) * draws.commands_per_target;
        for batch in &draws.batches {
            let range = if target == Target::AtlasSolids { &batch.solids } else { &batch.commands };
            if range.is_empty() {
                continue;
            }
            let BatchKey { streams, indices, extras, cutout, hook } = batch.key;
            let switches = [streams[1].is_some(), extras, draws.host_poses, cutout.is_some()];
            let streams = fill_streams(streams);
            let key = PipelineKey {
                target,
                output: output.clone(),
                streams: streams.map(|stream| (stream.stride, stream.format)),
                switches,
                hook,
            };
            let hook = batch.hook.as_ref();
            let pipeline = self.pipeline(rec.device, key, hook.map(|hook| hook.0.as_ref()))?;
            let hook_set = hook.filter(|hook| hook.0.set_layout.is_some()).map(|hook| hook.1);
            let sets: Vec<_> = [draws.set, batch.cutout].into_iter().chain(hook_set).collect();
            constants.cutoff = cutout.map_or(0.0, |(_, bits)| f32::from_bits(bits));
            rec.bind(pipeline.pipeline.handle(), pipeline.layout.handle(), &sets, &constants);

            let [a, b, c, d] = streams.map(|stream| (stream.buffer, stream.offset));
            let bound = [(draws.instances, 0), a, b, c, d];
            rec.bind_geometry(&bound, indices.buffer, indices.index_type);
            rec.draw_indirect(draws.commands, first + range.start..first + range.end);
        }
        Ok(())
    }

    fn pipeline(
        &mut self,
        device: &Arc<Device>,
        key: PipelineKey,
        hook: Option<&Hook>,
    ) -> Result<&Pipeline> {
        Ok(match self.known.entry(key) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(vacant) => {
                let own = [self.shared_layout.handle(), self.cutout_layout.handle()];
                let sets: Vec<_> = own.into_iter().chain(hook.and_then(|h| h.set_layout)).collect();
                let created = create(device, vacant.key(), hook, &sets)?;
                vacant.insert(created)
            }
        })
    }
}

impl Target {
    /// Its place among the view's targets, as `command_of` in `shaders/level.glsl` has it.
    fn index(self, [atlas, map, projector, planar]: [u32; 4]) -> u32 {
        match self {
            Self::Atlas => atlas,
            Self::AtlasSolids => atlas + 1,
            Self::Map => map,
            Self::Projector => projector,
            Self::Planar(_) => planar,
        }
    }

    fn shaders(self) -> [Shader<'static>; 2] {
        match self {
            Self::Atlas | Self::AtlasSolids => [shader!("atlas.vert"), shader!("depth.frag")],
            Self::Map => [shader!("map.vert"), shader!("depth.frag")],
            Self::Projector => [shader!("projector.vert"), shader!("projector.frag")],
            Self::Planar(_) => [shader!("planar.vert"), shader!("planar.frag")],
        }
    }
}

/// Every input of the shader needs a binding, even one that a specialisation constant switches off.
/// Those read the start of the position.
fn fill_streams(streams: [Option<HostStream>; 4]) -> [HostStream; 4] {
    let Some(positions) = streams[0] else { unreachable!("every mesh has positions") };
    let formats = [positions.format, Format::R8_UINT, Format::R8_UNORM, Format::R8_UNORM];
    [0, 1, 2, 3].map(|i| streams[i].unwrap_or(HostStream { format: formats[i], ..positions }))
}

fn create(
    device: &Arc<Device>,
    key: &PipelineKey,
    hook: Option<&Hook>,
    sets: &[vk::DescriptorSetLayout],
) -> Result<Pipeline> {
    let [vertex, fragment] = key.target.shaders().map(|shader| {
        let hooked = hook.and_then(|hook| hook.spirv.get(shader.name));
        Shader { name: shader.name, spirv: hooked.map_or(shader.spirv, Vec::as_slice) }
    });
    let solids = key.target == Target::AtlasSolids;
    let words = [" skinned", " with extras", " on host poses", " cut-out"].into_iter();
    let words = words.zip(key.switches).chain([(" solid", solids)]);
    let words = words.filter(|pair| pair.1).map(|pair| pair.0);
    let name = format!(
        "{}{}{}",
        vertex.name,
        words.collect::<String>(),
        hook.map_or(String::new(), |hook| format!(", hook {}", hook.name))
    );

    let instance = (16, Format::R32G32B32A32_UINT, vk::VertexInputRate::INSTANCE);
    let vertices =
        key.streams.map(|(stride, format)| (stride, format, vk::VertexInputRate::VERTEX));
    let (bindings, attributes): (Vec<_>, Vec<_>) = (0..)
        .zip(std::iter::once(instance).chain(vertices))
        .map(|(binding, (stride, format, input_rate))| {
            let attribute = vk::VertexInputAttributeDescription::default().location(binding);
            let description = vk::VertexInputBindingDescription { binding, stride, input_rate };
            (description, attribute.binding(binding).format(format))
        })
        .unzip();

    let depth_only = matches!(key.target, Target::Atlas | Target::AtlasSolids | Target::Map);
    let has_holes = key.switches[3] || hook.is_some_and(|hook| hook.cuts);
    let layout = pipeline_layout(device, &name, sets, size_of::<layout::Batch>())?;
    let mut graphics = Graphics {
        name: &name,
        layout: layout.handle(),
        vertex,
        fragment: (has_holes || !depth_only).then_some(fragment),
        switches: &key.switches.map(vk::Bool32::from),
        input: vk::PipelineVertexInputStateCreateInfo::default()
            .vertex_binding_descriptions(&bindings)
            .vertex_attribute_descriptions(&attributes),
        output: &key.output,
        raster: vk::PipelineRasterizationStateCreateInfo::default()
            .depth_clamp_enable(depth_only)
            // A tile's y points down in the atlas, which turns what faces the light clockwise.
            .front_face(vk::FrontFace::CLOCKWISE)
            .cull_mode(if solids { vk::CullModeFlags::BACK } else { vk::CullModeFlags::NONE }),
        depth_stencil: vk::PipelineDepthStencilStateCreateInfo::default()
            .depth_test_enable(depth_only)
            .depth_write_enable(depth_only)
            .depth_compare_op(vk::CompareOp::LESS),
        blend: vk::PipelineColorBlendAttachmentState::default()
            .color_write_mask(vk::ColorComponentFlags::R),
    };
    if let Target::Planar(stencil) = key.target {
        stencil.configure(&mut graphics);
    }
    Ok(Pipeline { pipeline: graphics.create(device)?, layout })
}
