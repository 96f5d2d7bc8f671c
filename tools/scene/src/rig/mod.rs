//! A file's node tree, and how its nodes place and pose objects. All of it is in `f64`, so that a skeleton far from
//! the origin does not tremble.

mod binding;
mod clip;
mod transform;

pub(crate) use binding::{Anchor, Binding, Joint};
pub(crate) use clip::{Channel, Clip, Interpolation, Keys, Property};
use glam::DMat4;
pub(crate) use transform::{Trs, inverse_if_sound};

/// Nodes, and the clip that moves them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rig {
    /// In the file's order.
    pub nodes: Vec<Node>,
    /// Every node, with each parent before its children.
    pub order: Vec<usize>,
    /// The nodes' morph weights at rest, end to end.
    pub weights: Vec<f32>,
    pub clip: Clip,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub name: String,
    pub parent: Option<usize>,
    pub parent_from_node: DMat4,
    /// The same transform in the parts that a clip replaces.
    pub rest: Trs,
    /// Its range of [`Rig::weights`].
    pub weights: std::ops::Range<usize>,
}

/// A rig at one moment.
pub(crate) struct Frame {
    pub world_from_node: Vec<DMat4>,
    pub weights: Vec<f32>,
}

impl Rig {
    /// The rig at a time in its clip, or as the file has it.
    pub fn frame(&self, seconds: Option<f64>) -> Frame {
        let mut matrices: Vec<_> = self.nodes.iter().map(|node| node.parent_from_node).collect();
        let mut weights = self.weights.clone();
        if let Some(seconds) = seconds {
            for channels in self.clip.channels.chunk_by(|a, b| a.node == b.node) {
                let node = &self.nodes[channels[0].node];
                let mut trs = node.rest;
                for channel in channels {
                    channel.apply(seconds, &mut trs, &mut weights[node.weights.clone()]);
                }
                // A node whose morphs alone are animated keeps its matrix, which may hold a shear.
                if channels.iter().any(|channel| channel.property != Property::Weights) {
                    matrices[channels[0].node] = trs.matrix();
                }
            }
        }
        for &node in &self.order {
            if let Some(parent) = self.nodes[node].parent {
                matrices[node] = matrices[parent] * matrices[node];
            }
        }
        Frame { world_from_node: matrices, weights }
    }

    /// For each node, the outermost chosen node among itself and its ancestors.
    pub fn outermost(&self, chosen: impl Fn(usize) -> bool) -> Vec<Option<usize>> {
        let mut found = vec![None; self.nodes.len()];
        for &node in &self.order {
            let inherited = self.nodes[node].parent.and_then(|parent| found[parent]);
            found[node] = inherited.or_else(|| chosen(node).then_some(node));
        }
        found
    }
}
