//! Tells the user what a long wait is for.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::terminal::note;

/// Work that is done sooner says nothing.
const FIRST_AFTER: Duration = Duration::from_secs(2);
const THEN_EVERY: Duration = Duration::from_secs(10);

/// A step of the work. Until it is dropped, a line on standard error names it now and then.
///
/// The lines come from a thread, since the longest steps are single calls to the driver.
#[must_use]
pub struct Progress(Option<(Sender<String>, JoinHandle<()>)>);

impl Progress {
    /// Starts a step, such as "loading the scene".
    pub fn start(doing: impl Into<String>) -> Self {
        let (mut doing, start) = (doing.into(), Instant::now());
        let (sender, updates) = mpsc::channel();
        let watcher = thread::Builder::new().spawn(move || {
            let mut next = start + FIRST_AFTER;
            loop {
                match updates.recv_timeout(next.saturating_duration_since(Instant::now())) {
                    Ok(update) => doing = update,
                    Err(RecvTimeoutError::Timeout) => {
                        note(format_args!("{doing} ({} s)", start.elapsed().as_secs()));
                        next = Instant::now() + THEN_EVERY;
                    }
                    Err(RecvTimeoutError::Disconnected) => return,
                }
            }
        });
        // Without a thread the work is only silent.
        Self(watcher.ok().map(|watcher| (sender, watcher)))
    }

    /// Says how far the step has come, from its next line on.
    pub fn update(&self, doing: String) {
        if let Some((sender, _)) = &self.0 {
            let _ = sender.send(doing);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((sender, watcher)) = self.0.take() {
            drop(sender);
            let _ = watcher.join();
        }
    }
}
