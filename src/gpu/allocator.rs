//! Where the library's device memory comes from.

use std::collections::HashMap;

use ash::vk;
use gpu_allocator::vulkan as pooled;

use super::context::Context;
use crate::error::{Error, Result};

/// Which kind of memory a resource needs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MemoryLocation {
    /// Only the GPU touches it: device-local.
    Device,
    /// The CPU writes it and the GPU copies from it: mapped, host-coherent and best not device-local,
    /// since that heap may be small.
    Upload,
    /// The GPU copies to it and the CPU reads it: mapped, host-coherent and best cached.
    Readback,
}

/// Memory that the library asks for.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct AllocationRequest<'a> {
    /// The resource's debug name.
    pub name: &'a str,
    /// Its size, alignment and memory types.
    pub requirements: vk::MemoryRequirements,
    /// Who reads and writes it.
    pub location: MemoryLocation,
    /// True for a buffer and false for an image of optimal tiling, for `bufferImageGranularity`.
    pub linear: bool,
}

/// A range of device memory. The library binds the resource to it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Allocation {
    /// The memory that holds the range.
    pub memory: vk::DeviceMemory,
    /// Where in it the range starts.
    pub offset: vk::DeviceSize,
    /// The address of the range's first byte. May be null for [`MemoryLocation::Device`].
    pub mapped: *mut u8,
    /// For the allocator's own use.
    pub id: u64,
}

// SAFETY: the pointer is only an address here, and mapped Vulkan memory belongs to no thread.
unsafe impl Send for Allocation {}

/// The host's memory allocator. [`DefaultAllocator`] serves hosts that have none.
///
/// # Safety
/// An allocation meets its request, overlaps no other, and stays valid and mapped until it is freed.
pub unsafe trait Allocator: Send {
    /// Provides memory.
    ///
    /// # Errors
    /// Usually [`Error::OutOfMemory`]. The library passes it on and stays usable.
    fn allocate(&mut self, request: &AllocationRequest<'_>) -> Result<Allocation>;

    /// Takes back an allocation that the GPU has finished with.
    fn free(&mut self, allocation: Allocation);
}

/// An [`Allocator`] on the `gpu-allocator` crate.
#[derive(Debug)]
pub struct DefaultAllocator {
    pool: pooled::Allocator,
    live: HashMap<u64, pooled::Allocation>,
    next_id: u64,
    /// A bit for each memory type that can be mapped and is not on the device.
    host_types: u32,
}

impl DefaultAllocator {
    /// An allocator for the context's device.
    ///
    /// # Errors
    /// If the context's physical device is null.
    ///
    /// # Safety
    /// The context's handles are valid, and outlive the allocator.
    pub unsafe fn new(context: &Context<'_>) -> Result<Self> {
        const MIB: u64 = 1 << 20;
        let pool = pooled::Allocator::new(&pooled::AllocatorCreateDesc {
            instance: context.instance.clone(),
            device: context.device.clone(),
            physical_device: context.physical_device,
            debug_settings: Default::default(),
            buffer_device_address: false,
            // A guest should not sit on an engine-sized block.
            allocation_sizes: gpu_allocator::AllocationSizes::new(16 * MIB, 4 * MIB),
        });
        let pool = pool.map_err(|error| Error::InvalidInput(format!("no allocator: {error}")))?;
        // SAFETY: as the caller promises.
        let memory = unsafe {
            context.instance.get_physical_device_memory_properties(context.physical_device)
        };
        let host_types = host_types(memory.memory_types_as_slice());
        Ok(Self { pool, live: HashMap::new(), next_id: 0, host_types })
    }
}

fn host_types(types: &[vk::MemoryType]) -> u32 {
    use vk::MemoryPropertyFlags as Flags;
    let mapped = Flags::HOST_VISIBLE | Flags::HOST_COHERENT;
    let is_plain =
        |kind: &vk::MemoryType| kind.property_flags & (mapped | Flags::DEVICE_LOCAL) == mapped;
    (0..).zip(types).map(|(index, kind)| u32::from(is_plain(kind)) << index).sum()
}

// SAFETY: gpu-allocator meets the requirements, and keeps its host-visible memory coherent and mapped.
unsafe impl Allocator for DefaultAllocator {
    fn allocate(&mut self, request: &AllocationRequest<'_>) -> Result<Allocation> {
        let AllocationRequest { name, mut requirements, location, linear } = *request;
        // gpu-allocator would stage in the window onto a discrete GPU, which may be 256 MiB in all.
        if location == MemoryLocation::Upload
            && requirements.memory_type_bits & self.host_types != 0
        {
            requirements.memory_type_bits &= self.host_types;
        }
        let location = match location {
            MemoryLocation::Device => gpu_allocator::MemoryLocation::GpuOnly,
            MemoryLocation::Upload => gpu_allocator::MemoryLocation::CpuToGpu,
            MemoryLocation::Readback => gpu_allocator::MemoryLocation::GpuToCpu,
        };
        let allocation_scheme = pooled::AllocationScheme::GpuAllocatorManaged;
        let desc = pooled::AllocationCreateDesc {
            name,
            requirements,
            location,
            linear,
            allocation_scheme,
        };
        let range = self.pool.allocate(&desc).map_err(|error| {
            Error::OutOfMemory(format!("no {} bytes for {name}: {error}", requirements.size))
        })?;
        self.next_id += 1;
        let allocation = Allocation {
            // SAFETY: the library binds the memory and never frees or maps it itself.
            memory: unsafe { range.memory() },
            offset: range.offset(),
            mapped: range.mapped_ptr().map_or(std::ptr::null_mut(), |at| at.as_ptr().cast()),
            id: self.next_id,
        };
        self.live.insert(allocation.id, range);
        Ok(allocation)
    }

    fn free(&mut self, allocation: Allocation) {
        if let Some(range) = self.live.remove(&allocation.id) {
            // This fails only for a range of another pool, which `live` rules out.
            let _ = self.pool.free(range);
        }
    }
}

#[cfg(test)]
mod tests {
    use ash::vk::{MemoryPropertyFlags as Flags, MemoryType};

    #[test]
    fn staging_avoids_the_window_onto_a_discrete_gpu() {
        let mapped = Flags::HOST_VISIBLE | Flags::HOST_COHERENT;
        let types = [
            Flags::DEVICE_LOCAL,
            mapped,
            mapped | Flags::HOST_CACHED,
            mapped | Flags::DEVICE_LOCAL,
        ]
        .map(|property_flags| MemoryType { property_flags, heap_index: 0 });
        assert_eq!(super::host_types(&types), 0b0110);
    }
}
