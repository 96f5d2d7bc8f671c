//! Perspective shadow maps (Stamminger and Drettakis, 2002).

use glam::{DMat3, DMat4, DVec3, DVec4, Vec4Swizzles};

use super::body::{Body, Setting, enclose, span};
use super::texel_size::Receivers;
use super::uniform::{self, STRONGEST_WARP, fit_warped};

/// The cosine of the widest half-angle, 85°, of the cone from the light around the body.
const WIDEST_CONE: f64 = 0.087;
/// How many slide-backs are tried.
const SLIDES: u32 = 10;

/// From light space to clip space, through the post-perspective space of a camera that is slid back.
///
/// Sliding back weakens the perspective, which spares the distance and moves the light away from
/// the body. No one distance suits every view, so this takes the one that gives the finest texels.
/// There is no map if every cone is too wide to beat the uniform one, or the camera is orthographic.
pub(super) fn fit(setting: &Setting, body: &Body) -> Option<DMat4> {
    if !setting.frustum.perspective {
        return None;
    }
    let receivers = Receivers::new(setting, body);
    let mut finest = receivers.mean_texel(uniform::fit(setting, body));
    let mut best = None;
    let [shortest, longest] = [setting.near_hint, setting.near_hint.max(body.depths[1] * 2.0)];
    for step in 0..SLIDES {
        let slide = shortest * (longest / shortest).powf(f64::from(step) / f64::from(SLIDES - 1));
        for warp in warps(body, cube_from_light(setting, body, slide)).into_iter().flatten() {
            let map = fit_warped(setting, body, warp);
            let texel = receivers.mean_texel(map);
            if texel < finest {
                (finest, best) = (texel, Some(map));
            }
        }
    }
    best
}

/// The projection of a camera `slide` behind the real one, which takes the body to a cube from −1
/// to 1. It is its own, so the host's depth range and far plane do not matter.
fn cube_from_light(setting: &Setting, body: &Body, slide: f64) -> DMat4 {
    let frustum = setting.frustum;
    let forward = frustum.forward();
    let right = (frustum.edges[1] - frustum.edges[0]).normalize();
    let [x, y, w] = [right, forward.cross(right), forward].map(|v| setting.light_from_world * v);
    let w = w.extend(frustum.depth_plane.w + slide);
    let projection =
        DMat4::from_cols(x.extend(0.0), y.extend(0.0), DVec4::W * slide, w).transpose();
    let [min, max] = enclose(body.corners.iter().map(|&p| projection.project_point3(p)));
    DMat4::from_scale(2.0 / (max - min).max(DVec3::splat(1e-4)))
        * DMat4::from_translation(-min.midpoint(max))
        * projection
}

/// The light's view of the cube, with each of the cube's axes upright in turn, unless its cone is
/// too wide.
///
/// The sun becomes a point in front of the camera if its w is positive, an inverted point if it is
/// negative, and stays directional at zero. In homogeneous form these are one projection, with no
/// threshold between them. Depth is not taken from it but measured along the real rays, so casters
/// keep their order through the inversion, and those behind the camera still cast.
fn warps(body: &Body, cube_from_light: DMat4) -> Option<impl Iterator<Item = DMat3>> {
    let sun = cube_from_light.z_axis;
    let axis = sun.xyz().try_normalize()?;
    let w = (axis * -sun.w / sun.xyz().length()).extend(1.0);
    let corners = || body.corners.iter().map(|&corner| cube_from_light.project_point3(corner));
    let in_cone = |p: DVec3| (sun.xyz() - p * sun.w).normalize().dot(axis) > WIDEST_CONE;

    // Each row is zero at the sun, so pulled back to light space it has no z.
    let pull_back = move |row: DVec4| (cube_from_light.transpose() * row).xyw();
    let w = pull_back(w);
    let [least, greatest] = span(body.corners.iter().map(|p| w.dot(p.with_z(1.0))));
    let fits = corners().all(in_cone) && greatest < least * STRONGEST_WARP;
    fits.then(|| {
        DVec3::AXES.into_iter().filter(move |up| up.dot(axis).abs() < 0.99).map(move |up| {
            let right = up.cross(axis).normalize();
            let [x, y] = [right, axis.cross(right)].map(|row| pull_back(row.extend(0.0)));
            // With w at most 1, the warp is in world units, like the depth that joins it.
            let warp = DMat3::from_cols(x, y, w / greatest).transpose();
            let scale = 1.0 / x.truncate().length().max(y.truncate().length());
            DMat3::from_diagonal(DVec3::new(scale, scale, 1.0)) * warp
        })
    })
}
