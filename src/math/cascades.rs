//! Cascades that do not shimmer.
//!
//! A cascade's texel size follows from the lens, the settings and the size of the scene's bounds,
//! not from where the camera looks, and its texels lie on a grid that is fixed in the world. Only
//! behind a telephoto lens does the size follow the view, and then by halves.

use glam::{DMat4, DVec3};

use super::body::{Body, Setting, box_corners, enclose};
use super::frustum::Frustum;
use super::layer::Layer;
use super::lispsm;
use super::uniform::{self, DEPTH_MARGIN_TEXELS, MARGIN_TEXELS, ROUNDING, clip_from_box};

/// The weight of logarithmic spacing against even spacing. Logarithmic splits give every cascade
/// the same texels a pixel, but spend the first on the air before the nearest ground.
const LOGARITHMIC: f64 = 0.8;
/// How much further than its logarithmic depth a split may be.
const FURTHEST_SPLIT: f64 = 2.0;
/// A lens is a telephoto if its screen's half diagonal is less than this share of the depth: about
/// 8° from top to bottom on a wide screen.
const TELEPHOTO_SLOPE: f64 = 0.15;
/// How often a telephoto's cascade may be halved.
const MOST_HALVINGS: f64 = 5.0;
/// The share of a slice over which it fades into the next.
const CROSS_FADE: f64 = 0.1;
/// The greatest ratio between a texel's sides.
const TEXEL_ASPECT: f64 = 16.0;
/// The steps of a 16-bit depth format.
const DEPTH_STEPS: f64 = 65_535.0;
/// The ratio between one texel size and the next.
const SIZE_STEP: f64 = 1.05;
/// The ratio between one distance to the end of the bounds and the next.
const DISTANCE_STEP: f64 = 1.5;

/// Splits `depths` into `count` slices, and fits a layer to each that holds some of the body.
pub(super) fn fit(setting: &Setting, depths: [f64; 2], count: u32, warp: bool) -> Vec<Layer> {
    let split = |index: u32| match index {
        0 => depths[0],
        _ if index == count => depths[1],
        _ => split(setting, depths, f64::from(index) / f64::from(count)),
    };
    let fade_start = |index: u32| split(index + 1) - CROSS_FADE * (split(index + 1) - split(index));
    let layer = |index: u32| {
        let depths = [index.checked_sub(1).map_or(depths[0], fade_start), split(index + 1)];
        // Rounding may send a floor that lies on a split to the layer on either side.
        let [near, far] = depths.map(|depth| 2.0 * ROUNDING * depth.abs());
        let body = setting.body([depths[0] - near, depths[1] + far])?;
        let clip_from_light = if warp {
            lispsm::fit(setting, &body).unwrap_or_else(|| uniform::fit(setting, &body))
        } else if setting.frustum.perspective || count == 1 {
            fit_stable(setting, &body, depths)
        } else {
            // Even slices all take the second one's size, so that they share one grid.
            fit_stable(setting, &body, [fade_start(0), split(2)])
        };
        let clip_from_relative = setting.unrotated(clip_from_light);
        Some(Layer { clip_from_relative, depths, fade_start: fade_start(index) })
    };
    if depths[0] < depths[1] { (0..count).filter_map(layer).collect() } else { Vec::new() }
}

/// View depths that hold all of the body before `limit`, and whose slices keep their size.
///
/// The body's own depths change with every move. These never change with a turn, nor while the
/// camera is within the bounds' diagonal of all their corners. Further out they change in steps.
pub(super) fn steady_depths(setting: &Setting, limit: f64) -> [f64; 2] {
    let frustum = setting.frustum;
    let Some([min, max]) = setting.bounds else { return [frustum.near, limit] };
    let diagonal = diagonal(setting, [min, max]);
    if !frustum.perspective {
        // Slices are as wide at any depth, so they can travel with the bounds.
        let length = diagonal.min(limit - frustum.near);
        let start = frustum.depth_of(min.midpoint(max)) - diagonal / 2.0;
        let start = start.min(limit - length).max(frustum.near);
        return [start, (start + length).min(limit)];
    }
    // The eye is up to a rounding error away from the origin.
    let eye = frustum.near_corners[0] - frustum.edges[0] * frustum.near;
    let furthest = (min - eye).abs().max((max - eye).abs()).length();
    let end = round_up(setting, furthest.max(diagonal), DISTANCE_STEP);
    let nearest = (end / DISTANCE_STEP - diagonal) / Lens::new(frustum).secant();
    [nearest.max(frustum.near), end.min(limit)]
}

fn diagonal(setting: &Setting, [min, max]: [DVec3; 2]) -> f64 {
    // The extra centimetre gives even a point some depth.
    round_up(setting, min.distance(max) + 0.01 * setting.units_per_metre, SIZE_STEP)
}

/// The depth that has `share` of the cascades before it.
fn split(setting: &Setting, [start, end]: [f64; 2], share: f64) -> f64 {
    if !setting.frustum.perspective {
        return start + (end - start) * share;
    }
    let start = setting.near_hint.min(end / 2.0).max(start);
    // No cascade is wider than the bounds, so the depths past that width cost the last one nothing.
    let full_width = setting
        .bounds
        .map_or(end, |bounds| diagonal(setting, bounds) / (2.0 * Lens::new(setting.frustum).slope));
    let end = full_width.max(2.0 * start).min(end);
    let even = start + (end - start) * share;
    let logarithmic = start * (end / start).powf(share);
    // In an arithmetic blend, the even term would swamp the first split of a long view.
    (logarithmic.powf(LOGARITHMIC) * even.powf(1.0 - LOGARITHMIC)).min(FURTHEST_SPLIT * logarithmic)
}

/// From light space to the clip space of a box that holds the slice however the camera turns.
fn fit_stable(setting: &Setting, body: &Body, depths: [f64; 2]) -> DMat4 {
    let lens = Lens::new(setting.frustum);
    let mut extent = DVec3::splat(lens.diameter(depths));
    if let Some(bounds) = setting.bounds {
        let [min, max] =
            enclose(box_corners(bounds).map(|p| setting.light_from_world * p).into_iter());
        extent = extent.min(max - min);
    }
    // A telephoto's slice is a needle. A box that held it at every turn would be nearly empty.
    if setting.frustum.perspective && lens.slope < TELEPHOTO_SLOPE {
        let [min, max] = enclose(body.corners.iter().copied());
        let room = extent / (max - min).max(DVec3::splat(f64::MIN_POSITIVE));
        extent /= room.map(|ratio| ratio.log2().floor().clamp(0.0, MOST_HALVINGS).exp2());
    }
    // Snapping moves the box by up to half a texel each way.
    let texel = extent / (setting.map_size - 2.0 * MARGIN_TEXELS - 1.0);
    let reach = depths[0].abs().max(depths[1].abs()) * lens.secant() + lens.half_diagonal;
    let finest = (texel.max_element() / TEXEL_ASPECT)
        .max(2.0 * extent.z / DEPTH_STEPS)
        .max(round_up(setting, 2.0 * ROUNDING * reach, 4.0));
    let texel = texel.map(|side| round_up(setting, side.max(finest), SIZE_STEP));
    let depth = texel.z * setting.map_size + 2.0 * DEPTH_MARGIN_TEXELS * texel.max_element();
    let size = (texel * setting.map_size).with_z(depth);

    // Depth is snapped too, so that a caster's depth rounds the same way in every frame.
    let step = texel.with_z(depth / DEPTH_STEPS);
    let flip = DVec3::new(1.0, 1.0, -1.0);
    let origin = setting.light_from_world * setting.frustum.origin * flip;
    let [min, max] = enclose(body.corners.iter().map(|&corner| corner * flip));
    let corner = ((origin + min.midpoint(max) - size / 2.0) / step).round() * step - origin;
    clip_from_box(corner, size) * DMat4::from_scale(flip)
}

/// Rounds a length up to a fixed series, so that noise in it changes nothing.
fn round_up(setting: &Setting, length: f64, ratio: f64) -> f64 {
    // An odd length to start from keeps round inputs away from the steps.
    let base = 0.987_654_321e-7 * setting.units_per_metre;
    base * ratio.powf((length / base).max(1.0).log(ratio).ceil())
}

/// A frustum's shape, without its pose or its jitter.
struct Lens {
    /// Half the screen's diagonal at depth zero.
    half_diagonal: f64,
    /// What it gains with each unit of depth.
    slope: f64,
    /// No less than how far the screen's centre moves sideways with each unit of depth.
    shear: f64,
}

impl Lens {
    fn new(frustum: &Frustum) -> Self {
        let half = |[a, b, c, d]: [DVec3; 4]| a.distance(c).max(b.distance(d)) / 2.0;
        if !frustum.perspective {
            return Self { half_diagonal: half(frustum.near_corners), slope: 0.0, shear: 0.0 };
        }
        let slope = half(frustum.edges);
        let shear = frustum.edges[0].midpoint(frustum.edges[2]).distance(frustum.forward());
        // Jitter is a small shear that differs in every frame.
        let step = slope / 15.5;
        Self { half_diagonal: 0.0, slope, shear: ((shear / step).floor() + 1.0) * step }
    }

    /// The greatest distance from the eye for each unit of depth.
    fn secant(&self) -> f64 {
        (self.slope + self.shear).hypot(1.0)
    }

    /// The greatest distance between two points of a slice.
    fn diameter(&self, depths: [f64; 2]) -> f64 {
        let [near, far] = depths.map(|depth| self.half_diagonal + self.slope * depth);
        let length = depths[1] - depths[0];
        length.hypot(near + far + self.shear * length).max(2.0 * far)
    }
}
