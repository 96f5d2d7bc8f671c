//! The casters that one source draws, with the level of detail of each of their parts.

use ash::vk::BufferUsageFlags as Usage;
use bytemuck::{Pod, Zeroable};

use super::indirect::{Indirect, IndirectBuffers, Unit};
use super::layout::{Entry, ListHead, ListShape};
use super::program::Program;
use crate::error::Result;
use crate::gpu::{Binding, Buffer, GROUP_SIZE, Recorder, Shader, Slice};
use crate::scene::{Kinds, Scene};
use crate::view::{Inputs, Requests};

pub(crate) struct DrawList {
    program: &'static Program,
    shape: Buffer,
    entries: Buffer,
    /// These two have an element for each target and level.
    instance_counts: Buffer,
    cursors: Buffer,
    indirect: IndirectBuffers,
}

/// A draw list in one frame.
#[derive(Clone, Copy)]
pub(crate) struct Draws {
    pub indirect: Indirect,
    pub(super) shape_block: Slice,
    pub(super) entries: Slice,
    pub(super) instance_counts: Slice,
    pub(super) cursors: Slice,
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
            indirect: IndirectBuffers::new(owner),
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
        let (budget, kinds) = (inputs.budget(kinds), viewpoint.counted_as(kinds));
        let room = [budget, scene.census.parts.of(kinds), layers];
        self.reset_to(rec, scene, (kinds, Unit::Level), room)
    }

    /// Empties it, for a source of one layer that may enlist a caster many times. It has room for so many
    /// entries and parts, and hosts are not shown its draws.
    pub fn reset_repeated(
        &mut self,
        rec: &mut Recorder<'_>,
        scene: &Scene,
        kinds: Kinds,
        [entries, parts]: [u32; 2],
    ) -> Result<Draws> {
        self.reset_to(rec, scene, (kinds, Unit::RepeatedLevel), [entries, parts, 1])
    }

    fn reset_to(
        &mut self,
        rec: &mut Recorder<'_>,
        scene: &Scene,
        (kinds, unit): (Kinds, Unit),
        [budget, parts, layers]: [u32; 3],
    ) -> Result<Draws> {
        let device = rec.device;
        let shape = ListShape {
            levels: scene.meshes.levels.values().len() as u32,
            batches: scene.meshes.batches.len() as u32,
            layers,
            halves: if self.program.culls_solids { 2 } else { 1 },
            // So that each layer's instances start where any device can bind them.
            capacity: parts.next_multiple_of(GROUP_SIZE),
        };
        let commands = shape.targets() * shape.levels;
        self.shape.reserve::<ListShape>(device, 1)?;
        self.entries.reserve_after::<ListHead, Entry>(device, budget)?;
        self.instance_counts.reserve::<u32>(device, commands)?;
        self.cursors.reserve::<u32>(device, commands)?;

        rec.update(&self.shape, &shape);
        rec.update(&self.entries, &ListHead { groups: [0, 1, 1], ..Zeroable::zeroed() });
        rec.zero(self.instance_counts.whole());
        let (owner, entries) = ((self.program, kinds, unit), self.entries.whole());
        Ok(Draws {
            indirect: self.indirect.reset(rec, owner, shape, entries)?,
            shape_block: self.shape.whole(),
            entries,
            instance_counts: self.instance_counts.whole(),
            cursors: self.cursors.whole(),
        })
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
        let bindings = [&self.enlisting(inputs), &requests.selection(inputs)[..], own].concat();
        rec.dispatch("select", shader, &bindings, constants, requests.groups())
    }

    /// The bindings of `draw/enlist.glsl`.
    pub fn enlisting(&self, inputs: Inputs<'_>) -> Vec<Binding> {
        let written = [self.entries, self.instance_counts].map(Binding::Write);
        [&self.parts(inputs)[..], &written].concat()
    }

    pub(super) fn is_published(&self) -> bool {
        self.indirect.unit == Unit::Level
    }

    /// The bindings by which a shader finds a caster's parts and their commands.
    pub(super) fn parts(&self, Inputs { scene, .. }: Inputs<'_>) -> [Binding; 4] {
        let shape = Binding::Uniform(self.shape_block);
        [shape, scene.records.input(), scene.models.parts.input(), scene.meshes.records.input()]
    }
}
