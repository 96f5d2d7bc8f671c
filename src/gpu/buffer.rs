//! Buffers that follow the size that is asked of them.

use std::sync::Arc;

use ash::vk;
use bytemuck::Pod;

use super::allocator::{AllocationRequest, MemoryLocation};
use super::device::{Device, Memory, Owned};
use crate::error::{Result, failed, require};
use crate::limits;

/// Holds any one element, so that a buffer with none can still be bound.
const SMALLEST: u64 = 256;

/// A buffer that has no storage until [`reserve`](Self::reserve) gives it some.
pub(crate) struct Buffer {
    name: &'static str,
    usage: vk::BufferUsageFlags,
    location: MemoryLocation,
    storage: Option<(Owned<vk::Buffer>, Memory)>,
    capacity: u64,
    size: u64,
}

impl Buffer {
    /// A device-local buffer that transfers can read and write.
    pub fn on_device(name: &'static str, usage: vk::BufferUsageFlags) -> Self {
        let transfers = vk::BufferUsageFlags::TRANSFER_SRC | vk::BufferUsageFlags::TRANSFER_DST;
        Self::new(name, usage | transfers, MemoryLocation::Device)
    }

    /// A device-local storage buffer.
    pub fn storage(name: &'static str) -> Self {
        Self::on_device(name, vk::BufferUsageFlags::STORAGE_BUFFER)
    }

    pub fn readback(name: &'static str) -> Self {
        Self::new(name, vk::BufferUsageFlags::TRANSFER_DST, MemoryLocation::Readback)
    }

    fn new(name: &'static str, usage: vk::BufferUsageFlags, location: MemoryLocation) -> Self {
        Self { name, usage, location, storage: None, capacity: 0, size: 0 }
    }

    pub fn handle(&self) -> vk::Buffer {
        self.storage.as_ref().map_or(vk::Buffer::null(), |(buffer, _)| buffer.handle())
    }

    /// The part that was last reserved.
    pub fn range(&self) -> vk::DescriptorBufferInfo {
        vk::DescriptorBufferInfo { buffer: self.handle(), offset: 0, range: self.size }
    }

    /// Fails if `size` bytes are more than a shader can address in this buffer.
    pub fn check_size(&self, device: &Device, size: u64) -> Result<()> {
        let limit = self.size_limit(device);
        require!(
            size <= limit,
            LimitExceeded,
            "the buffer of {} needs {size} bytes, but the limit on this device is {limit}",
            self.name
        );
        Ok(())
    }

    fn size_limit(&self, device: &Device) -> u64 {
        if self.usage.contains(vk::BufferUsageFlags::STORAGE_BUFFER) {
            limits::BUFFER_BYTES.min(device.limits.max_storage_buffer_range.into())
        } else {
            limits::BUFFER_BYTES
        }
    }

    /// Makes room for `count` elements. Returns whether that replaced the buffer and its contents.
    pub fn reserve<T>(&mut self, device: &Arc<Device>, count: usize) -> Result<bool> {
        let size = (count as u64 * size_of::<T>() as u64).max(SMALLEST);
        let mut replacement = None;
        if size > self.capacity {
            self.check_size(device, size)?;
            // What has grown once is likely to grow again.
            let capacity = size.max((self.capacity * 3 / 2).min(self.size_limit(device)));
            replacement = Some((self.create(device, capacity)?, capacity));
        } else if self.capacity > (4 * size).max(1 << 16) {
            // A host that is short of memory must not be refused for asking for less.
            replacement = self.create(device, size).ok().map(|storage| (storage, size));
        }
        let replace = replacement.is_some();
        if let Some((storage, capacity)) = replacement {
            (self.storage, self.capacity) = (Some(storage), capacity);
        }
        self.size = size;
        Ok(replace)
    }

    fn create(&self, device: &Arc<Device>, size: u64) -> Result<(Owned<vk::Buffer>, Memory)> {
        let info = vk::BufferCreateInfo::default().size(size).usage(self.usage);
        // SAFETY: the size and usage are not empty, and the memory is allocated for this buffer.
        unsafe {
            let created = device.raw.create_buffer(&info, None);
            let buffer = device.own(self.name, "vkCreateBuffer", created)?;
            let memory = device.allocate(&AllocationRequest {
                name: self.name,
                requirements: device.raw.get_buffer_memory_requirements(buffer.handle()),
                location: self.location,
                linear: true,
            })?;
            let range = memory.allocation;
            let bound = device.raw.bind_buffer_memory(buffer.handle(), range.memory, range.offset);
            bound.map_err(failed("vkBindBufferMemory"))?;
            Ok((buffer, memory))
        }
    }

    /// The address of `size` bytes of a host-visible buffer.
    fn mapped(&self, offset: u64, size: usize) -> *mut u8 {
        assert!(self.location != MemoryLocation::Device && offset + size as u64 <= self.size);
        let start = self.storage.as_ref().map(|(_, memory)| memory.allocation.mapped);
        start.unwrap_or_default().wrapping_add(offset as usize)
    }

    /// Copies elements out of a readback buffer.
    ///
    /// # Safety
    /// The GPU has finished writing them.
    pub unsafe fn read<T: Pod>(&self, offset: u64, count: usize) -> Vec<T> {
        let mut values = vec![T::zeroed(); count];
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut values);
        // SAFETY: `mapped` checks the range, and the memory is coherent and at rest.
        unsafe { self.mapped(offset, bytes.len()).copy_to(bytes.as_mut_ptr(), bytes.len()) };
        values
    }
}

/// One frame's memory for uploads.
pub(crate) struct Staging {
    buffer: Buffer,
    used: u64,
}

impl Default for Staging {
    fn default() -> Self {
        let usage = vk::BufferUsageFlags::TRANSFER_SRC;
        Self { buffer: Buffer::new("staging", usage, MemoryLocation::Upload), used: 0 }
    }
}

impl Staging {
    /// The room that `size` bytes take, as copies to images must be aligned.
    pub fn padded(size: usize) -> usize {
        size.next_multiple_of(4)
    }

    /// Lets a new frame overwrite what the last one staged.
    pub fn reset(&mut self) {
        self.used = 0;
    }

    pub fn handle(&self) -> vk::Buffer {
        self.buffer.handle()
    }

    /// Makes room for `size` more bytes. A buffer that this replaces lives out the frame.
    pub fn reserve(&mut self, device: &Arc<Device>, size: usize) -> Result<()> {
        self.buffer.reserve::<u8>(device, self.used as usize + size).map(drop)
    }

    /// Copies bytes into reserved room, and returns their offset.
    pub fn push(&mut self, bytes: &[u8]) -> u64 {
        let offset = self.used;
        // SAFETY: `mapped` checks the range, and no command reads past `used`.
        unsafe { self.buffer.mapped(offset, bytes.len()).copy_from(bytes.as_ptr(), bytes.len()) };
        self.used += Self::padded(bytes.len()) as u64;
        offset
    }
}
