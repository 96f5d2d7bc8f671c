//! What each frame holds until the host says that the GPU has finished it.

use std::collections::VecDeque;
use std::sync::Arc;

use ash::vk;

use crate::error::{Error, Result, require};
use crate::gpu::{Buffer, Descriptors, Device, Recorder, Staging, Tally, Timer};
use crate::handles::ViewId;
use crate::layout::{AntumbraTile, Counters, Fit};
use crate::limits;
use crate::passes::Job;
use crate::stats::{Inspection, PassTime, Stats};

/// Where one view's counters go, in one frame.
pub(crate) struct Readback {
    pub buffer: Buffer,
    /// The CPU's share of the statistics. None until the view is computed.
    pub stats: Option<Stats>,
    pub inspection: Option<Inspection>,
}

/// One view's timestamps and counters, in one frame.
pub(crate) struct Measure {
    pub view: ViewId,
    pub timer: Timer,
    pub tally: Tally,
    pub readback: Readback,
}

#[derive(Default)]
pub(crate) struct InFlight {
    pub number: u64,
    epoch: u64,
    pub descriptors: Descriptors,
    pub staging: Staging,
    pub upload_timer: Option<Timer>,
    pub has_uploads: bool,
    /// Those past `measured` are left from an earlier frame, for reuse.
    measures: Vec<Measure>,
    measured: usize,
}

#[derive(Default)]
pub(crate) struct Frames {
    /// Oldest first.
    pending: VecDeque<InFlight>,
    /// Whether the last of `pending` is still being recorded.
    open: bool,
    latest: Option<u64>,
    spare: Option<InFlight>,
}

impl Frames {
    /// Opens a frame, and passes on the results of those that are complete.
    ///
    /// # Safety
    /// The GPU has finished every frame up to `completed`.
    pub unsafe fn begin(
        &mut self,
        device: &Device,
        number: u64,
        completed: Option<u64>,
        mut collect: impl FnMut(ViewId, Stats, Option<Inspection>),
    ) -> Result<()> {
        for (other, what) in [(self.latest, "has already begun"), (completed, "is called complete")]
        {
            require!(
                other < Some(number),
                InvalidInput,
                "frame {number} cannot begin, since frame {} {what}; frame numbers must rise",
                other.unwrap_or(0)
            );
        }
        let waiting = self.pending.iter().filter(|frame| Some(frame.number) > completed).count();
        require!(
            waiting < limits::FRAMES_IN_FLIGHT,
            LimitExceeded,
            "{waiting} frames are in flight; tell begin_frame which are complete"
        );
        while let Some(mut frame) = self.pending.pop_front_if(|old| Some(old.number) <= completed) {
            // SAFETY: the caller says that this frame is complete.
            unsafe {
                frame.collect(device, &mut collect);
                self.recycle(device, frame);
            }
        }
        let epoch = device.next_epoch();
        // SAFETY: frames before the oldest that is pending are complete, or were never submitted.
        unsafe { device.destroy_before(self.pending.front().map_or(epoch, |frame| frame.epoch)) };
        self.pending.push_back(InFlight { number, epoch, ..self.spare.take().unwrap_or_default() });
        (self.open, self.latest) = (true, Some(number));
        Ok(())
    }

    /// Forgets the open frame. Returns whether it held uploads.
    ///
    /// # Safety
    /// Nothing that was recorded in it is submitted, now or later.
    pub unsafe fn discard(&mut self, device: &Device) -> bool {
        let Some(frame) = self.pending.pop_back_if(|_| std::mem::take(&mut self.open)) else {
            return false;
        };
        self.latest = frame.number.checked_sub(1);
        let had_uploads = frame.has_uploads;
        // SAFETY: as the caller promises.
        unsafe { self.recycle(device, frame) };
        had_uploads
    }

    /// # Safety
    /// The GPU is not using the frame, and will not.
    unsafe fn recycle(&mut self, device: &Device, mut frame: InFlight) {
        // SAFETY: as the caller promises.
        unsafe { frame.descriptors.reset(device) };
        frame.staging.reset();
        frame.has_uploads = false;
        frame.measures.truncate(std::mem::take(&mut frame.measured));
        self.spare = Some(frame);
    }

    pub fn current(&mut self) -> Result<&mut InFlight> {
        let none = || Error::InvalidState("no frame is open; call begin_frame first".into());
        self.pending.back_mut().filter(|_| self.open).ok_or_else(none)
    }
}

impl InFlight {
    /// The frame's descriptors, and a view's measure in it.
    pub fn measure(
        &mut self,
        device: &Arc<Device>,
        view: ViewId,
    ) -> Result<(&mut Descriptors, &mut Measure)> {
        let known = self.measures[..self.measured].iter().position(|measure| measure.view == view);
        let index = known.unwrap_or(self.measured);
        if index == self.measures.len() {
            let buffer = Buffer::readback("statistics");
            let readback = Readback { buffer, stats: None, inspection: None };
            let (timer, tally) = (Timer::new(device)?, Tally::default());
            self.measures.push(Measure { view, timer, tally, readback });
        }
        let measure = &mut self.measures[index];
        if known.is_none() {
            (measure.view, measure.readback.stats) = (view, None);
            self.measured += 1;
        }
        Ok((&mut self.descriptors, measure))
    }

    /// # Safety
    /// The GPU has finished the frame.
    unsafe fn collect(
        &mut self,
        device: &Device,
        collect: &mut impl FnMut(ViewId, Stats, Option<Inspection>),
    ) {
        let upload_timer = self.upload_timer.as_ref().filter(|_| self.has_uploads);
        for Measure { view, timer, tally, readback } in &mut self.measures[..self.measured] {
            let Some(mut stats) = readback.stats.take() else { continue };
            let times =
                upload_timer.into_iter().chain([&*timer]).flat_map(|timer| timer.read(device));
            stats.passes =
                times.map(|(name, milliseconds)| PassTime { name, milliseconds }).collect();
            (stats.frame, stats.commands, stats.barriers) =
                (self.number, tally.commands, tally.barriers);
            let mut inspection = readback.inspection.take();
            let slots = inspection.as_ref().map_or(0, |inspection| inspection.generations.len());
            let [_, fits, tiles] = Readback::regions(slots).map(|region| region.dst_offset);
            // SAFETY: the frame's copies are complete, and its last barrier shows them to the host.
            unsafe {
                stats.add_counters(&readback.buffer.read::<Counters>(0, 1)[0]);
                if let Some(inspection) = &mut inspection {
                    inspection.fits = readback.buffer.read(fits, slots);
                    inspection.tiles = readback.buffer.read(tiles, slots);
                }
            }
            collect(*view, stats, inspection);
        }
    }
}

impl Readback {
    /// The counters, then the fits and the tiles of `slots` casters.
    fn regions(slots: usize) -> [vk::BufferCopy; 3] {
        let mut end = 0;
        [size_of::<Counters>(), slots * size_of::<Fit>(), slots * size_of::<AntumbraTile>()].map(
            |size| {
                end += size as u64;
                vk::BufferCopy { src_offset: 0, dst_offset: end - size as u64, size: size as u64 }
            },
        )
    }

    /// Copies the counters and, if the frame is inspected, the state of every caster.
    pub fn record(&mut self, rec: &mut Recorder<'_>, job: Job<'_>) -> Result<()> {
        let Job { store, work, setup } = job;
        self.inspection = (setup.view.inspect != 0).then(|| Inspection {
            origin: setup.view.origin.into(),
            generations: store.casters.generations(),
            ..Inspection::default()
        });
        let slots = self.inspection.as_ref().map_or(0, |inspection| inspection.generations.len());
        let regions = Self::regions(slots);
        self.buffer
            .reserve::<u8>(rec.device, (regions[2].dst_offset + regions[2].size) as usize)?;
        rec.pass("read back", |rec| {
            let copies = [&work.counters, &work.fits, &work.tiles].into_iter().zip(regions);
            for (source, region) in copies.filter(|copy| copy.1.size != 0) {
                rec.copy(source.handle(), self.buffer.handle(), &[region]);
            }
        });
        Ok(())
    }
}
