//! Poses a scene at a time.

use glam::{DMat3, DMat4, DQuat, DVec3};

use crate::rig::Frame;
use crate::{Camera, Lens, Light, LightKind, Scene};

impl Scene {
    /// Poses the file by its first animation, the crowd and the torches at a time. The animation holds its last keys
    /// once it ends, as glTF defines. An animated camera or light follows too, unless it has been replaced. What the
    /// animation hides shrinks to a point, and a light that it hides [is out](Light::is_out).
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
        for torch in &self.motion.torches {
            torch.carry(seconds, &mut self.lights);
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
        for (hung, light) in motion.lights.iter_mut().zip(&mut self.lights) {
            let placed = light_on(frame, hung.node, &hung.at_origin);
            if *light == hung.given {
                light.clone_from(&placed);
            }
            hung.given = placed;
        }
        if self.sun == motion.given.1 {
            let mut lights = motion.lights.iter().map(|hung| &hung.given);
            let sun = lights.find(|light| !light.is_lamp() && !light.is_out());
            self.sun = sun.map(|sun| sun.direction);
            motion.given.1 = self.sun;
        }
    }
}

/// glTF has a light's range and cone ignore its node's scale. A scale of zero leaves a sun or a spot no direction.
fn light_on(frame: &Frame, node: usize, at_origin: &Light) -> Light {
    let world_from_node = &frame.world_from_node[node];
    let back = world_from_node.z_axis.truncate().try_normalize();
    let placed = Light {
        position: world_from_node.w_axis.truncate().as_vec3(),
        direction: -back.unwrap_or(DVec3::Z).as_vec3(),
        ..at_origin.clone()
    };
    let shines = frame.visible[node] && (back.is_some() || placed.kind == LightKind::Point);
    if shines { placed } else { Light { range: Some(0.0), intensity: 0.0, ..placed } }
}

/// glTF has a camera ignore its node's scale.
fn camera_on(world_from_node: &DMat4, lens: Lens) -> Camera {
    let back = world_from_node.z_axis.truncate().normalize_or(DVec3::Z);
    let right = world_from_node.y_axis.truncate().cross(back);
    let right = right.try_normalize().unwrap_or_else(|| back.any_orthonormal_vector());
    let rotation = DQuat::from_mat3(&DMat3::from_cols(right, back.cross(right), back));
    Camera { position: world_from_node.w_axis.truncate(), rotation: rotation.as_quat(), lens }
}
