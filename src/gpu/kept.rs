//! Buffers that keep their contents from frame to frame, whatever their size does.

use std::marker::PhantomData;

use ash::vk;

use super::buffer::Buffer;
use super::descriptors::Binding;
use super::journal::Journal;
use super::recorder::Recorder;
use super::stamp::Stamp;
use crate::error::Result;

pub(crate) struct KeptBuffer {
    buffer: Buffer,
    /// Where the contents were before the frame that moved them. Until that frame is submitted, they
    /// are nowhere else.
    moved_from: Option<(Stamp, Buffer)>,
}

impl KeptBuffer {
    pub fn new(buffer: Buffer) -> Self {
        Self { buffer, moved_from: None }
    }

    pub fn get(&self) -> &Buffer {
        &self.buffer
    }

    /// Completes the move of an earlier frame, or undoes it if that frame was discarded. Call it in
    /// each frame before the buffer is used.
    pub fn settle(&mut self, now: &Stamp) {
        if let Some((moved, old)) = self.moved_from.take_if(|(moved, _)| !moved.is(now))
            && moved.is_discarded()
        {
            self.buffer = old;
        }
    }

    /// Keeps the bytes that both sizes have. Any further ones are undefined.
    pub fn resize(&mut self, rec: &mut Recorder<'_>, size: u64) -> Result<()> {
        self.settle(rec.stamp());
        if let Some(old) = self.buffer.resize(rec.device, size)? {
            let size = old.size().min(self.buffer.size());
            let region = (size != 0).then_some(vk::BufferCopy::default().size(size));
            rec.copy(old.whole(), self.buffer.whole(), region.as_slice());
            self.moved_from.get_or_insert((rec.stamp().clone(), old));
        }
        Ok(())
    }
}

/// An array that one pass compares with what it wrote the time before, and writes again.
pub(crate) struct KeptArray<T> {
    buffer: KeptBuffer,
    /// The elements that the pass last wrote.
    known: Journal<u32>,
    element: PhantomData<T>,
}

impl<T> KeptArray<T> {
    pub fn new(buffer: Buffer) -> Self {
        Self { buffer: KeptBuffer::new(buffer), known: Journal::default(), element: PhantomData }
    }

    pub fn input(&self) -> Binding {
        self.buffer.get().input()
    }

    /// Records the pass, which writes `count` elements. It is told how many it wrote before, and the
    /// buffer holds those too.
    pub fn rewrite(
        &mut self,
        rec: &mut Recorder<'_>,
        count: u32,
        pass: impl FnOnce(&mut Recorder<'_>, Binding, u32) -> Result<()>,
    ) -> Result<()> {
        let known = *self.known.get();
        let length = count.max(known).max(*self.known.before(rec.stamp()));
        self.buffer.resize(rec, u64::from(length) * size_of::<T>() as u64)?;
        pass(rec, self.buffer.get().output(), known)?;
        self.known.set(rec, count);
        Ok(())
    }
}
