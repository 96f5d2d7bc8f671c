//! Where a soft shadow's rays aim on the light.

use std::f64::consts::{PI, TAU};
use std::sync::LazyLock;

use glam::DVec2;

use crate::random::random;

/// Shadow rays for each pixel.
pub(super) const RAYS: usize = 128;

/// Steps of the golden angle, which spread evenly around a circle however many are taken.
static BEARINGS: LazyLock<[DVec2; RAYS]> = LazyLock::new(|| {
    std::array::from_fn(|ray| DVec2::from_angle(ray as f64 * PI * (3.0 - 5f64.sqrt())))
});

/// Points of the unit disc, on a spiral that has one in each of [`RAYS`] rings of equal area.
///
/// Each pixel turns the spiral and slides it within the rings by chance, so the mean has no bias, and neighbours
/// do not share their error.
pub(super) fn points(pixel: usize) -> impl Iterator<Item = DVec2> {
    let [turn, slide] = random(3 << 48 | pixel as u64).map(f64::from);
    let turn = DVec2::from_angle(turn * TAU);
    let rings = BEARINGS.iter().enumerate();
    rings.map(move |(ring, &bearing)| {
        turn.rotate(bearing) * ((ring as f64 + slide) / RAYS as f64).sqrt()
    })
}
