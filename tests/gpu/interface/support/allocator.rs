//! A host's allocator that keeps accounts, refuses on request, and hands out dirty memory.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard};

use antumbra::{
    Allocation, AllocationRequest, Allocator, DefaultAllocator, Error, MemoryLocation, Result,
};
use antumbra_stage::Gpu;

type Refusal = Box<dyn FnMut(&AllocationRequest<'_>) -> bool + Send>;

#[derive(Default)]
struct Accounts {
    /// Each allocation's size, and whether it is an image's.
    live: HashMap<u64, (u64, bool)>,
    refuses: Option<Refusal>,
    most_bytes: Option<u64>,
    refusals: usize,
}

impl Accounts {
    fn bytes(&self) -> u64 {
        self.live.values().map(|live| live.0).sum()
    }
}

/// The test's side of a [`Watched`] allocator.
#[derive(Clone, Default)]
pub struct Ledger(Arc<Mutex<Accounts>>);

impl Ledger {
    fn accounts(&self) -> MutexGuard<'_, Accounts> {
        self.0.lock().unwrap()
    }

    pub fn bytes(&self) -> u64 {
        self.accounts().bytes()
    }

    pub fn images(&self) -> usize {
        self.accounts().live.values().filter(|live| live.1).count()
    }

    pub fn refusals(&self) -> usize {
        self.accounts().refusals
    }

    pub fn refuse(&self, refuses: impl FnMut(&AllocationRequest<'_>) -> bool + Send + 'static) {
        self.accounts().refuses = Some(Box::new(refuses));
    }

    /// Refuses whatever would take the total past this.
    pub fn limit(&self, bytes: u64) {
        self.accounts().most_bytes = Some(bytes);
    }
}

pub struct Watched {
    inner: DefaultAllocator,
    ledger: Ledger,
}

impl Watched {
    /// Drop it before `gpu`.
    pub fn new(gpu: &Gpu, ledger: &Ledger) -> Self {
        // SAFETY: the tests keep the device for longer.
        let inner = unsafe { DefaultAllocator::new(&gpu.context()) }.unwrap();
        Self { inner, ledger: ledger.clone() }
    }
}

// SAFETY: every allocation is the default allocator's.
unsafe impl Allocator for Watched {
    fn allocate(&mut self, request: &AllocationRequest<'_>) -> Result<Allocation> {
        let (mut accounts, size) = (self.ledger.accounts(), request.requirements.size);
        if accounts.refuses.as_mut().is_some_and(|refuses| refuses(request))
            || accounts.most_bytes.is_some_and(|most| accounts.bytes() + size > most)
        {
            accounts.refusals += 1;
            return Err(Error::OutOfMemory(format!("the test refuses {}", request.name)));
        }
        let on_device = request.location == MemoryLocation::Device;
        let mut visible = *request;
        if on_device {
            visible.location = MemoryLocation::Upload;
        }
        let mut allocation =
            self.inner.allocate(&visible).or_else(|_| self.inner.allocate(request))?;
        // A software driver's new memory is zero, which would hide a read of what was never written.
        if !allocation.mapped.is_null() {
            // SAFETY: the range is mapped, new and of this size.
            unsafe { allocation.mapped.write_bytes(0xcd, size as usize) };
        }
        // As on a discrete GPU.
        if on_device {
            allocation.mapped = std::ptr::null_mut();
        }
        accounts.live.insert(allocation.id, (size, !request.linear));
        Ok(allocation)
    }

    fn free(&mut self, allocation: Allocation) {
        assert!(self.ledger.accounts().live.remove(&allocation.id).is_some(), "freed twice");
        self.inner.free(allocation);
    }
}
