//! Finds the meshes that are solids. A light meets a solid's outside first, so the faces that it
//! sees from behind can be culled, and the depth image is the same.
//!
//! Vertices are welded, so a surface that is closed here stays closed in every pose.

use glam::{DVec3, Vec3};

/// One side of a triangle.
#[derive(Clone, Copy)]
struct Side {
    /// Its vertices, the lower first.
    ends: [u32; 2],
    /// 1 if the triangle runs from the lower to the higher, else -1.
    direction: i32,
    triangle: u32,
}

/// Those along one edge are adjacent. A triangle that names a vertex twice covers nothing, and has none.
fn sides(indices: &[u32]) -> Vec<Side> {
    let triangles = (0..).zip(indices.as_chunks().0);
    let mut sides: Vec<Side> = triangles
        .filter(|(_, [a, b, c])| a != b && b != c && c != a)
        .flat_map(|(triangle, &[a, b, c])| {
            [(a, b), (b, c), (c, a)].map(|(from, to)| Side {
                ends: [from.min(to), from.max(to)],
                direction: if from < to { 1 } else { -1 },
                triangle,
            })
        })
        .collect();
    sides.sort_unstable_by_key(|side| side.ends);
    sides
}

fn cancel(sides: &[Side]) -> bool {
    sides.iter().map(|side| side.direction).sum::<i32>() == 0
}

/// Each edge's vertices, and whether only one triangle has it.
pub(super) fn edges(indices: &[u32]) -> Vec<([u32; 2], bool)> {
    let sides = sides(indices);
    sides.chunk_by(|a, b| a.ends == b.ends).map(|edge| (edge[0].ends, edge.len() == 1)).collect()
}

/// Whether every edge is run as often one way as the other.
pub(super) fn is_closed(indices: &[u32]) -> bool {
    sides(indices).chunk_by(|a, b| a.ends == b.ends).all(cancel)
}

/// If every piece of the surface is closed, winds each anticlockwise as seen from its outside, and
/// returns true. A room is wound the other way, and its ceiling must still cast.
pub(super) fn wind_outward(indices: &mut [u32], positions: &[Vec3]) -> bool {
    let mut sides = sides(indices);
    let pieces = pieces(&sides, indices.len() / 3);
    let key = |side: &Side| (side.ends, pieces[side.triangle as usize]);
    sides.sort_by_key(key);
    if !sides.chunk_by(|a, b| key(a) == key(b)).all(cancel) {
        return false;
    }
    let triangles = indices.as_chunks_mut::<3>().0;
    let position = |vertex: u32| -> DVec3 { positions[vertex as usize].as_dvec3() };
    let mut volumes = vec![0.0; triangles.len()];
    for (triangle, &piece) in triangles.iter().zip(&pieces) {
        let apex = position(triangles[piece as usize][0]);
        let [a, b, c] = triangle.map(|vertex| position(vertex) - apex);
        volumes[piece as usize] += a.dot(b.cross(c));
    }
    for (triangle, &piece) in triangles.iter_mut().zip(&pieces) {
        if volumes[piece as usize] < 0.0 {
            triangle.swap(1, 2);
        }
    }
    true
}

/// For each triangle, the first of its piece. Pieces join across edges of two triangles, so solids
/// that only touch stay apart.
fn pieces(sides: &[Side], triangles: usize) -> Vec<u32> {
    let mut parents: Vec<u32> = (0..triangles as u32).collect();
    for edge in sides.chunk_by(|a, b| a.ends == b.ends) {
        if let [a, b] = edge {
            let [a, b] = [a, b].map(|side| root(&mut parents, side.triangle));
            parents[a.max(b) as usize] = a.min(b);
        }
    }
    (0..triangles as u32).map(|triangle| root(&mut parents, triangle)).collect()
}

/// Of a union of sets, in which each member names another of its set.
pub(super) fn root(parents: &mut [u32], mut at: u32) -> u32 {
    while parents[at as usize] != at {
        parents[at as usize] = parents[parents[at as usize] as usize];
        at = parents[at as usize];
    }
    at
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two tetrahedra that share the edge along z.
    const POSITIONS: [Vec3; 6] = [Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::Z, Vec3::NEG_X, Vec3::NEG_Y];
    const FIRST: [u32; 12] = [0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3];
    const SECOND: [u32; 12] = [0, 5, 4, 0, 4, 3, 0, 3, 5, 4, 5, 3];

    #[test]
    fn of_two_solids_that_touch_only_the_one_that_is_inside_out_is_turned() {
        let mut indices = [FIRST, SECOND].concat();
        indices[12..].chunks_mut(3).for_each(|triangle| triangle.swap(1, 2));
        assert!(wind_outward(&mut indices, &POSITIONS));
        assert_eq!(indices, [FIRST, SECOND].concat());
    }

    #[test]
    fn a_hole_a_fin_or_one_turned_face_makes_no_solid() {
        let turned = [&FIRST[..9], &[1, 3, 2]].concat();
        for mut indices in [FIRST[..9].to_vec(), [&FIRST[..], &[0, 3, 4]].concat(), turned] {
            assert!(!is_closed(&indices));
            assert!(!wind_outward(&mut indices, &POSITIONS));
        }
        assert!(is_closed(&[&FIRST[..], &[4, 4, 5]].concat()));
    }
}
