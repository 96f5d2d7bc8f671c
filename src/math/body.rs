//! The body: the part of the frustum in which receivers can be. Every scene map is fitted to it.

use glam::{BVec3, DMat3, DMat4, DVec3, DVec4};

use super::frustum::Frustum;

/// The edges of a box, whose corners go around one face and then around the opposite one.
#[rustfmt::skip]
const EDGES: [[usize; 2]; 12] = [
    [0, 1], [1, 2], [2, 3], [3, 0],
    [4, 5], [5, 6], [6, 7], [7, 4],
    [0, 4], [1, 5], [2, 6], [3, 7],
];

/// What every fit starts from. Lengths are in world units.
#[derive(Debug, Clone, Copy)]
pub(super) struct Setting<'a> {
    pub frustum: &'a Frustum,
    pub light_from_world: DMat3,
    /// The lowest and highest corner of the receivers' box, in relative space.
    pub bounds: Option<[DVec3; 2]>,
    /// A map's side in texels.
    pub map_size: f64,
    pub near_hint: f64,
    pub units_per_metre: f64,
}

/// A convex solid that is not empty, though it may be flat.
#[derive(Debug, Clone)]
pub(super) struct Body {
    /// Its corners in light space, some of them twice.
    pub corners: Vec<DVec3>,
    /// Its least and greatest view depth.
    pub depths: [f64; 2],
}

impl Setting<'_> {
    /// The frustum between two view depths, cut by the bounds, if anything is left.
    pub fn body(&self, [near, far]: [f64; 2]) -> Option<Body> {
        if near >= far {
            return None;
        }
        let frustum = self.frustum;
        let ends = [frustum.corners_at(near), frustum.corners_at(far)];
        let slice: [DVec3; 8] = std::array::from_fn(|i| ends[i / 4][i % 4]);
        let mut planes = frustum.planes(far);
        planes[4] = frustum.depth_plane - DVec4::W * near;

        // Each corner of the intersection of two convex solids is on an edge of one of them.
        let of_slice = EDGES.iter().filter_map(|edge| self.within_bounds(edge.map(|i| slice[i])));
        let of_bounds = self.bounds.map(box_corners).into_iter().flat_map(|corners| {
            EDGES.iter().filter_map(move |edge| clip(edge.map(|i| corners[i]), &planes))
        });
        let mut corners: Vec<_> = of_slice.chain(of_bounds).flatten().collect();
        let depths = span(corners.iter().map(|&corner| frustum.depth_of(corner)));
        for corner in &mut corners {
            *corner = self.light_from_world * *corner;
        }
        (!corners.is_empty()).then_some(Body { corners, depths })
    }

    /// The part of a segment, in relative space, that is inside the bounds.
    pub fn within_bounds(&self, segment: [DVec3; 2]) -> Option<[DVec3; 2]> {
        let Some([min, max]) = self.bounds else { return Some(segment) };
        let slabs = DVec3::AXES.map(|n| [n.extend(-n.dot(min)), (-n).extend(n.dot(max))]);
        clip(segment, slabs.as_flattened())
    }

    /// Makes a matrix that takes light space take relative space.
    pub fn unrotated(&self, clip_from_light: DMat4) -> DMat4 {
        clip_from_light * DMat4::from_mat3(self.light_from_world)
    }
}

/// A box's corners, in the order that [`EDGES`] expects.
pub(super) fn box_corners([min, max]: [DVec3; 2]) -> [DVec3; 8] {
    std::array::from_fn(|i| {
        DVec3::select(BVec3::new(matches!(i % 4, 1 | 2), i % 4 >= 2, i >= 4), max, min)
    })
}

/// The least and greatest of some numbers.
pub(super) fn span(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], v| [low.min(v), high.max(v)])
}

/// The lowest and highest corner of the box around some points.
pub(super) fn enclose(points: impl Iterator<Item = DVec3>) -> [DVec3; 2] {
    points.fold([DVec3::INFINITY, DVec3::NEG_INFINITY], |[min, max], p| [min.min(p), max.max(p)])
}

/// The part of a segment that is on the positive side of every plane.
fn clip([start, end]: [DVec3; 2], planes: &[DVec4]) -> Option<[DVec3; 2]> {
    let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
    for plane in planes {
        let [from, to] = [start, end].map(|point| plane.dot(point.extend(1.0)));
        // The two faces of a flat box give exactly the same quotient, so their crossing survives.
        match (from < 0.0, to < 0.0) {
            (true, true) => return None,
            (true, false) => enter = enter.max(from / (from - to)),
            (false, true) => leave = leave.min(from / (from - to)),
            (false, false) => {}
        }
    }
    (enter <= leave).then(|| [enter, leave].map(|t| start + (end - start) * t))
}
