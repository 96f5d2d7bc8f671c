//! The vertices along which a mesh may meet its neighbours.
//!
//! Two pieces of a roof are simplified apart. If either moved its edge, light would come through the joint.

use glam::Vec3;

use super::shape::Extent;
use super::solid::{self, root};

/// For each vertex, whether it is on the outline: on an open border, or where the surface leaves a face
/// of the mesh's box. Only pieces that span much of that box count, so a town in one mesh has no outline.
pub(super) fn find(indices: &[u32], positions: &[Vec3], whole: Extent) -> Vec<bool> {
    let nearly = 1e-4 * whole.radius().max_element();
    let faces_at = |vertex: u32| {
        let position = positions[vertex as usize];
        position.cmple(whole.low + nearly).bitmask() << 3
            | position.cmpge(whole.high - nearly).bitmask()
    };
    let mut outline = vec![false; positions.len()];
    for ([a, b], is_open) in solid::edges(indices) {
        for (own, other) in [(a, b), (b, a)] {
            outline[own as usize] |= is_open || faces_at(own) & !faces_at(other) != 0;
        }
    }

    let mut parents: Vec<u32> = (0..positions.len() as u32).collect();
    for triangle in indices.as_chunks::<3>().0 {
        let roots = triangle.map(|vertex| root(&mut parents, vertex));
        let first = roots[0].min(roots[1]).min(roots[2]);
        roots.iter().for_each(|&each| parents[each as usize] = first);
    }
    let mut pieces = vec![Extent::EMPTY; positions.len()];
    for (vertex, &position) in (0..).zip(positions) {
        pieces[root(&mut parents, vertex) as usize].add(position);
    }
    for (vertex, on_outline) in (0..).zip(&mut outline) {
        let piece = pieces[root(&mut parents, vertex) as usize];
        *on_outline &= piece.radius().max_element() >= 0.5 * whole.radius().max_element();
    }
    outline
}
