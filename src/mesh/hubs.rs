//! Vertices at which very many triangles meet, such as the tip of a finely cut cone.
//!
//! The simplifier and the cache optimiser search a vertex's triangles once for each of them, so their
//! time grows with the square of that number.

use std::borrow::Cow;

/// The most triangles at a vertex that is left as it is.
const MOST_TRIANGLES: u32 = 512;

pub(super) fn any(indices: &[u32], vertex_count: usize) -> bool {
    let mut triangles = vec![0; vertex_count];
    indices.iter().any(|&vertex| {
        triangles[vertex as usize] += 1;
        triangles[vertex as usize] > MOST_TRIANGLES
    })
}

/// Triangles whose hubs are shared out among copies, which the simplifier takes for a seam and keeps.
pub(super) struct Split {
    pub indices: Vec<u32>,
    /// The vertex that each copy is of. Copies are numbered after the mesh's own vertices.
    originals: Vec<u32>,
    vertex_count: usize,
}

impl Split {
    pub fn new(indices: &[u32], vertex_count: usize) -> Self {
        // For each vertex: the copy that takes its next triangle, and the triangles that this has.
        let mut current: Vec<(u32, u32)> =
            (0..vertex_count as u32).map(|vertex| (vertex, 0)).collect();
        let mut originals = Vec::new();
        let share_out = |&vertex: &u32| {
            let (copy, triangles) = &mut current[vertex as usize];
            if *triangles == MOST_TRIANGLES {
                (*copy, *triangles) = ((vertex_count + originals.len()) as u32, 0);
                originals.push(vertex);
            }
            *triangles += 1;
            *copy
        };
        let indices = indices.iter().map(share_out).collect();
        Self { indices, originals, vertex_count }
    }

    /// Values of each vertex, followed by those of the copies.
    pub fn extend<'a, T: Clone>(&self, values: &'a [T]) -> Cow<'a, [T]> {
        let (mut all, each) = (Cow::Borrowed(values), values.len() / self.vertex_count);
        for &vertex in &self.originals {
            all.to_mut().extend_from_slice(&values[vertex as usize * each..][..each]);
        }
        all
    }

    /// Puts the mesh's own vertices back in place of their copies.
    pub fn join(&self, indices: &mut [u32]) {
        for index in indices.iter_mut().filter(|index| **index as usize >= self.vertex_count) {
            *index = self.originals[*index as usize - self.vertex_count];
        }
    }
}
