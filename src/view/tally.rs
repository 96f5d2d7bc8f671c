//! Counts that the GPU makes for a frame's statistics.

use bytemuck::pod_read_unaligned;

use super::checks::Checks;
use super::layout::VerdictCounts;
use crate::gpu::Slice;
use crate::stats::{Stats, Verdict};

/// Counts on the GPU, and how their bytes add to the statistics.
#[derive(Clone, Copy)]
pub(crate) struct Tally {
    pub slice: Slice,
    pub add: fn(&[u8], &mut Stats),
}

impl Tally {
    pub fn of_verdicts(checks: &Checks) -> Self {
        let add = |bytes: &[u8], stats: &mut Stats| {
            let counts: VerdictCounts = pod_read_unaligned(bytes);
            let count = |verdict: Verdict| counts[verdict as usize];
            let culled = [Verdict::OutOfView, Verdict::BeyondReach, Verdict::Hidden];
            stats.culled = culled.map(count).iter().sum();
            stats.dropped += count(Verdict::Dropped);
            stats.invalid = stats.invalid.max(count(Verdict::Invalid));
        };
        Self { slice: checks.outcomes.first::<VerdictCounts>(1), add }
    }
}
