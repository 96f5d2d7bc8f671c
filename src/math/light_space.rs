//! Light space: +z points toward the light, and +y is as near the world's down as it can be.

use glam::{DMat3, DVec3, Vec3};

use crate::error::{Result, require};
use crate::frame::Light;

/// The rotation into light space.
///
/// Standing characters then fill their rectangles, and are upright in an image, whose y runs down.
pub(crate) fn light_from_world(light: Light, up: [f32; 3]) -> Result<DMat3> {
    let Light::Sun { direction, .. } = light;
    let travel = Vec3::from(direction).as_dvec3();
    require!(travel.is_finite(), InvalidInput, "the light direction {direction:?} is not finite");
    require!(travel != DVec3::ZERO, InvalidInput, "the light direction is zero");
    let z = -travel.normalize();
    let across = z.cross(Vec3::from(up).as_dvec3().normalize());
    // Under a light that is parallel to up, any direction across it serves.
    let x = if across.length() > 1e-6 { across.normalize() } else { z.any_orthonormal_vector() };
    Ok(DMat3::from_cols(x, z.cross(x), z).transpose())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn light_space_is_a_rotation_with_z_toward_the_light_along_every_axis() {
        for axis in [Vec3::X, Vec3::Y, Vec3::Z, Vec3::new(0.3, 2.0, -1.0), Vec3::Y * 1e-30] {
            for direction in [axis, -axis] {
                let rotation = light_from_world(Light::sun(direction), [0.0, 1.0, 0.0]).unwrap();
                assert!((rotation * rotation.transpose()).abs_diff_eq(DMat3::IDENTITY, 1e-12));
                assert!((rotation.determinant() - 1.0).abs() < 1e-12);
                let travel = rotation * direction.as_dvec3().normalize();
                assert!(travel.abs_diff_eq(-DVec3::Z, 1e-12));
            }
        }
    }
}
