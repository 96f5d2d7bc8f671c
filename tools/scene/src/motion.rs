//! What ties a scene's objects and poses to its file's nodes, and to its crowds' walks.

use std::sync::Arc;

use glam::Vec3;

use crate::rig::{Binding, Rig};
use crate::torch::Torch;
use crate::{Camera, Character, Lens, Light, Part, Pose};

/// A scene's node tree, animation and crowds. Only [`Scene`](crate::Scene)'s methods read it.
#[derive(Clone, Debug, Default)]
pub struct Motion {
    pub(crate) rig: Arc<Rig>,
    pub(crate) bound: Vec<Bound>,
    pub(crate) crowds: Vec<Crowd>,
    /// The time that was last set.
    pub(crate) seconds: f64,
    /// The camera's node and lens.
    pub(crate) camera: Option<(usize, Lens)>,
    /// The file's lights, which are the first of the scene's.
    pub(crate) lights: Vec<HungLight>,
    pub(crate) torches: Vec<Torch>,
    /// The camera and the sun as the nodes last gave them. One that has been replaced since is left alone.
    pub(crate) given: (Option<Camera>, Option<Vec3>),
}

/// An object that follows the rig.
#[derive(Clone, Debug)]
pub(crate) struct Bound {
    pub object: usize,
    pub binding: Binding,
    /// The node that each of its parts came from.
    pub part_nodes: Arc<[usize]>,
}

/// A light that follows the rig.
#[derive(Clone, Debug)]
pub(crate) struct HungLight {
    pub node: usize,
    /// As it is on a visible node with no transform.
    pub at_origin: Light,
    /// As its node last gave it. One that has been changed since is left alone.
    pub given: Light,
}

/// What a scene holds of one character.
#[derive(Clone, Debug)]
pub(crate) struct Crowd {
    pub character: Character,
    /// Where its materials start in the scene's.
    pub first_material: usize,
    /// Those that have been used so far, as parts of the scene's meshes.
    pub looks: Vec<Arc<[Part]>>,
    /// Indices into the scene's poses.
    pub poses: Vec<usize>,
    pub members: usize,
}

impl Crowd {
    pub fn pose(&self, seconds: f64, poses: &mut [Pose]) {
        for (number, &pose) in self.poses.iter().enumerate() {
            // Steps of the golden ratio spread evenly over the cycle however few are taken.
            let head_start = (number as f64 * 0.618_033_988_75).fract();
            self.character.0.gait.pose(seconds, head_start, &mut poses[pose]);
        }
    }
}
