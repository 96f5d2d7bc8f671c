//! Timestamps around the passes of one view in one frame.

use std::sync::Arc;

use ash::vk;

use super::device::{Device, Owned};
use crate::error::Result;

/// Passes beyond this many run untimed. Only a host that repeats one can get there.
const CAPACITY: usize = 32;

pub(crate) struct Timer {
    /// None if the queue has no timestamps.
    pool: Option<Owned<vk::QueryPool>>,
    names: Vec<&'static str>,
}

impl Timer {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let info = vk::QueryPoolCreateInfo::default()
            .query_type(vk::QueryType::TIMESTAMP)
            .query_count(2 * CAPACITY as u32);
        let pool = (device.timestamp_bits != 0).then(|| {
            // SAFETY: a timestamp pool needs no feature.
            let created = unsafe { device.raw.create_query_pool(&info, None) };
            device.own("timestamps", "vkCreateQueryPool", created)
        });
        Ok(Self { pool: pool.transpose()?, names: Vec::new() })
    }

    /// Forgets all passes, and returns the queries that must be reset before the next.
    pub(super) fn restart(&mut self) -> Option<(vk::QueryPool, u32)> {
        self.names.clear();
        self.pool.as_ref().map(|pool| (pool.handle(), 2 * CAPACITY as u32))
    }

    /// The first of the two queries for a pass.
    pub(super) fn add(&mut self, name: &'static str) -> Option<(vk::QueryPool, u32)> {
        let pool = self.pool.as_ref().filter(|_| self.names.len() < CAPACITY)?;
        self.names.push(name);
        Some((pool.handle(), 2 * (self.names.len() as u32 - 1)))
    }

    /// The milliseconds of each pass that ran. Never waits.
    pub fn read(&self, device: &Device) -> Vec<(&'static str, f64)> {
        let Some(pool) = self.pool.as_ref().filter(|_| !self.names.is_empty()) else {
            return Vec::new();
        };
        // Each query gives its ticks, then whether it is available.
        let mut results = vec![[0u64; 2]; 2 * self.names.len()];
        let flags = vk::QueryResultFlags::TYPE_64 | vk::QueryResultFlags::WITH_AVAILABILITY;
        // SAFETY: the queries were reset by a frame that is complete. `NOT_READY` shows in the results.
        let _ = unsafe { device.raw.get_query_pool_results(pool.handle(), 0, &mut results, flags) };
        let valid = u64::MAX >> (64 - device.timestamp_bits.min(64));
        let period = f64::from(device.limits.timestamp_period) * 1e-6;
        let pairs = self.names.iter().zip(results.as_chunks::<2>().0);
        pairs
            .filter(|(_, [start, end])| start[1] != 0 && end[1] != 0)
            .map(|(&name, [start, end])| {
                (name, (end[0].wrapping_sub(start[0]) & valid) as f64 * period)
            })
            .collect()
    }
}
