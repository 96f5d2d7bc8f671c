//! How one object follows a rig.
//!
//! What is hidden shrinks to a point. Its triangles then cover nothing, so whatever follows a scene's transforms and
//! poses also follows its visibility.

use std::ops::Range;

use glam::{DMat4, DVec3, Mat4};

use super::{Frame, inverse_if_sound};
use crate::Pose;

#[derive(Clone, Debug)]
pub(crate) struct Binding {
    pub anchor: Anchor,
    /// One for each matrix of the pose.
    pub joints: Vec<Joint>,
    /// The ranges of the rig's weights that make up the pose's.
    pub weights: Vec<Range<usize>>,
}

/// What an object's model space is fixed to.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Anchor {
    /// A node, or one of its instances.
    Node(Joint),
    /// The position of a skeleton's root joint, which keeps it near the geometry whatever the root does, with the
    /// axes of the node that holds the skeleton, which do not sway.
    Skeleton { root: usize, holder: Option<usize> },
}

/// Something that a node carries.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Joint {
    pub node: usize,
    pub node_from_bind: Mat4,
    /// The node with which it is shown and hidden, if any. For a skin that goes by the mesh's node, not the joint's.
    pub switch: Option<usize>,
}

impl Joint {
    pub fn world_from_bind(&self, frame: &Frame) -> DMat4 {
        frame.world_from_node[self.node] * self.node_from_bind.as_dmat4()
    }

    fn is_hidden(&self, frame: &Frame) -> bool {
        self.switch.is_some_and(|node| !frame.visible[node])
    }
}

impl Binding {
    /// Whether its object needs a pose.
    pub fn is_posed(&self) -> bool {
        !self.joints.is_empty() || !self.weights.is_empty()
    }

    /// Writes the object's pose, if it has one, and returns its `world_from_model`.
    pub fn place(&self, frame: &Frame, pose: Option<&mut Pose>) -> Mat4 {
        let world_from_model = match self.anchor {
            Anchor::Node(joint) if joint.is_hidden(frame) => {
                joint.world_from_bind(frame) * DMat4::from_scale(DVec3::ZERO)
            }
            Anchor::Node(joint) => joint.world_from_bind(frame),
            Anchor::Skeleton { root, holder } => {
                let axes = holder.map(|node| frame.world_from_node[node]);
                let axes = axes.filter(|axes| inverse_if_sound(axes).is_some()).unwrap_or_default();
                DMat4 { w_axis: frame.world_from_node[root].w_axis, ..axes }
            }
        }
        .as_mat4();
        if let Some(pose) = pose {
            // The inverse of the rounded matrix, so that the pose makes up for the rounding.
            let model_from_world = inverse_if_sound(&world_from_model.as_dmat4());
            self.pose(frame, &model_from_world.unwrap_or_default(), pose);
        }
        world_from_model
    }

    pub fn pose(&self, frame: &Frame, model_from_world: &DMat4, pose: &mut Pose) {
        let matrices = self.joints.iter().map(|joint| {
            if joint.is_hidden(frame) {
                DMat4::from_scale(DVec3::ZERO)
            } else {
                *model_from_world * joint.world_from_bind(frame)
            }
        });
        pose.model_from_bind.clear();
        pose.model_from_bind.extend(matrices.map(|matrix| matrix.as_mat4()));
        pose.morph_weights.clear();
        pose.morph_weights
            .extend(self.weights.iter().flat_map(|range| &frame.weights[range.clone()]));
    }
}
