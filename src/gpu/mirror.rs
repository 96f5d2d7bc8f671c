//! Arrays that the CPU edits and the GPU reads.
//!
//! The CPU's copy is the truth. A buffer that has grown, or whose upload was discarded, is simply
//! uploaded again, and a failed allocation loses nothing.

use std::ops::Range;
use std::sync::Arc;

use ash::vk;
use bytemuck::Pod;

use super::buffer::{Buffer, Staging};
use super::device::Device;
use super::ranges::Ranges;
use super::recorder::Recorder;
use crate::error::Result;

/// The bytes that are uploaded together when any of them changes.
const PAGE: usize = 1024;

/// Something that reaches the GPU through a frame's staging memory.
pub(crate) trait Upload {
    /// Allocates what is missing, and returns the bytes of staging memory that `record` needs.
    fn prepare(&mut self, device: &Arc<Device>) -> Result<usize>;
    fn record(&mut self, rec: &mut Recorder<'_>, staging: &mut Staging);
    /// Assumes that nothing has reached the GPU.
    fn invalidate(&mut self);
}

pub(crate) struct Mirror<T> {
    pub buffer: Buffer,
    values: Vec<T>,
    ranges: Ranges,
    changed_pages: Vec<bool>,
    changed: bool,
}

impl<T: Pod> Mirror<T> {
    pub fn new(buffer: Buffer) -> Self {
        let ranges = Ranges::default();
        Self { buffer, values: Vec::new(), ranges, changed_pages: Vec::new(), changed: false }
    }

    pub fn storage(name: &'static str) -> Self {
        Self::new(Buffer::storage(name))
    }

    pub fn values(&self) -> &[T] {
        &self.values
    }

    /// Fails if `count` more elements might not fit the device's limit.
    pub fn check_room(&self, device: &Device, count: usize) -> Result<()> {
        let count = self.values.len() as u64 + count as u64;
        self.buffer.check_size(device, count * size_of::<T>() as u64)
    }

    /// Stores values at a multiple of `align`. [`check_room`](Self::check_room) has passed.
    pub fn insert(&mut self, values: &[T], align: u32) -> Range<u32> {
        let start = self.ranges.allocate(values.len() as u32, align);
        self.resize(self.ranges.end() as usize);
        self.edit(start, values.len()).copy_from_slice(values);
        start..start + values.len() as u32
    }

    /// Gives back a range that [`insert`](Self::insert) returned.
    pub fn remove(&mut self, range: Range<u32>) {
        self.ranges.free(range);
        self.resize(self.ranges.end() as usize);
    }

    /// For an array that is indexed from outside, not through `insert`. New elements are zero.
    pub fn resize(&mut self, length: usize) {
        let old = self.values.len();
        self.values.resize(length, T::zeroed());
        self.changed_pages.resize((length * size_of::<T>()).div_ceil(PAGE), true);
        if length > old {
            self.edit(old as u32, length - old);
        }
    }

    pub fn edit(&mut self, start: u32, count: usize) -> &mut [T] {
        let range = start as usize..start as usize + count;
        let pages =
            range.start * size_of::<T>() / PAGE..(range.end * size_of::<T>()).div_ceil(PAGE);
        self.changed_pages[pages].fill(true);
        self.changed = true;
        &mut self.values[range]
    }

    pub fn at(&mut self, index: u32) -> &mut T {
        &mut self.edit(index, 1)[0]
    }

    fn changed_bytes(&self) -> impl Iterator<Item = &[u8]> {
        let pages = if self.changed { &self.changed_pages[..] } else { &[] };
        let mut rest: &[u8] = bytemuck::cast_slice(&self.values);
        pages.chunk_by(|a, b| a == b).filter_map(move |run| {
            let bytes = rest.split_off(..rest.len().min(run.len() * PAGE));
            bytes.filter(|_| run[0])
        })
    }
}

impl<T: Pod> Upload for Mirror<T> {
    fn prepare(&mut self, device: &Arc<Device>) -> Result<usize> {
        if self.buffer.reserve::<T>(device, self.values.len())? {
            self.invalidate();
        }
        Ok(self.changed_bytes().map(<[u8]>::len).sum())
    }

    fn record(&mut self, rec: &mut Recorder<'_>, staging: &mut Staging) {
        let copy = |bytes: &[u8]| vk::BufferCopy {
            src_offset: staging.push(bytes),
            dst_offset: (bytes.as_ptr().addr() - self.values.as_ptr().addr()) as u64,
            size: bytes.len() as u64,
        };
        let regions: Vec<_> = self.changed_bytes().map(copy).collect();
        rec.copy(staging.handle(), self.buffer.handle(), &regions);
        if std::mem::take(&mut self.changed) {
            self.changed_pages.fill(false);
        }
    }

    fn invalidate(&mut self) {
        self.changed_pages.fill(true);
        self.changed = true;
    }
}
