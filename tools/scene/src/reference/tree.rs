//! A bounding volume hierarchy that `f64` rays can search without losing a hit.

use std::time::Duration;

use glam::{DVec3, Vec3A};
use obvhs::BvhBuildParams;
use obvhs::bvh2::Bvh2;
use obvhs::ray::RayHit;

/// Covers the rounding of boxes and rays to `f32`, in a tree that spans -1 to 1.
const PADDING: f32 = 2e-6;

/// The points `origin + direction * t`, for `t` from `near` to `far`.
#[derive(Clone, Copy)]
pub(crate) struct Segment {
    pub origin: DVec3,
    pub direction: DVec3,
    pub near: f64,
    pub far: f64,
}

impl Segment {
    pub fn endless(origin: DVec3, direction: DVec3) -> Self {
        Self { origin, direction, near: 0.0, far: f64::INFINITY }
    }
}

/// The boxes are moved and scaled to span -1 to 1, so precision does not depend on where they are.
pub(super) struct Tree {
    bvh: Bvh2,
    center: DVec3,
    scale: f64,
}

impl Tree {
    /// Each box is its lowest and highest corner, and finite.
    pub fn new(boxes: &[[DVec3; 2]]) -> Self {
        let whole = boxes.iter().copied().reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        let [low, high] = whole.unwrap_or_default();
        let (center, scale) = ((low + high) * 0.5, 2.0 / (high - low).max_element().max(1e-30));
        let boxes = boxes.iter().map(|corners| {
            let [low, high] = corners.map(|corner| ((corner - center) * scale).as_vec3a());
            obvhs::aabb::Aabb::new(low - Vec3A::splat(PADDING), high + Vec3A::splat(PADDING))
        });
        let boxes: Vec<_> = boxes.collect();
        let params = BvhBuildParams { max_prims_per_leaf: 4, ..BvhBuildParams::fastest_build() };
        let bvh = obvhs::bvh2::builder::build_bvh2(&boxes, params, &mut Duration::default());
        Self { bvh, center, scale }
    }

    /// Calls `test` with each box that the segment may cross. It answers with the `t` of a hit in that box, and boxes
    /// beyond that are passed over. With `first_only`, any hit ends the search.
    pub fn search(
        &self,
        segment: &Segment,
        first_only: bool,
        mut test: impl FnMut(usize) -> Option<f64>,
    ) {
        let origin = (segment.origin - self.center) * self.scale;
        let speed = segment.direction.length() * self.scale;
        let direction = segment.direction.normalize_or_zero();
        // Starting just outside the boxes keeps the origin small, however far away the segment starts.
        let skipped = (-origin.dot(direction) - 2.0).max(segment.near * speed);
        let start = origin + direction * skipped;
        if direction == DVec3::ZERO || !start.abs().cmplt(DVec3::splat(4.0)).all() {
            return;
        }
        let along = |t: f64| ((t * speed - skipped).min(8.0) as f32).max(0.0) + PADDING;
        let ray =
            obvhs::ray::Ray::new(start.as_vec3a(), direction.as_vec3a(), 0.0, along(segment.far));
        let mut test = |slot: usize| test(self.bvh.primitive_indices[slot] as usize);
        if first_only {
            self.bvh.ray_traverse_miss(ray, |_, slot| test(slot).map_or(f32::INFINITY, |_| 0.0));
        } else {
            self.bvh.ray_traverse(ray, &mut RayHit::none(), |_, slot| {
                test(slot).map_or(f32::INFINITY, along)
            });
        }
    }
}
