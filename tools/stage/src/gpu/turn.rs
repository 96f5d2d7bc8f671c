//! Lets one thread at a time use Vulkan.
//!
//! Loaders and validation layers of several years walk their lists of devices without a lock, so
//! naming an object in one test can crash while another test destroys its device.

use std::sync::{Condvar, Mutex, PoisonError};
use std::thread::{self, ThreadId};

/// The thread whose turn it is, once for each [`Turn`] that it holds.
static HOLDERS: Mutex<Vec<ThreadId>> = Mutex::new(Vec::new());
static RELEASED: Condvar = Condvar::new();

/// Keeps other threads from taking a turn until it is dropped. One thread may hold several.
pub(super) struct Turn(());

impl Turn {
    pub(super) fn take() -> Self {
        let me = thread::current().id();
        let holders = HOLDERS.lock().unwrap_or_else(PoisonError::into_inner);
        RELEASED
            .wait_while(holders, |holders| holders.last().is_some_and(|&holder| holder != me))
            .unwrap_or_else(PoisonError::into_inner)
            .push(me);
        Self(())
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        HOLDERS.lock().unwrap_or_else(PoisonError::into_inner).pop();
        RELEASED.notify_all();
    }
}
