//! The clusters of a mesh that stays in the host's buffers.

use super::host_mesh::{HostCluster, HostLevel};
use crate::error::{Result, require};
use crate::mesh::Cluster;

/// Shares the clusters out among the levels, in order. A level that gets none is one cluster, with no box.
pub(super) fn of_levels(
    clusters: &[HostCluster],
    levels: &[HostLevel],
) -> Result<Vec<Vec<Cluster>>> {
    let mut rest = clusters.iter().enumerate().peekable();
    let take = |(number, level): (usize, &HostLevel)| {
        let (mut start, end) = (level.first_index, level.first_index + level.index_count);
        if rest.peek().is_none() {
            return Ok(vec![Cluster { indices: start..end, extent: None }]);
        }
        let mut own = Vec::new();
        while let Some((index, &HostCluster { index_count, bounds })) =
            rest.next_if(|_| start < end)
        {
            require!(
                index_count != 0 && index_count % 3 == 0 && index_count <= end - start,
                InvalidInput,
                "cluster {index} has {index_count} indices; it needs a multiple of three, from 3 to \
                 the {} that level {number} has left",
                end - start
            );
            bounds.check("a cluster's bounds")?;
            own.push(Cluster { indices: start..start + index_count, extent: Some(bounds.into()) });
            start += index_count;
        }
        require!(
            start == end,
            InvalidInput,
            "its clusters leave out the last {} indices of level {number}",
            end - start
        );
        Ok(own)
    };
    let all = levels.iter().enumerate().map(take).collect::<Result<_>>()?;
    require!(rest.next().is_none(), InvalidInput, "its clusters have more indices than its levels");
    Ok(all)
}
