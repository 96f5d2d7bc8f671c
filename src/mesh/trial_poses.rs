//! Made-up poses that show the simplifier where a skin bends.
//!
//! A knee is straight in the bind pose, so its vertices look needless. The library is not told the
//! skeleton, but the weights give it away: two joints meet where both move the same vertices.

use std::collections::{BTreeMap, BinaryHeap};

use glam::{Affine3A, Quat, Vec3, Vec4};

use super::weld::Welded;

/// How far each joint is turned, in radians. Two neighbours then differ by about 50°.
const TURN: f32 = 0.62;

/// For each joint, what it adds to a position.
pub(super) struct TrialPose(Vec<Affine3A>);

impl TrialPose {
    /// `count` different poses, or none for a mesh without a skin.
    pub fn all(mesh: &Welded, count: usize) -> Vec<Self> {
        let joints = mesh.shape.joints.len();
        if joints == 0 {
            return Vec::new();
        }
        let hinges = hinges(mesh);
        let pose = |trial: usize| {
            let turn = |joint| Quat::from_axis_angle(axis(joint * count + trial), TURN);
            let mut pose: Vec<_> =
                (0..joints).map(|joint| Affine3A::from_quat(turn(joint))).collect();
            for &(parent, child, pivot) in &hinges {
                let gap =
                    pose[parent].transform_point3(pivot) - pose[child].transform_point3(pivot);
                pose[child].translation += gap.to_vec3a();
            }
            Self(pose)
        };
        (0..count).map(pose).collect()
    }

    /// How far the pose moves a vertex.
    pub fn displacement(&self, mesh: &Welded, vertex: usize) -> Vec3 {
        let position = mesh.position(vertex);
        let pulls = mesh.pulls(vertex);
        pulls
            .map(|(joint, weight)| (self.0[joint].transform_point3(position) - position) * weight)
            .sum()
    }
}

/// Directions that are spread over the sphere, with no two in a row alike.
fn axis(index: usize) -> Vec3 {
    // The fractions of the plastic number's powers, which fill a square evenly.
    let [around, height] =
        [0.754_877_7, 0.569_840_3].map(|step: f32| (index as f32 * step).fract());
    let (z, (sin, cos)) = (2.0 * height - 1.0, (around * std::f32::consts::TAU).sin_cos());
    (glam::vec2(cos, sin) * (1.0 - z * z).sqrt()).extend(z).normalize()
}

/// The strongest links that join the joints into trees, parents first: parent, child and pivot.
fn hinges(mesh: &Welded) -> Vec<(usize, usize, Vec3)> {
    // For each joint and neighbour: the weighted sum of their shared positions, and of the weights.
    let mut links = vec![BTreeMap::<usize, Vec4>::new(); mesh.shape.joints.len()];
    for vertex in 0..mesh.vertex_count() {
        for (a, a_weight) in mesh.pulls(vertex) {
            for (b, b_weight) in mesh.pulls(vertex).filter(|pull| pull.0 != a) {
                *links[a].entry(b).or_default() +=
                    mesh.position(vertex).extend(1.0) * a_weight * b_weight;
            }
        }
    }
    let (mut hinges, mut joined) = (Vec::new(), vec![false; links.len()]);
    for root in 0..links.len() {
        // Floats that are not negative sort as their bits do.
        let mut frontier = BinaryHeap::from([(0, root, root)]);
        while let Some((_, parent, child)) = frontier.pop() {
            if !std::mem::replace(&mut joined[child], true) {
                hinges.extend(
                    links[parent].get(&child).map(|sum| (parent, child, sum.truncate() / sum.w)),
                );
                frontier
                    .extend(links[child].iter().map(|(&next, sum)| (sum.w.to_bits(), child, next)));
            }
        }
    }
    hinges
}
