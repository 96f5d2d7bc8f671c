//! What the CPU knows of something that the GPU keeps.

use super::recorder::Recorder;
use super::stamp::Stamp;

/// A value that changes as commands are recorded, and changes back if their frame is discarded.
#[derive(Debug, Default)]
pub(crate) struct Journal<T> {
    /// As it was before the latest frame that set it.
    earlier: T,
    latest: Option<(Stamp, T)>,
}

impl<T> Journal<T> {
    pub fn get(&self) -> &T {
        match &self.latest {
            Some((stamp, value)) if !stamp.is_discarded() => value,
            _ => &self.earlier,
        }
    }

    /// As it would be if the open frame were discarded.
    pub(super) fn before(&self, now: &Stamp) -> &T {
        match &self.latest {
            Some((stamp, _)) if stamp.is(now) => &self.earlier,
            _ => self.get(),
        }
    }

    pub fn set(&mut self, rec: &Recorder<'_>, value: T) {
        self.set_in(rec.stamp(), value);
    }

    fn set_in(&mut self, now: &Stamp, value: T) {
        if let Some((stamp, last)) = self.latest.replace((now.clone(), value))
            && !stamp.is(now)
            && !stamp.is_discarded()
        {
            self.earlier = last;
        }
    }
}

#[test]
fn a_discarded_frame_leaves_what_the_last_one_that_was_kept_set() {
    let mut journal = Journal::default();
    let [first, second, third] = [(); 3].map(|()| Stamp::default());
    journal.set_in(&first, 1);
    for stamp in [second, third] {
        journal.set_in(&stamp, 2);
        journal.set_in(&stamp, 3);
        assert_eq!((*journal.get(), *journal.before(&stamp)), (3, 1));
        stamp.discard();
        assert_eq!(*journal.get(), 1);
    }
}
