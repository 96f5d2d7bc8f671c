//! Light-space perspective shadow maps (Wimmer, Scherzer and Purgathofer, 2004).

use glam::{DMat3, DMat4, DVec2, DVec3};

use super::body::{Body, Setting, span};
use super::uniform::{STRONGEST_WARP, fit_warped};

/// From light space to clip space, with a perspective along the view direction as the light sees
/// it. An orthographic camera has no perspective to match, and gets none.
pub(super) fn fit(setting: &Setting, body: &Body) -> Option<DMat4> {
    if !setting.frustum.perspective {
        return None;
    }
    let view = (setting.light_from_world * setting.frustum.forward()).truncate();
    let sin_gamma = view.length();
    let axis = view.normalize_or(DVec2::Y);
    let [start, end] = span(body.corners.iter().map(|corner| axis.dot(corner.truncate())));
    let extent = end - start;
    let near = body.depths[0].max(setting.near_hint);

    // Working with 1/n makes the uniform map an ordinary value, zero.
    let inverse_n = (1.0 / optimal_n(near, extent, sin_gamma))
        .min(sharpest_at(near * sin_gamma - start, extent))
        .min((STRONGEST_WARP - 1.0) / extent);
    // The centre of projection is n before the body, in line with the eye.
    let w = (axis * inverse_n).extend(1.0);
    let warp = DMat3::from_cols(DVec3::X, DVec3::Y, w).transpose()
        * DMat3::from_translation(-axis * start);
    let warp = DMat3::from_angle(-grid_angle(axis, extent * inverse_n)) * warp;
    Some(fit_warped(setting, body, warp))
}

/// The distance from the centre of projection to the body that makes the error equal at its two
/// ends. It is infinite when the light is parallel to the view.
pub(super) fn optimal_n(near: f64, extent: f64, sin_gamma: f64) -> f64 {
    let z_near = near / sin_gamma;
    let z_far = z_near + extent * sin_gamma;
    (z_near + (z_near * z_far).sqrt()) / sin_gamma
}

/// The 1/n that gives the finest texels at `offset` into the body.
///
/// The optimal n assumes that the nearest receivers are where the body starts. When the light is
/// within the field of view, or opposite, they are in its middle, and a stronger warp than this
/// only moves texels from them to a distant edge. Their texels' length is proportional to
/// (n + offset)² / (n · (n + extent)).
fn sharpest_at(offset: f64, extent: f64) -> f64 {
    if offset > 0.0 { (1.0 / offset - 2.0 / extent).max(0.0) } else { f64::INFINITY }
}

/// How far the texel grid is turned from the uniform map's.
///
/// A strong warp wants rows across its axis. But the axis spins as light and view align, so as the
/// warp fades the grid turns back. A quarter turn leaves a grid as it was, so angles are blended
/// fourfold, and the grid never turns by more than an eighth.
fn grid_angle(axis: DVec2, strength: f64) -> f64 {
    let along_axis = DVec2::from_angle(4.0 * axis.to_angle());
    (DVec2::X + along_axis * strength * strength).to_angle() / 4.0
}
