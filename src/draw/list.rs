//! The casters that one source draws, with the level of detail of each of their parts.

use ash::vk::BufferUsageFlags as Usage;
use bytemuck::{Pod, Zeroable, pod_read_unaligned};

use super::layout::{Command, Entry, Instance, ListHead, ListShape};
use super::program::Program;
use crate::error::Result;
use crate::gpu::{Binding, Buffer, GROUP_SIZE, Recorder, Shader, Slice};
use crate::scene::Kinds;
use crate::stats::Stats;
use crate::view::{Inputs, Requests, Tally};

pub(crate) struct DrawList {
    program: &'static Program,
    shape: Buffer,
    entries: Buffer,
    /// These three have an element for each target and level.
    instance_counts: Buffer,
    cursors: Buffer,
    commands: Buffer,
    /// For each target and batch.
    command_counts: Buffer,
    instances: Buffer,
}

/// A draw list in one frame. A target is a layer, or one half of a layer if solids are drawn apart.
#[derive(Clone, Copy)]
pub(crate) struct Draws {
    pub(super) program: &'static Program,
    /// Under which the scene counts the parts that it may hold.
    pub(super) kinds: Kinds,
    pub(super) shape: ListShape,
    /// Whether the GPU tells the device how many commands each batch has. If not, the device walks as
    /// many as there could be, and finds the spare ones empty.
    pub(super) counted: bool,
    pub(super) shape_block: Slice,
    pub(super) entries: Slice,
    pub(super) instance_counts: Slice,
    pub(super) cursors: Slice,
    pub(super) commands: Slice,
    pub(super) command_counts: Slice,
    pub(super) instances: Slice,
}

impl DrawList {
    pub fn new(owner: &'static str, program: &'static Program) -> Self {
        let storage = |name| Buffer::storage(name).of(owner);
        Self {
            program,
            shape: Buffer::uniforms("shape").of(owner),
            entries: storage("entries").also(Usage::INDIRECT_BUFFER),
            instance_counts: storage("instance counts"),
            cursors: storage("cursors"),
            commands: storage("commands").also(Usage::INDIRECT_BUFFER),
            command_counts: storage("command counts").also(Usage::INDIRECT_BUFFER),
            instances: storage("instances").also(Usage::VERTEX_BUFFER).bound_in_parts(),
        }
    }

    /// Empties it, with room for every request of these kinds in each of up to four layers.
    pub fn reset(
        &mut self,
        rec: &mut Recorder<'_>,
        inputs @ Inputs { scene, viewpoint, .. }: Inputs<'_>,
        kinds: &[u32],
        layers: u32,
    ) -> Result<Draws> {
        let (device, budget, kinds) =
            (rec.device, inputs.budget(kinds), viewpoint.counted_as(kinds));
        let shape = ListShape {
            levels: scene.meshes.levels.values().len() as u32,
            batches: scene.meshes.batches.len() as u32,
            layers,
            halves: if self.program.culls_solids { 2 } else { 1 },
            // So that each layer's instances start where any device can bind them.
            capacity: scene.census.parts.of(kinds).next_multiple_of(GROUP_SIZE),
        };
        let commands = shape.targets() * shape.levels;
        self.shape.reserve::<ListShape>(device, 1)?;
        self.entries.reserve_after::<ListHead, Entry>(device, budget)?;
        self.instance_counts.reserve::<u32>(device, commands)?;
        self.cursors.reserve::<u32>(device, commands)?;
        self.commands.reserve::<Command>(device, commands)?;
        self.command_counts.reserve::<u32>(device, shape.targets() * shape.batches)?;
        self.instances.reserve::<Instance>(device, layers * shape.capacity)?;

        let counted = device.can_count(shape.levels);
        rec.update(&self.shape, &shape);
        rec.update(&self.entries, &ListHead { groups: [0, 1, 1], ..Zeroable::zeroed() });
        rec.zero(self.instance_counts.whole());
        rec.zero(self.command_counts.whole());
        if !counted {
            rec.zero(self.commands.whole());
        }
        Ok(Draws {
            program: self.program,
            kinds,
            shape,
            counted,
            shape_block: self.shape.whole(),
            entries: self.entries.whole(),
            instance_counts: self.instance_counts.whole(),
            cursors: self.cursors.whole(),
            commands: self.commands.whole(),
            command_counts: self.command_counts.whole(),
            instances: self.instances.whole(),
        })
    }
}

impl ListShape {
    pub(super) fn targets(&self) -> u32 {
        self.layers * self.halves
    }
}

impl Draws {
    /// Runs a shader that includes `draw/enlist.glsl` and `view/select.glsl`, and declares `own` after
    /// them, for each request.
    pub fn select(
        &self,
        rec: &mut Recorder<'_>,
        inputs: Inputs<'_>,
        requests: &Requests,
        shader: Shader<'static>,
        (own, constants): (&[Binding], &impl Pod),
    ) -> Result<()> {
        let written = [self.entries, self.instance_counts].map(Binding::Write);
        let bindings =
            [&self.parts(inputs)[..], &written, &requests.selection(inputs), own].concat();
        rec.dispatch("select", shader, &bindings, constants, requests.groups())
    }

    /// The bindings by which a shader finds a caster's parts and their commands.
    pub(super) fn parts(&self, Inputs { scene, .. }: Inputs<'_>) -> [Binding; 4] {
        let shape = Binding::Uniform(self.shape_block);
        [shape, scene.records.input(), scene.models.parts.input(), scene.meshes.records.input()]
    }

    pub fn tally(&self) -> Tally {
        fn add<const COUNTED: bool>(bytes: &[u8], stats: &mut Stats) {
            let ListHead { triangles: [low, high], draws, .. } = pod_read_unaligned(bytes);
            stats.triangles_drawn += u64::from(high) << 32 | u64::from(low);
            stats.draws += if COUNTED { draws } else { 0 };
        }
        let slice = self.entries.part(0, size_of::<ListHead>() as u64);
        Tally { slice, add: if self.counted { add::<true> } else { add::<false> } }
    }
}
