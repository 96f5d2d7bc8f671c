//! The host's own allocator. A real one would divide larger blocks.

use antumbra::{Allocation, AllocationRequest, Allocator, Error, MemoryLocation};
use ash::vk::{self, MemoryPropertyFlags as Flags};

use crate::common::allocate;

pub struct Dedicated {
    pub device: ash::Device,
    pub types: vk::PhysicalDeviceMemoryProperties,
}

// SAFETY: each allocation is memory of its own, of a type that meets the request.
unsafe impl Allocator for Dedicated {
    fn allocate(&mut self, request: &AllocationRequest<'_>) -> antumbra::Result<Allocation> {
        let on_device = request.location == MemoryLocation::Device;
        let flags = if on_device {
            Flags::DEVICE_LOCAL
        } else {
            Flags::HOST_VISIBLE | Flags::HOST_COHERENT
        };
        let failed = |error| Error::OutOfMemory(format!("{}: {error}", request.name));
        let memory =
            allocate(&self.device, &self.types, request.requirements, flags).map_err(failed)?;
        let mut allocation = Allocation { memory, offset: 0, mapped: std::ptr::null_mut(), id: 0 };
        if !on_device {
            // SAFETY: the memory is visible to the host, and not yet mapped.
            let at =
                unsafe { self.device.map_memory(memory, 0, vk::WHOLE_SIZE, Default::default()) };
            allocation.mapped = at.inspect_err(|_| self.free(allocation)).map_err(failed)?.cast();
        }
        Ok(allocation)
    }

    fn free(&mut self, allocation: Allocation) {
        // SAFETY: the library frees only what the GPU has finished with.
        unsafe { self.device.free_memory(allocation.memory, None) };
    }
}
