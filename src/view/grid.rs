//! The buffer of a hashed grid, which `shaders/include/antumbra_grid.glsl` describes.

use super::layout::ANTUMBRA_CELLS;
use crate::error::Result;
use crate::gpu::{Buffer, Recorder};

pub(crate) struct Grid {
    pub buffer: Buffer,
}

impl Grid {
    /// Empties it, with room for so many rectangles. Returns its bucket mask.
    pub fn reset(&mut self, rec: &mut Recorder<'_>, rectangles: u32) -> Result<u32> {
        let links = rectangles * ANTUMBRA_CELLS;
        // Fewer buckets only make longer lists.
        let room = ((rec.device.largest_binding() / 4) as u32).saturating_sub(links).max(1);
        let buckets = links.next_power_of_two().min(1 << room.ilog2());
        self.buffer.reserve::<u32>(rec.device, buckets + links)?;
        rec.zero(self.buffer.first::<u32>(buckets));
        Ok(buckets - 1)
    }
}
