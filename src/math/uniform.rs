//! The uniform map, and the last step of every warped one: a box around the body.

use glam::{DMat3, DMat4, DVec3, DVec4};

use super::body::{Body, Setting, enclose};

/// Texels kept between the body and a map's edge, for the widest filter and the normal offset.
pub(super) const MARGIN_TEXELS: f64 = 5.0;
/// Depth kept before and behind the body, in texel widths. Casters outside the depth range are
/// clamped to it, so a receiver that bias moved out of it would lose its shadow.
pub(super) const DEPTH_MARGIN_TEXELS: f64 = 64.0;
/// How far the GPU's `f32` sums may be off, as a share of their terms' magnitudes.
pub(super) const ROUNDING: f64 = 2.0 * f32::EPSILON as f64;
/// The greatest ratio between two values of w over a body.
pub(super) const STRONGEST_WARP: f64 = 4096.0;

/// From light space to the clip space of an orthographic box around the body.
pub(super) fn fit(setting: &Setting, body: &Body) -> DMat4 {
    fit_warped(setting, body, DMat3::IDENTITY)
}

/// From light space to the clip space of a box around the body, after a warp.
///
/// Whatever its derivation, a sun's map sends each ray to a point, so it is a projective map of the
/// plane across the light. `warp` is that map: it takes (x, y, 1) to (x, y, w), with w positive
/// over the body. Depth is distance along the light, divided by the same w.
pub(super) fn fit_warped(setting: &Setting, body: &Body, warp: DMat3) -> DMat4 {
    let [x, y, w] = [0, 1, 2].map(|i| warp.row(i)).map(|row| DVec4::new(row.x, row.y, 0.0, row.z));
    let x = x * warp.determinant().signum();
    let warped_from_light = DMat4::from_cols(x, y, DVec4::NEG_Z, w).transpose();
    let [min, max] = enclose(body.corners.iter().map(|&p| warped_from_light.project_point3(p)));
    let centre = min.midpoint(max);

    // A texel is never smaller than rounding, which also gives a flat body some width.
    let rounding = body.corners.iter().fold(DVec3::splat(1e-12), |worst, corner| {
        let magnitudes = DVec3::splat(corner.length()).extend(1.0);
        let terms = warped_from_light.abs() * magnitudes;
        let error = (terms.truncate() + centre.abs() * terms.w) * ROUNDING;
        worst.max(error / w.dot(corner.extend(1.0)))
    });
    let texel = ((max - min) / (setting.map_size - 2.0 * MARGIN_TEXELS)).max(rounding * 2.0);
    let depth_margin = DEPTH_MARGIN_TEXELS * texel.max_element();
    let size = (texel * setting.map_size).with_z(max.z - min.z + 2.0 * depth_margin);
    clip_from_box(centre - size / 2.0, size) * warped_from_light
}

/// Takes a box to Vulkan's clip volume.
pub(super) fn clip_from_box(min: DVec3, size: DVec3) -> DMat4 {
    DMat4::from_translation(DVec3::new(-1.0, -1.0, 0.0))
        * DMat4::from_scale(DVec3::new(2.0, 2.0, 1.0) / size)
        * DMat4::from_translation(-min)
}
