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
    /// At rest, and whatever its ancestors are.
    pub visible: bool,
}

/// A rig at one moment.
pub(crate) struct Frame {
    pub world_from_node: Vec<DMat4>,
    pub weights: Vec<f32>,
    /// Whether each node and all its ancestors are visible.
    pub visible: Vec<bool>,
}

impl Rig {
    /// The rig at a time in its clip, or as the file has it.
    pub fn frame(&self, seconds: Option<f64>) -> Frame {
        let mut matrices: Vec<_> = self.nodes.iter().map(|node| node.parent_from_node).collect();
        let mut weights = self.weights.clone();
        let mut visible: Vec<_> = self.nodes.iter().map(|node| node.visible).collect();
        if let Some(seconds) = seconds {
            for channels in self.clip.channels.chunk_by(|a, b| a.node == b.node) {
                let node = &self.nodes[channels[0].node];
                let mut trs = node.rest;
                for channel in channels {
                    let weights = &mut weights[node.weights.clone()];
                    channel.apply(seconds, &mut trs, weights, &mut visible[channel.node]);
                }
                // A node whose transform is not animated keeps its matrix, which may hold a shear.
                if channels.iter().any(|channel| channel.property.is_transform()) {
                    matrices[channels[0].node] = trs.matrix();
                }
            }
        }
        for &node in &self.order {
            if let Some(parent) = self.nodes[node].parent {
                matrices[node] = matrices[parent] * matrices[node];
                visible[node] &= visible[parent];
            }
        }
        Frame { world_from_node: matrices, weights, visible }
    }

    /// For each node, the nearest among itself and its ancestors that the clip shows and hides.
    pub fn switches(&self) -> Vec<Option<usize>> {
        let mut found = vec![None; self.nodes.len()];
        for channel in &self.clip.channels {
            if channel.property == Property::Visible {
                found[channel.node] = Some(channel.node);
            }
        }
        for &node in &self.order {
            found[node] = found[node].or(self.nodes[node].parent.and_then(|parent| found[parent]));
        }
        found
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
