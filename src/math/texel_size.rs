//! A measure of a map's quality, by which to choose among warps.
//!
//! A pixel is shadowed wrongly when it is within about a texel of a shadow's edge. So the share of
//! wrong pixels follows the width of a texel across the light, averaged over the screen.

use std::f64::consts::GOLDEN_RATIO;

use glam::{DMat2, DMat4, DVec2, DVec3, Vec4Swizzles};

use super::body::{Body, Setting, enclose};

/// Rays through the body's rectangle on the screen.
const RAYS: u32 = 34;
/// Points along each ray.
const STEPS: u32 = 4;

/// Where the pixels of a perspective camera are likely to be: points in light space, with weights.
pub(super) struct Receivers(Vec<(DVec3, f64)>);

impl Receivers {
    pub fn new(setting: &Setting, body: &Body) -> Self {
        let frustum = setting.frustum;
        let screen_from_light =
            frustum.clip_from_relative * DMat4::from_mat3(setting.light_from_world.transpose());
        let [min, max] = enclose(body.corners.iter().map(|&p| screen_from_light.project_point3(p)));
        let far = body.depths[1];
        let near = setting.near_hint.min(far / 2.0).max(frustum.near);
        let ends = [frustum.corners_at(near), frustum.corners_at(far)];

        let mut points = Vec::new();
        for ray in (0..RAYS).map(f64::from) {
            // No two rays share a row, so the thin band under the horizon gets its share.
            let cell = DVec2::new((ray * GOLDEN_RATIO).fract(), (ray + 0.5) / f64::from(RAYS));
            let at = (min.truncate() + (max - min).truncate() * cell) * 0.5 + 0.5;
            let ray = ends.map(|[a, b, _, d]| a + (b - a) * at.x + (d - a) * at.y);
            let Some([enter, leave]) = setting.within_bounds(ray) else { continue };
            let [first, last] = [enter, leave].map(|point| frustum.depth_of(point));
            let length = (last - first).max(f64::MIN_POSITIVE);
            // A surface is as likely at one scale of distance as at another. But bounds usually end
            // at a floor or a wall, so where they end the ray, that point weighs as much again.
            let [enter, leave] = [enter, leave].map(|point| setting.light_from_world * point);
            points.extend((0..STEPS).map(|step| {
                let share = (f64::from(step) + 0.5) / f64::from(STEPS);
                let depth = first * (last / first).powf(share);
                (enter + (leave - enter) * ((depth - first) / length), 1.0 / f64::from(STEPS))
            }));
            if last < far * 0.999 {
                points.push((leave, 1.0));
            }
        }
        // A sliver can slip between the rays.
        if points.is_empty() {
            points.extend(body.corners.iter().map(|&corner| (corner, 1.0)));
        }
        Self(points)
    }

    /// The mean diagonal of a texel, times a factor that is the same for all maps of one view.
    pub fn mean_texel(&self, clip_from_light: DMat4) -> f64 {
        self.0.iter().map(|&(point, weight)| weight * texel_at(clip_from_light, point)).sum()
    }
}

/// The diagonal, across the light, of a square of one clip-space unit around a point.
fn texel_at(clip_from_light: DMat4, point: DVec3) -> f64 {
    let clip = clip_from_light * point.extend(1.0);
    let [dx, dy] = [clip_from_light.x_axis, clip_from_light.y_axis]
        .map(|column| column.xy() * clip.w - clip.xy() * column.w);
    // In two dimensions a matrix's inverse has its norm divided by its determinant.
    let norm = (dx.length_squared() + dy.length_squared()).sqrt();
    norm * clip.w * clip.w / DMat2::from_cols(dx, dy).determinant().abs()
}
