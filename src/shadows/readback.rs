//! One view's statistics, on their way from the GPU.

use crate::error::Result;
use crate::gpu::{Buffer, Recorder};
use crate::stats::Stats;
use crate::view::{Inputs, Inspection, Tally};

pub(super) struct Readback {
    buffer: Buffer,
    pending: Option<Pending>,
}

struct Pending {
    /// The CPU's share.
    stats: Stats,
    /// The buffer holds these end to end, then so many bytes of the inspection.
    tallies: Vec<Tally>,
    inspection: Option<(Inspection, usize)>,
}

impl Readback {
    pub fn new() -> Self {
        Self { buffer: Buffer::readback("statistics"), pending: None }
    }

    /// Forgets what was recorded.
    pub fn clear(&mut self) {
        self.pending = None;
    }

    /// Copies the tallies and, if the frame is inspected, the state of every caster.
    pub fn record(
        &mut self,
        rec: &mut Recorder<'_>,
        inputs: Inputs<'_>,
        tallies: Vec<Tally>,
        stats: Stats,
    ) -> Result<()> {
        let (inspection, inspected) =
            inputs.viewpoint.frame.inspect.then(|| Inspection::new(inputs)).unzip();
        let inspected = inspected.iter().flatten().copied();
        let inspected_bytes = inspected.clone().map(|slice| slice.range.range as usize).sum();
        let slices: Vec<_> = tallies.iter().map(|tally| tally.slice).chain(inspected).collect();
        self.buffer
            .reserve::<u8>(rec.device, slices.iter().map(|slice| slice.range.range as u32).sum())?;
        rec.pass("read back", |rec| {
            rec.gather(&slices, &self.buffer);
            rec.show_to_host(&self.buffer);
        });
        let stats = Stats { gpu_bytes: rec.device.allocated_bytes(), ..stats };
        let inspection = inspection.map(|inspection| (inspection, inspected_bytes));
        self.pending = Some(Pending { stats, tallies, inspection });
        Ok(())
    }

    /// None if nothing was recorded.
    ///
    /// # Safety
    /// The GPU has finished the frame.
    pub unsafe fn read(&mut self) -> Option<(Stats, Option<Inspection>)> {
        let Pending { mut stats, tallies, inspection } = self.pending.take()?;
        let mut end = 0;
        let mut next = |size: usize| {
            end += size;
            // SAFETY: the frame's copies are complete, and a barrier showed them to the host.
            unsafe { self.buffer.bytes((end - size) as u64, size) }
        };
        for Tally { slice, add } in tallies {
            add(next(slice.range.range as usize), &mut stats);
        }
        let inspection = inspection.map(|(mut inspection, size)| {
            inspection.fill(next(size));
            inspection
        });
        Some((stats, inspection))
    }
}
