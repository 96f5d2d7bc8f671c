//! A buffer that is written anew in every frame.

use std::sync::Arc;

use ash::vk;
use bytemuck::Pod;

use crate::{Buffer, Gpu, Location, Result};

/// How many frames may be on the device at once.
pub const FRAMES_IN_FLIGHT: usize = 3;

/// One buffer for each frame in flight, grown on demand.
pub(super) struct Stream {
    name: &'static str,
    usage: vk::BufferUsageFlags,
    buffers: [Option<Buffer>; FRAMES_IN_FLIGHT],
}

impl Stream {
    pub(super) fn new(name: &'static str, usage: vk::BufferUsageFlags) -> Self {
        Self { name, usage, buffers: Default::default() }
    }

    /// Fills the buffer of a slot whose last frame is done.
    pub(super) fn write<T: Pod>(
        &mut self,
        gpu: &Arc<Gpu>,
        slot: usize,
        items: &[T],
    ) -> Result<vk::Buffer> {
        let buffer = self.at_least(gpu, slot, size_of_val(items) as u64, Location::CpuToGpu)?;
        buffer.write(items);
        Ok(buffer.handle())
    }

    /// The buffer of a slot whose last frame is done, for a stream that only the device writes.
    pub(super) fn reserve(&mut self, gpu: &Arc<Gpu>, slot: usize, size: u64) -> Result<vk::Buffer> {
        Ok(self.at_least(gpu, slot, size, Location::GpuOnly)?.handle())
    }

    fn at_least(
        &mut self,
        gpu: &Arc<Gpu>,
        slot: usize,
        size: u64,
        location: Location,
    ) -> Result<&mut Buffer> {
        let buffer = match self.buffers[slot].take().filter(|buffer| buffer.size() >= size) {
            Some(buffer) => buffer,
            None => Buffer::new(gpu, self.name, size.next_power_of_two(), self.usage, location)?,
        };
        Ok(self.buffers[slot].insert(buffer))
    }
}
