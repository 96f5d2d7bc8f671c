//! Whether what a frame recorded will reach the GPU.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// One frame's mark. Whatever keeps its contents holds the stamp of the frame that wrote them, and
/// so learns that they were never written if the host discards that frame.
#[derive(Debug, Clone, Default)]
pub(crate) struct Stamp(Arc<AtomicBool>);

impl Stamp {
    pub fn discard(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_discarded(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}
