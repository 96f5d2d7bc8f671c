//! What each frame holds until the host says that the GPU has finished it.

use std::collections::VecDeque;

use super::readback::Readback;
use crate::error::{Error, Result, require};
use crate::gpu::{Device, Measures, Scratch, Staging, Stamp};
use crate::handles::ViewId;
use crate::limits;
use crate::stats::{PassTime, Stats};
use crate::view::Inspection;

/// One view's timestamps and counts, in one frame.
pub(super) struct Measured {
    view: ViewId,
    pub measures: Measures,
    pub readback: Readback,
}

#[derive(Default)]
pub(super) struct InFlight {
    number: u64,
    epoch: u64,
    pub scratch: Scratch,
    pub uploads: Measures,
    pub has_uploads: bool,
    /// Those past `measured` are left from an earlier frame, for reuse.
    views: Vec<Measured>,
    measured: usize,
}

#[derive(Default)]
pub(super) struct Frames {
    /// Oldest first.
    pending: VecDeque<InFlight>,
    /// Whether the last of `pending` is still being recorded.
    open: bool,
    latest: Option<u64>,
    spare: Option<InFlight>,
    staging: Staging,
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
        let oldest = self.pending.front().map_or(epoch, |frame| frame.epoch);
        // SAFETY: frames before the oldest that is pending are complete, or were never submitted.
        unsafe {
            self.staging.begin(epoch, oldest);
            device.destroy_before(oldest);
        }
        self.pending.push_back(InFlight { number, epoch, ..self.spare.take().unwrap_or_default() });
        (self.open, self.latest) = (true, Some(number));
        Ok(())
    }

    /// Forgets the open frame.
    ///
    /// # Safety
    /// Nothing that was recorded in it is submitted, now or later.
    pub unsafe fn discard(&mut self, device: &Device) {
        let Some(frame) = self.pending.pop_back_if(|_| std::mem::take(&mut self.open)) else {
            return;
        };
        self.latest = frame.number.checked_sub(1);
        frame.scratch.stamp.discard();
        // SAFETY: as the caller promises.
        unsafe { self.recycle(device, frame) };
    }

    /// # Safety
    /// The GPU is not using the frame, and will not.
    unsafe fn recycle(&mut self, device: &Device, mut frame: InFlight) {
        // SAFETY: as the caller promises.
        unsafe { frame.scratch.descriptors.reset(device) };
        frame.scratch.stamp = Stamp::default();
        frame.has_uploads = false;
        frame.views.truncate(std::mem::take(&mut frame.measured));
        self.spare = Some(frame);
    }

    /// The open frame, and the memory for its uploads.
    pub fn current(&mut self) -> Result<(&mut InFlight, &mut Staging)> {
        let none = || Error::InvalidState("no frame is open; call begin_frame first".into());
        Ok((self.pending.back_mut().filter(|_| self.open).ok_or_else(none)?, &mut self.staging))
    }
}

impl InFlight {
    /// What the frame's recorders share, and what it measures of a view.
    pub fn of(&mut self, view: ViewId) -> (&mut Scratch, &mut Measured) {
        let known = self.views[..self.measured].iter().position(|measured| measured.view == view);
        let index = known.unwrap_or(self.measured);
        if index == self.views.len() {
            self.views.push(Measured {
                view,
                measures: Measures::default(),
                readback: Readback::new(),
            });
        }
        let measured = &mut self.views[index];
        if known.is_none() {
            measured.view = view;
            measured.readback.clear();
            self.measured += 1;
        }
        (&mut self.scratch, measured)
    }

    /// # Safety
    /// The GPU has finished the frame.
    unsafe fn collect(
        &mut self,
        device: &Device,
        collect: &mut impl FnMut(ViewId, Stats, Option<Inspection>),
    ) {
        let uploads = self.has_uploads.then_some(&self.uploads);
        for Measured { view, measures, readback } in &mut self.views[..self.measured] {
            // SAFETY: as the caller promises.
            let Some((mut stats, inspection)) = (unsafe { readback.read() }) else { continue };
            let times =
                uploads.into_iter().chain([&*measures]).flat_map(|it| it.timer.read(device));
            stats.passes =
                times.map(|(name, milliseconds)| PassTime { name, milliseconds }).collect();
            (stats.frame, stats.commands, stats.barriers) =
                (self.number, measures.commands, measures.barriers);
            stats.draws += measures.draws;
            collect(*view, stats, inspection);
        }
    }
}
