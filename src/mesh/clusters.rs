//! Cuts a level of detail into clusters, so that a page draws only the triangles near it.

use std::ops::Range;

use glam::Vec3;
use meshopt::VertexDataAdapter;

use super::shape::Extent;

/// A level of no more triangles than this is one cluster.
const UNCUT_TRIANGLES: usize = 96;
/// The most triangles in a cluster. Smaller ones fit a page better, and fill a GPU's waves worse.
const TRIANGLES: usize = 64;
/// The full mesh is drawn however near the camera comes, where even a small cluster lies over many pages.
const FULL_MESH_TRIANGLES: usize = 32;
/// How much a full cluster counts for, against a tight box.
const FILL_WEIGHT: f32 = 0.1;

/// A range of indices.
#[derive(Debug, Clone)]
pub(crate) struct Cluster {
    pub indices: Range<u32>,
    /// None if its vertices move.
    pub extent: Option<Extent>,
}

/// Orders a level's triangles cluster by cluster. The ranges count from its first index.
pub(super) fn cut(indices: &mut [u32], positions: &[Vec3], is_full: bool) -> Vec<Cluster> {
    let most = if is_full { FULL_MESH_TRIANGLES } else { TRIANGLES };
    let adapter = VertexDataAdapter::new(bytemuck::cast_slice(positions), size_of::<Vec3>(), 0);
    let mut ends = vec![indices.len()];
    if let Some(adapter) = adapter.ok().filter(|_| indices.len() > 3 * UNCUT_TRIANGLES) {
        let meshlets = meshopt::build_meshlets_spatial(
            indices,
            &adapter,
            3 * most,
            most / 4,
            most,
            FILL_WEIGHT,
        );
        let mut end = 0;
        let write = |meshlet: meshopt::Meshlet<'_>| {
            for &corner in meshlet.triangles {
                indices[end] = meshlet.vertices[usize::from(corner)];
                end += 1;
            }
            end
        };
        ends = meshlets.iter().map(write).collect();
    }
    let mut start = 0;
    let bound = |end: usize| {
        let range = std::mem::replace(&mut start, end)..end;
        let mut extent = Extent::EMPTY;
        indices[range.clone()].iter().for_each(|&vertex| extent.add(positions[vertex as usize]));
        Cluster { indices: range.start as u32..range.end as u32, extent: Some(extent) }
    };
    ends.into_iter().map(bound).collect()
}
