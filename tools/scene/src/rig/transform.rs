//! A node's transform in its parts, and inverses that can be trusted.

use glam::{DMat4, DQuat, DVec3, DVec4};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Trs {
    pub translation: DVec3,
    pub rotation: DQuat,
    pub scale: DVec3,
}

impl Trs {
    pub fn matrix(&self) -> DMat4 {
        DMat4::from_scale_rotation_translation(self.scale, self.rotation, self.translation)
    }

    /// The rotation that four numbers stand for, however they were rounded. Zeros stand for none.
    pub fn unit(xyzw: [f64; 4]) -> DQuat {
        DQuat::from_vec4(DVec4::from(xyzw).normalize_or(DVec4::W))
    }
}

/// The inverse of an affine transform, unless it flattens space or nearly does.
pub(crate) fn inverse_if_sound(transform: &DMat4) -> Option<DMat4> {
    let lengths = [transform.x_axis, transform.y_axis, transform.z_axis].map(|axis| axis.length());
    let longest = DVec3::from(lengths).max_element();
    let volume = transform.determinant().abs();
    (volume.is_normal() && volume > longest.powi(3) * 1e-6).then(|| transform.inverse())
}
