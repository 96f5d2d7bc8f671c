//! The buffers that every stage of the lamps' pages works on.

use ash::vk::BufferUsageFlags as Usage;
use bytemuck::Zeroable;

use super::geometry::Slots;
use super::layout::{AntumbraLampPage, LampPlan, LampPool, Node};
use crate::error::Result;
use crate::gpu::{Binding, Buffer, Groups, Recorder, Shader};

pub(super) const OWNER: &str = "lamp pages";

pub(super) fn storage(name: &'static str) -> Buffer {
    Buffer::storage(name).of(OWNER)
}

pub(super) struct Shared {
    pub slots: Slots,
    block: Buffer,
    pub plan: Buffer,
    pub nodes: Buffer,
    /// By slot. It alone is kept from frame to frame.
    pub pages: Buffer,
}

impl Shared {
    pub fn new(slots: Slots) -> Self {
        let (block, plan) =
            (Buffer::uniforms("pool").of(OWNER), storage("plan").also(Usage::INDIRECT_BUFFER));
        Self { slots, block, plan, nodes: storage("nodes"), pages: storage("pages") }
    }

    /// Starts a frame, with every slot free unless the pool keeps them.
    pub fn reset(&mut self, rec: &mut Recorder<'_>, pool: &LampPool) -> Result<()> {
        self.block.reserve::<LampPool>(rec.device, 1)?;
        self.plan.reserve::<LampPlan>(rec.device, 1)?;
        self.nodes.reserve::<Node>(rec.device, pool.most_nodes)?;
        self.pages.reserve::<AntumbraLampPage>(rec.device, self.slots.count())?;
        let mut plan = LampPlan { nodes: pool.faces, ..Zeroable::zeroed() };
        plan.rounds.fill([0, 1, 1, 0]);
        plan.rounds[0] = [Groups::count(pool.faces), 1, 1, pool.faces];
        rec.update(&self.block, pool);
        rec.update(&self.plan, &plan);
        if pool.keeps == 0 {
            rec.zero(self.pages.whole());
        }
        Ok(())
    }

    pub fn each_node(&self) -> Groups {
        Groups::each(self.slots.most_nodes())
    }

    /// Runs a shader that includes `pool.glsl`, and declares `own` after it.
    pub fn dispatch(
        &self,
        rec: &mut Recorder<'_>,
        (name, shader): (&'static str, Shader<'static>),
        own: &[Binding],
        constants: &impl bytemuck::Pod,
        groups: Groups,
    ) -> Result<()> {
        rec.dispatch(name, shader, &[&[self.block.uniform()], own].concat(), constants, groups)
    }
}
