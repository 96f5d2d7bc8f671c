//! The commands and the instances that a source draws from, whichever kind of list made them.

use ash::vk::BufferUsageFlags as Usage;
use bytemuck::pod_read_unaligned;

use super::layout::{Command, Instance, ListHead, ListShape};
use super::program::Program;
use crate::error::Result;
use crate::gpu::{Buffer, Recorder, Slice};
use crate::scene::{Batch, Kinds, Span};
use crate::stats::Stats;
use crate::view::Tally;

/// What one command draws.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Unit {
    /// A level of detail, of which each part has one in a layer.
    Level,
    /// Likewise, but a part may be drawn many times and at any levels.
    RepeatedLevel,
    Cluster,
}

pub(super) struct IndirectBuffers {
    /// For each target and unit.
    commands: Buffer,
    /// For each target and batch.
    command_counts: Buffer,
    instances: Buffer,
}

/// A source's draws in one frame. A target is a layer, or one half of a layer if solids are drawn apart.
#[derive(Clone, Copy)]
pub(crate) struct Indirect {
    pub(super) program: &'static Program,
    /// Under which the scene counts the parts that it may hold.
    pub(super) kinds: Kinds,
    pub(super) unit: Unit,
    pub(super) shape: ListShape,
    /// Whether the GPU tells the device how many commands each batch has. If not, the device walks as
    /// many as there could be, and finds the spare ones empty.
    pub(super) counted: bool,
    /// Starts with a [`ListHead`].
    pub(super) head: Slice,
    pub(super) commands: Slice,
    pub(super) command_counts: Slice,
    pub(super) instances: Slice,
}

impl IndirectBuffers {
    pub fn new(owner: &'static str) -> Self {
        let storage = |name| Buffer::storage(name).of(owner);
        Self {
            commands: storage("commands").also(Usage::INDIRECT_BUFFER),
            command_counts: storage("command counts").also(Usage::INDIRECT_BUFFER),
            instances: storage("instances").also(Usage::VERTEX_BUFFER).bound_in_parts(),
        }
    }

    /// Empties them, with room for this shape.
    pub fn reset(
        &mut self,
        rec: &mut Recorder<'_>,
        (program, kinds, unit): (&'static Program, Kinds, Unit),
        shape: ListShape,
        head: Slice,
    ) -> Result<Indirect> {
        self.commands.reserve::<Command>(rec.device, shape.targets() * shape.levels)?;
        self.command_counts.reserve::<u32>(rec.device, shape.targets() * shape.batches)?;
        self.instances.reserve::<Instance>(rec.device, shape.layers * shape.capacity)?;
        let [commands, command_counts, instances] =
            [&self.commands, &self.command_counts, &self.instances].map(Buffer::whole);
        let counted = rec.device.can_count(shape.levels);
        rec.zero(command_counts);
        if !counted {
            rec.zero(commands);
        }
        Ok(Indirect {
            program,
            kinds,
            unit,
            shape,
            counted,
            head,
            commands,
            command_counts,
            instances,
        })
    }
}

impl ListShape {
    pub(super) fn targets(&self) -> u32 {
        self.layers * self.halves
    }
}

impl Indirect {
    /// A batch's first command in a target, and the most that it can have there.
    pub(super) fn commands_of(&self, batch: &Batch, solids: bool) -> (u32, u32) {
        let parts = batch.parts.of(self.kinds);
        let (Span { first, all, solid }, most) = match self.unit {
            Unit::Level => (batch.levels, parts),
            Unit::RepeatedLevel => (batch.levels, if parts == 0 { 0 } else { self.shape.capacity }),
            Unit::Cluster => (batch.clusters, if parts == 0 { 0 } else { self.shape.capacity }),
        };
        (first, most.min(if solids { solid } else { all }))
    }

    pub fn tally(&self) -> Tally {
        fn add<const COUNTED: bool>(bytes: &[u8], stats: &mut Stats) {
            let ListHead { triangles: [low, high], draws, .. } = pod_read_unaligned(bytes);
            stats.triangles_drawn += u64::from(high) << 32 | u64::from(low);
            stats.draws += if COUNTED { draws } else { 0 };
        }
        let slice = self.head.part(0, size_of::<ListHead>() as u64);
        Tally { slice, add: if self.counted { add::<true> } else { add::<false> } }
    }
}
