//! The built-in walking figure. It is 1.77 m tall, stands on y = 0 and faces +Z.

mod body;
mod loft;
mod walk;

pub(crate) use body::{LOOKS, mesh};
use glam::{Vec3, vec3};
pub(crate) use walk::{CYCLE_SECONDS, pose};

// The joints of the trunk, then those of the left side, which is +X. The right side's follow in the same order.
const PELVIS: usize = 0;
const CHEST: usize = 1;
const HEAD: usize = 2;
const UPPER_ARM: usize = 3;
const FOREARM: usize = 4;
const THIGH: usize = 5;
const SHIN: usize = 6;
const FOOT: usize = 7;
const TOES: usize = 8;
const JOINTS_A_SIDE: usize = 6;
const JOINTS: usize = UPPER_ARM + 2 * JOINTS_A_SIDE;

// Where the left side bends, standing straight with the arms hanging.
const WAIST: Vec3 = vec3(0.0, 1.05, 0.0);
const NECK: Vec3 = vec3(0.0, 1.52, 0.0);
const SHOULDER: Vec3 = vec3(0.185, 1.41, 0.0);
const ELBOW: Vec3 = vec3(0.205, 1.13, 0.0);
const HIP: Vec3 = vec3(0.085, 0.92, 0.0);
const KNEE: Vec3 = vec3(0.085, 0.5, 0.0);
const ANKLE: Vec3 = vec3(0.085, 0.08, 0.0);
const HEEL: Vec3 = vec3(0.085, 0.0, -0.06);
const BALL: Vec3 = vec3(0.085, 0.0, 0.125);

#[derive(Clone, Copy)]
enum Side {
    Left,
    Right,
}

impl Side {
    const BOTH: [Self; 2] = [Self::Left, Self::Right];

    /// This side's counterpart of a point on the left.
    fn point(self, left: Vec3) -> Vec3 {
        left * vec3(self.sign(), 1.0, 1.0)
    }

    /// This side's counterpart of a joint on the left or in the trunk.
    fn joint(self, left: usize) -> usize {
        if left < UPPER_ARM { left } else { left + self as usize * JOINTS_A_SIDE }
    }

    fn sign(self) -> f32 {
        [1.0, -1.0][self as usize]
    }
}

/// 0 at `from`, 1 at `to`, and level at both.
fn ease(from: f32, to: f32, at: f32) -> f32 {
    let t = ((at - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}
