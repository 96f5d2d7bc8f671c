//! A tree of boxes around the lights' ranges, through which a caster finds its lights.
//!
//! Nodes lie in the order of a depth-first walk, and each says where its subtree ends. So a shader
//! walks it without a stack.

use glam::Vec3;

use super::layout::{Light, LightNode};
use crate::gpu::NONE;

/// Counting stops at so many neighbours, and takes every light for one. That keeps it linear.
const MOST_NEIGHBOURS: usize = 256;

/// Records without an id are left out.
pub(super) fn build(lights: &[Light]) -> Vec<LightNode> {
    let leaf = |(light, record): (u32, &Light)| {
        let position = Vec3::from(record.position);
        // Shaders round in their own way.
        let radius = record.range + 1e-6 * (position.abs() + record.range);
        LightNode {
            low: (position - radius).into(),
            light,
            high: (position + radius).into(),
            end: 0,
        }
    };
    let mut leaves: Vec<_> = (0..).zip(lights).filter(|light| light.1.id != 0).map(leaf).collect();
    let mut nodes = Vec::with_capacity(2 * leaves.len());
    if !leaves.is_empty() {
        add_subtree(&mut nodes, &mut leaves);
    }
    nodes
}

fn add_subtree(nodes: &mut Vec<LightNode>, leaves: &mut [LightNode]) {
    let end = (nodes.len() + 2 * leaves.len() - 1) as u32;
    if let [leaf] = leaves {
        return nodes.push(LightNode { end, ..*leaf });
    }
    let (mut low, mut high) = (Vec3::MAX, Vec3::MIN);
    for leaf in &*leaves {
        (low, high) = (low.min(leaf.low.into()), high.max(leaf.high.into()));
    }
    nodes.push(LightNode { low: low.into(), light: NONE, high: high.into(), end });
    // By their low ends, lights without a range part from the rest, and do not widen every box.
    let (axis, middle) = ((high - low).max_position(), leaves.len() / 2);
    leaves.select_nth_unstable_by(middle, |a, b| a.low[axis].total_cmp(&b.low[axis]));
    let (first, second) = leaves.split_at_mut(middle);
    add_subtree(nodes, first);
    add_subtree(nodes, second);
}

/// A number of lights that no point is in the range of more than.
pub(super) fn crowding(nodes: &[LightNode]) -> u32 {
    let leaves = || nodes.iter().filter(|node| node.light != NONE);
    // Of the boxes over a point, the smallest meets all the others. A light without a range then
    // counts once for the rest, and they do not count for it.
    let width = |node: &LightNode| node.high[0] - node.low[0];
    let mut most = 0;
    for leaf in leaves() {
        let wider = meeting(nodes, leaf).filter(|other| width(other) >= width(leaf));
        most = most.max(wider.take(MOST_NEIGHBOURS).count());
        if most == MOST_NEIGHBOURS {
            return leaves().count() as u32;
        }
    }
    most as u32
}

/// The leaves whose boxes meet that of `wanted`.
fn meeting<'a>(nodes: &'a [LightNode], wanted: &LightNode) -> impl Iterator<Item = &'a LightNode> {
    let mut next = 0;
    std::iter::from_fn(move || {
        loop {
            let node = nodes.get(next)?;
            let meets =
                (0..3).all(|i| node.low[i] <= wanted.high[i] && wanted.low[i] <= node.high[i]);
            next = if meets { next + 1 } else { node.end as usize };
            if meets && node.light != NONE {
                return Some(node);
            }
        }
    })
}

#[cfg(test)]
mod tests {
    use bytemuck::Zeroable;

    use super::*;

    /// Every seventh record is empty, and every fiftieth light has no range.
    fn scattered(count: u32) -> Vec<Light> {
        let light = |index: u32| {
            let along = |step: f32| (index as f32 * step).fract() * 200.0;
            Light {
                position: [along(0.754_877), along(0.1) / 50.0, along(0.569_84)],
                range: if index % 50 == 1 { 1e15 } else { 2.0 + along(0.618) / 20.0 },
                id: index % 7,
                ..Zeroable::zeroed()
            }
        };
        (0..count).map(light).collect()
    }

    #[test]
    fn a_walk_finds_the_lights_that_trying_each_finds_and_no_more_than_the_crowding() {
        let lights = scattered(500);
        let nodes = build(&lights);
        let crowding = crowding(&nodes) as usize;
        assert!(crowding < 50, "{crowding}");
        for point in scattered(900).split_off(500).iter().map(|light| light.position) {
            let wanted = LightNode { low: point, high: point, ..Zeroable::zeroed() };
            let mut found: Vec<_> = meeting(&nodes, &wanted).map(|leaf| leaf.light).collect();
            found.sort_unstable();
            let is_near = |light: &Light| {
                light.id != 0 && (0..3).all(|i| (light.position[i] - point[i]).abs() <= light.range)
            };
            let near: Vec<_> = (0..500).filter(|&index| is_near(&lights[index as usize])).collect();
            assert_eq!(found, near);
            assert!((9..=crowding).contains(&found.len()));
        }
    }
}
