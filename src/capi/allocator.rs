//! The host's allocator, as two callbacks.

use std::ffi::{CString, c_char, c_void};

use super::input::{Mirror, mirror};
use super::vulkan::*;
use crate::error::{Result, require};
use crate::{Allocation, AllocationRequest, Allocator, MemoryLocation};

/// Which kind of memory a resource needs.
#[derive(Clone, Copy)]
#[repr(i32)]
pub enum AntumbraMemoryLocation {
    /// Only the GPU touches it: device-local.
    Device = 0,
    /// The CPU writes it and the GPU copies from it: mapped and host-coherent.
    Upload = 1,
    /// The GPU copies to it and the CPU reads it: mapped, host-coherent and best cached.
    Readback = 2,
}
mirror!(AntumbraMemoryLocation = MemoryLocation: Device, Upload, Readback);

/// Memory that the library asks for.
#[repr(C)]
pub struct AntumbraAllocationRequest {
    pub size: u32,
    pub location: AntumbraMemoryLocation,
    /// The resource's debug name, valid during the call.
    pub name: *const c_char,
    pub requirements: VkMemoryRequirements,
    /// True for a buffer and false for an image of optimal tiling, for bufferImageGranularity.
    pub linear: VkBool32,
}

/// A range of device memory. The library binds the resource to it.
#[derive(Default)]
#[repr(C)]
pub struct AntumbraAllocation {
    pub memory: VkDeviceMemory,
    pub offset: VkDeviceSize,
    /// The address of the range's first byte. May be NULL for ANTUMBRA_MEMORY_LOCATION_DEVICE.
    pub mapped: *mut c_void,
    /// For the allocator's own use.
    pub id: u64,
}

/// Fills in `allocation` and returns VK_SUCCESS, or fails. The range meets the request, overlaps no
/// other, and stays valid and mapped until it is released.
pub type AntumbraAllocate = Option<
    unsafe extern "C" fn(
        user: *mut c_void,
        request: &AntumbraAllocationRequest,
        allocation: &mut AntumbraAllocation,
    ) -> VkResult,
>;

/// Takes back an allocation that the GPU has finished with.
pub type AntumbraRelease =
    Option<unsafe extern "C" fn(user: *mut c_void, allocation: &AntumbraAllocation)>;

pub(super) struct Callbacks {
    pub user: *mut c_void,
    pub allocate: AntumbraAllocate,
    pub release: AntumbraRelease,
}

// SAFETY: the header says that the callbacks run on whichever thread calls the library.
unsafe impl Send for Callbacks {}

// SAFETY: the header asks the same of the callbacks.
unsafe impl Allocator for Callbacks {
    fn allocate(&mut self, request: &AllocationRequest<'_>) -> Result<Allocation> {
        let name = CString::new(request.name).unwrap_or_default();
        let asked = AntumbraAllocationRequest {
            size: size_of::<AntumbraAllocationRequest>() as u32,
            location: Mirror::of(request.location),
            name: name.as_ptr(),
            requirements: request.requirements,
            linear: request.linear.into(),
        };
        let mut given = AntumbraAllocation::default();
        // SAFETY: the host vouches for its callback and its pointer.
        let result = self.allocate.map(|call| unsafe { call(self.user, &asked, &mut given) });
        let AntumbraAllocation { memory, offset, mapped, id } = given;
        require!(
            result == Some(VkResult::SUCCESS) && memory != VkDeviceMemory::null(),
            OutOfMemory,
            "the host's allocator gave no {} bytes for {}, and returned {:?}",
            request.requirements.size,
            request.name,
            result.unwrap_or_default()
        );
        Ok(Allocation { memory, offset, mapped: mapped.cast(), id })
    }

    fn free(&mut self, Allocation { memory, offset, mapped, id }: Allocation) {
        if let Some(release) = self.release {
            // SAFETY: the host vouches for its callback and its pointer.
            unsafe {
                release(
                    self.user,
                    &AntumbraAllocation { memory, offset, mapped: mapped.cast(), id },
                );
            }
        }
    }
}
