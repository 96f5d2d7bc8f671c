//! Host memory for uploads, in chunks, so that no amount of content needs one large buffer.

use std::sync::Arc;

use super::buffer::{Buffer, Slice};
use super::device::Device;
use crate::error::Result;

/// The smallest chunk holds a row of the widest texture.
const CHUNK_BYTES: [u64; 2] = [64 << 10, 16 << 20];
/// Frames for which an unused chunk is kept. Streaming comes in bursts, so one largest chunk's worth
/// stays for long. What a loading screen needed goes soon.
const LONG_IDLE: u32 = 120;
const SHORT_IDLE: u32 = 3;

struct Chunk {
    buffer: Buffer,
    used: u64,
    /// Of the frame that uses it, or None once that is complete.
    epoch: Option<u64>,
    idle_frames: u32,
}

/// Some of the bytes that were staged.
pub(crate) struct Piece {
    /// Where they start among those bytes.
    pub start: usize,
    pub slice: Slice,
}

#[derive(Default)]
pub(crate) struct Staging {
    /// The one that is being filled is the last.
    chunks: Vec<Chunk>,
    epoch: u64,
    expected: u64,
}

impl Staging {
    /// Starts the frame of `epoch`.
    ///
    /// # Safety
    /// The GPU has finished every frame before `oldest`.
    pub unsafe fn begin(&mut self, epoch: u64, oldest: u64) {
        self.epoch = epoch;
        let mut idle_bytes = 0;
        self.chunks.retain_mut(|chunk| {
            chunk.epoch.take_if(|epoch| *epoch < oldest);
            if chunk.epoch.is_some() {
                return true;
            }
            chunk.idle_frames += 1;
            idle_bytes += chunk.buffer.size();
            chunk.idle_frames <= if idle_bytes <= CHUNK_BYTES[1] { LONG_IDLE } else { SHORT_IDLE }
        });
    }

    /// Says how many bytes are about to be staged, so that chunks can be sized for them.
    pub fn expect(&mut self, bytes: usize) {
        self.expected = bytes as u64;
    }

    /// Copies bytes, in pieces that are multiples of `unit` and start at multiples of four.
    pub fn push(&mut self, device: &Arc<Device>, bytes: &[u8], unit: usize) -> Result<Vec<Piece>> {
        let (mut pieces, mut start) = (Vec::new(), 0);
        while start < bytes.len() {
            let chunk = self.chunk_with_room(device, unit as u64)?;
            let room = (chunk.buffer.size() - chunk.used) as usize;
            let piece = &bytes[start..bytes.len().min(start + room / unit * unit)];
            let target = chunk.buffer.mapped(chunk.used, piece.len());
            // SAFETY: `mapped` checks the range, and no command reads past `used`.
            unsafe { target.copy_from(piece.as_ptr(), piece.len()) };
            pieces.push(Piece { start, slice: chunk.buffer.part(chunk.used, piece.len() as u64) });
            chunk.used += piece.len().next_multiple_of(4) as u64;
            start += piece.len();
            self.expected = self.expected.saturating_sub(piece.len() as u64);
        }
        Ok(pieces)
    }

    fn chunk_with_room(&mut self, device: &Arc<Device>, bytes: u64) -> Result<&mut Chunk> {
        let epoch = Some(self.epoch);
        let has_room =
            |last: &Chunk| last.epoch == epoch && last.used + bytes <= last.buffer.size();
        if !self.chunks.last().is_some_and(has_room) {
            let buffer = self.next_buffer(device)?;
            self.chunks.push(Chunk { buffer, used: 0, epoch, idle_frames: 0 });
        }
        let last = self.chunks.len() - 1;
        Ok(&mut self.chunks[last])
    }

    fn next_buffer(&mut self, device: &Arc<Device>) -> Result<Buffer> {
        let [least, most] = CHUNK_BYTES;
        let wanted = self.expected.clamp(least, most);
        // A far larger chunk would never fall idle, and so never be freed.
        if let Some(buffer) = self.take_idle(|size| (wanted..=4 * wanted).contains(&size)) {
            return Ok(buffer);
        }
        let mut buffer = Buffer::staging();
        match buffer.resize(device, (wanted + wanted / 8).next_multiple_of(4).min(most)) {
            Ok(_) => Ok(buffer),
            Err(error) => self.take_idle(|_| true).ok_or(error),
        }
    }

    fn take_idle(&mut self, suits: impl Fn(u64) -> bool) -> Option<Buffer> {
        let is_free = |chunk: &Chunk| chunk.epoch.is_none() && suits(chunk.buffer.size());
        let index = self.chunks.iter().rposition(is_free)?;
        Some(self.chunks.remove(index).buffer)
    }
}
