//! What ties a scene to its file's nodes: time, and names.

use std::sync::Arc;

use glam::{DMat3, DMat4, DQuat, DVec3, Vec3};

use crate::crowd::Crowd;
use crate::rig::{Binding, Frame, Rig};
use crate::{Camera, Error, Lens, Object, Scene};

/// A scene's node tree, animation and crowds. Only [`Scene`]'s methods read it.
#[derive(Clone, Debug, Default)]
pub struct Motion {
    pub(crate) rig: Arc<Rig>,
    pub(crate) bound: Vec<Bound>,
    pub(crate) crowds: Vec<Crowd>,
    /// The time that was last set.
    pub(crate) seconds: f64,
    /// The camera's node and lens.
    pub(crate) camera: Option<(usize, Lens)>,
    /// The sun's node.
    pub(crate) sun: Option<usize>,
    /// The camera and the sun as the nodes last gave them. One that has been replaced since is left alone.
    given: (Option<Camera>, Option<Vec3>),
}

/// An object that follows the rig.
#[derive(Clone, Debug)]
pub(crate) struct Bound {
    pub object: usize,
    pub binding: Binding,
    /// The node that each of its parts came from.
    pub part_nodes: Arc<[usize]>,
}

impl Scene {
    /// Poses the file by its first animation, and the crowd, at a time. The animation holds its last keys once it
    /// ends, as glTF defines. An animated camera or sun follows too, unless it has been replaced.
    ///
    /// The cost follows the file's nodes, and not the size of a crowd. A time that is not finite counts as zero.
    pub fn set_time(&mut self, seconds: f64) {
        self.play(seconds, f64::INFINITY);
    }

    /// As [`set_time`](Self::set_time), but the file's animation starts again whenever it ends.
    pub fn set_time_looping(&mut self, seconds: f64) {
        self.play(seconds, self.motion.rig.clip.span()[1]);
    }

    fn play(&mut self, seconds: f64, loop_seconds: f64) {
        let seconds = if seconds.is_finite() { seconds } else { 0.0 };
        self.motion.seconds = seconds;
        for crowd in &self.motion.crowds {
            crowd.pose(seconds, &mut self.poses);
        }
        if !self.motion.rig.clip.channels.is_empty() {
            let wraps = loop_seconds > 0.0 && seconds > loop_seconds;
            let in_clip = if wraps { seconds % loop_seconds } else { seconds };
            self.follow(&self.motion.rig.frame(Some(in_clip)));
        }
    }

    /// Moves everything that hangs on a node.
    pub(crate) fn follow(&mut self, frame: &Frame) {
        let motion = &mut self.motion;
        for bound in &motion.bound {
            let object = &mut self.objects[bound.object];
            let pose = object.pose.map(|pose| &mut self.poses[pose]);
            object.world_from_model = bound.binding.place(frame, pose);
        }
        if let Some((node, lens)) = motion.camera.filter(|_| self.camera == motion.given.0) {
            self.camera = Some(camera_on(&frame.world_from_node[node], lens));
            motion.given.0 = self.camera;
        }
        if let Some(node) = motion.sun.filter(|_| self.sun == motion.given.1) {
            let back = frame.world_from_node[node].z_axis.truncate();
            self.sun = back.try_normalize().map(|back| -back.as_vec3());
            motion.given.1 = self.sun;
        }
    }

    /// Stops every node or object of this name from casting, and the nodes below it.
    ///
    /// If that is only some of a character, such as its sword, those parts become an object of their own.
    pub fn receive_only(&mut self, name: &str) -> Result<(), Error> {
        let rig = Arc::clone(&self.motion.rig);
        let below = rig.outermost(|node| !name.is_empty() && rig.nodes[node].name == name);
        let mut found = below.iter().any(Option::is_some);
        let mut by_name = vec![true; self.objects.len()];
        if found {
            for index in 0..self.motion.bound.len() {
                by_name[self.motion.bound[index].object] = false;
                self.stop_casting(index, |node| below[node].is_some());
            }
        }
        for (object, by_name) in self.objects.iter_mut().zip(by_name) {
            if by_name && object.name == name {
                (object.casts, found) = (false, true);
            }
        }
        if found { Ok(()) } else { Err(self.unknown_node(name)) }
    }

    fn stop_casting(&mut self, bound: usize, chosen: impl Fn(usize) -> bool) {
        let bound = &mut self.motion.bound[bound];
        let count = self.objects.len();
        let object = &mut self.objects[bound.object];
        if bound.part_nodes.iter().all(|&node| chosen(node)) {
            object.casts = false;
        } else if object.casts && bound.part_nodes.iter().any(|&node| chosen(node)) {
            let select = |wanted: bool| {
                let parts = object.parts.iter().copied().zip(bound.part_nodes.iter().copied());
                let (parts, nodes): (Vec<_>, Vec<_>) =
                    parts.filter(|&(_, node)| chosen(node) == wanted).unzip();
                (Arc::from(parts), Arc::from(nodes))
            };
            let ((parts, part_nodes), kept) = (select(true), select(false));
            (object.parts, bound.part_nodes) = kept;
            let split = Object { parts, casts: false, ..object.clone() };
            let follower = Bound { object: count, binding: bound.binding.clone(), part_nodes };
            self.objects.push(split);
            self.motion.bound.push(follower);
        }
    }

    fn unknown_node(&self, name: &str) -> Error {
        let nodes = self.motion.rig.nodes.iter().map(|node| &node.name);
        let names = self.objects.iter().map(|object| &object.name).chain(nodes);
        let (mut names, wanted): (Vec<_>, _) =
            (names.filter(|name| !name.is_empty()).collect(), name.to_lowercase());
        names.sort_by_cached_key(|&name| (!name.to_lowercase().contains(&wanted), name));
        names.dedup();
        Error::UnknownNode {
            name: name.into(),
            known: names.into_iter().take(8).cloned().collect(),
        }
    }
}

/// glTF has a camera ignore its node's scale.
fn camera_on(world_from_node: &DMat4, lens: Lens) -> Camera {
    let back = world_from_node.z_axis.truncate().normalize_or(DVec3::Z);
    let right = world_from_node.y_axis.truncate().cross(back);
    let right = right.try_normalize().unwrap_or_else(|| back.any_orthonormal_vector());
    let rotation = DQuat::from_mat3(&DMat3::from_cols(right, back.cross(right), back));
    Camera { position: world_from_node.w_axis.truncate(), rotation: rotation.as_quat(), lens }
}
