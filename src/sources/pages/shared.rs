//! The buffers that every stage of the pages works on.

use ash::vk::BufferUsageFlags as Usage;

use super::geometry::Slots;
use super::layout::{AntumbraPage, Clipmap, Demand, Plan};
use crate::error::Result;
use crate::gpu::{Binding, Buffer, Groups, Recorder, Shader};

pub(super) const OWNER: &str = "pages";

pub(super) fn storage(name: &'static str) -> Buffer {
    Buffer::storage(name).of(OWNER)
}

pub(super) struct Shared {
    pub slots: Slots,
    /// This frame's.
    pub clipmap: Clipmap,
    block: Buffer,
    pub demand: Buffer,
    pub plan: Buffer,
    /// By slot. It alone is kept from frame to frame.
    pub pages: Buffer,
    /// These two are by candidate.
    pub occupied: Buffer,
    pub holders: Buffer,
}

impl Shared {
    pub fn new(slots: Slots) -> Self {
        Self {
            slots,
            clipmap: bytemuck::Zeroable::zeroed(),
            block: Buffer::uniforms("clipmap").of(OWNER),
            demand: storage("demand"),
            plan: storage("plan").also(Usage::UNIFORM_BUFFER),
            pages: storage("pages"),
            occupied: storage("occupied"),
            holders: storage("holders"),
        }
    }

    /// Starts a frame, with every slot free unless it `keeps` them.
    pub fn reset(&mut self, rec: &mut Recorder<'_>, clipmap: Clipmap, keeps: bool) -> Result<()> {
        // No size depends on the camera, so that its moves allocate nothing.
        let (device, most) = (rec.device, self.slots.most_candidates());
        self.block.reserve::<Clipmap>(device, 1)?;
        self.demand.reserve::<Demand>(device, 1)?;
        self.plan.reserve::<Plan>(device, 1)?;
        self.pages.reserve::<AntumbraPage>(device, self.slots.count())?;
        self.occupied.reserve::<u32>(device, most.div_ceil(32))?;
        self.holders.reserve::<u32>(device, most)?;
        self.clipmap = clipmap;
        rec.update(&self.block, &clipmap);
        rec.zero(self.demand.whole());
        rec.zero(self.plan.whole());
        rec.zero(self.occupied.whole());
        rec.zero(self.holders.first::<u32>(clipmap.candidates));
        if !keeps {
            rec.zero(self.pages.whole());
        }
        Ok(())
    }

    pub fn each_candidate(&self) -> Groups {
        Groups::each(self.clipmap.candidates)
    }

    /// Runs a shader that includes `clipmap.glsl`, and declares `own` after it.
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
