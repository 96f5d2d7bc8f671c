//! Where the members of a crowd stand.

use glam::{IVec2, Vec2, Vec3, ivec2, vec2, vec3};

use crate::floors::{Column, Floors};
use crate::random::random;
use crate::{Aabb, Scene};

const SPACING_METRES: f32 = 2.0;
/// Neighbours stay at least 0.8 m apart.
const JITTER_METRES: f32 = 0.6;

/// A square of `count` spots around the origin, on y = 0.
pub fn square(count: usize) -> Vec<Vec3> {
    let columns = (count as f64).sqrt().ceil().max(1.0) as usize;
    let middle = (vec2(columns as f32, count.div_ceil(columns) as f32) - 1.0) * 0.5;
    let spots = (0..count).map(|index| {
        let cell = ivec2((index % columns) as i32, (index / columns) as i32);
        // Rows run back from +Z, so an incomplete one is the furthest from the default camera.
        let at = middle * SPACING_METRES - jittered(cell);
        vec3(at.x, 0.0, at.y)
    });
    spots.collect()
}

/// Spots on a scene's floors, as near its middle as they can be. Those for which there is no room come second: they
/// are around the scenery, level with its base.
pub fn on_floors(scene: &Scene, bounds: Aabb, count: usize) -> (Vec<Vec3>, Vec<Vec3>) {
    let middle =
        if bounds.contains(Vec3::ZERO.with_y(bounds.min.y)) { Vec3::ZERO } else { bounds.center() };
    let reach = (bounds.max - middle).max(middle - bounds.min).with_y(0.0).max_element();
    let covering = (2.0 * f64::from(reach / SPACING_METRES) + 3.0).powi(2) as usize;
    // A vast scene with nowhere to stand must not be searched to its end.
    let searched = covering.min(8 * count + 250_000);
    let places =
        || spiral().map(jittered).map(|at| vec3(middle.x + at.x, bounds.min.y, middle.z + at.y));

    let floors = Floors::new(scene, bounds);
    let (mut standing, mut inverted, mut open) = (Vec::new(), Vec::new(), Vec::new());
    for place in places().take(searched) {
        if standing.len() == count {
            break;
        }
        match floors.column(place) {
            Column::Floor(spot) => standing.push(spot),
            Column::Inverted(spot) => inverted.push(spot),
            Column::Empty => open.push(place),
            Column::Blocked => {}
        }
    }
    if standing.is_empty() {
        standing.extend(inverted.into_iter().take(count));
    }
    let around = open.into_iter().chain(places().skip(searched)).take(count - standing.len());
    (standing, around.collect())
}

fn jittered(cell: IVec2) -> Vec2 {
    let seed = u64::from(cell.x.cast_unsigned()) << 32 | u64::from(cell.y.cast_unsigned());
    let [x, y] = random(!seed);
    cell.as_vec2() * SPACING_METRES + (vec2(x, y) * 2.0 - 1.0) * JITTER_METRES
}

/// Every cell of a grid, in growing squares around the origin.
fn spiral() -> impl Iterator<Item = IVec2> {
    let rings = (1..).flat_map(|ring: i32| {
        let edge = (-ring..ring).map(move |step| ivec2(ring, step));
        edge.flat_map(|cell| [cell, -cell, cell.perp(), -cell.perp()])
    });
    std::iter::once(IVec2::ZERO).chain(rings)
}
