//! The passes' times over the latest frames.

use std::collections::VecDeque;

use antumbra::Stats;

pub const FRAMES: usize = 120;
/// The frames that a displayed time is the mean of, so that it can be read.
const SMOOTHED_FRAMES: usize = 20;

#[derive(Default)]
pub struct History {
    /// Every pass that has been seen. Each keeps its place, and so its colour.
    pub names: Vec<&'static str>,
    /// Oldest first: the milliseconds of each pass in `names` that ran.
    pub frames: VecDeque<Vec<Option<f64>>>,
    latest: Option<u64>,
}

impl History {
    /// Adds a frame, unless it is the one that was added last.
    pub fn add(&mut self, stats: &Stats) {
        if self.latest.replace(stats.frame) != Some(stats.frame) {
            self.push(stats.passes.iter().map(|pass| (pass.name, pass.milliseconds)));
        }
    }

    fn push(&mut self, passes: impl IntoIterator<Item = (&'static str, f64)>) {
        let mut times = Vec::new();
        for (name, milliseconds) in passes {
            let index = self.names.iter().position(|&known| known == name).unwrap_or_else(|| {
                self.names.push(name);
                self.names.len() - 1
            });
            times.resize(self.names.len(), None);
            *times[index].get_or_insert(0.0) += milliseconds;
        }
        if self.frames.len() == FRAMES {
            self.frames.pop_front();
        }
        self.frames.push_back(times);
    }

    /// The place in `names` and the recent mean of each pass that ran in the latest frame.
    pub fn means(&self) -> impl Iterator<Item = (usize, f64)> {
        (0..self.names.len()).filter_map(|pass| {
            let recent = self.frames.iter().rev().take(SMOOTHED_FRAMES);
            let times: Vec<f64> = recent.map_while(|frame| *frame.get(pass)?).collect();
            (!times.is_empty()).then(|| (pass, times.iter().sum::<f64>() / times.len() as f64))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pass_keeps_its_place_and_only_those_that_still_run_have_a_mean() {
        let mut history = History::default();
        for _ in 0..2 * FRAMES {
            history.push([("atlas", 9.0)]);
        }
        history.push([("fit", 1.0), ("atlas", 9.0)]);
        history.push([("map", 4.0), ("fit", 3.0), ("map", 1.0)]);
        assert_eq!(history.names, ["atlas", "fit", "map"]);
        assert_eq!(history.means().collect::<Vec<_>>(), [(1, 2.0), (2, 5.0)]);
        assert_eq!(history.frames.len(), FRAMES);
    }
}
