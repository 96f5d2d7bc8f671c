//! What characters stand on.

use glam::{DVec3, Vec3};

use crate::reference::{Hit, Segment, Tracer};
use crate::{Aabb, Scene};

const HEADROOM_METRES: f64 = 1.9;
/// The cosine of the steepest slope that can be stood on.
const LEVEL: f64 = 0.8;
/// The most surfaces that are looked through for a floor.
const LAYERS: usize = 64;

impl Scene {
    /// For each point, the first surface straight below it that is not a character's: where, and its upward normal.
    pub fn floors_below(&self, points: &[Vec3]) -> Vec<Option<(Vec3, Vec3)>> {
        let scenery = Tracer::new(self, |object| !object.character);
        let floors = points.iter().map(|point| {
            let origin = point.as_dvec3();
            let hit = scenery.nearest(Segment::endless(origin, DVec3::NEG_Y))?;
            Some(((origin - DVec3::Y * hit.t).as_vec3(), hit.normal.as_vec3()))
        });
        floors.collect()
    }
}

/// Finds places to stand in a scene.
pub(crate) struct Floors<'a> {
    scenery: Tracer<'a>,
    bounds: Aabb,
}

/// What a vertical line through a scene offers.
pub(crate) enum Column {
    /// The lowest place on it with room to stand.
    Floor(Vec3),
    /// No floor, but an open, level surface that is wound to face down.
    Inverted(Vec3),
    Blocked,
    /// It meets nothing.
    Empty,
}

impl<'a> Floors<'a> {
    pub fn new(scene: &'a Scene, bounds: Aabb) -> Self {
        Self { scenery: Tracer::new(scene, |object| !object.character), bounds }
    }

    /// The line through a point, whose height does not matter.
    pub fn column(&self, through: Vec3) -> Column {
        let top = through.as_dvec3().with_y(f64::from(self.bounds.max.y) + 1.0);
        let (mut down, mut found) = (Segment::endless(top, DVec3::NEG_Y), Column::Empty);
        let mut above: Option<Hit> = None;
        for _ in 0..LAYERS {
            let Some(hit) = self.scenery.nearest(down) else { break };
            let spot = top - DVec3::Y * hit.t;
            // Below a surface that faces up is the inside of something.
            let has_headroom = above
                .as_ref()
                .is_none_or(|above| !above.front && hit.t - above.t > HEADROOM_METRES);
            let has_room = has_headroom && hit.normal.y > LEVEL && self.is_clear(spot);
            found = match found {
                _ if has_room && hit.front => Column::Floor(spot.as_vec3()),
                Column::Empty if has_room => Column::Inverted(spot.as_vec3()),
                Column::Empty => Column::Blocked,
                found => found,
            };
            down.near = hit.t + 1e-3;
            above = Some(hit);
        }
        found
    }

    /// The height of the first surface above a spot on a floor, which is infinite in the open.
    pub fn headroom(&self, spot: Vec3) -> f32 {
        let up = Segment { near: 1.0, ..Segment::endless(spot.as_dvec3(), DVec3::Y) };
        self.scenery.nearest(up).map_or(f32::INFINITY, |hit| hit.t as f32)
    }

    /// Whether there is no wall within reach, and no drop under either foot.
    fn is_clear(&self, spot: DVec3) -> bool {
        let waist = spot + DVec3::Y;
        let meets = |origin, direction, far| {
            self.scenery.is_blocked(Segment { origin, direction, near: 0.0, far }, |_| true)
        };
        [DVec3::X, DVec3::NEG_X, DVec3::Z, DVec3::NEG_Z].into_iter().all(|outwards| {
            !meets(waist, outwards, 0.4) && meets(waist + outwards * 0.2, DVec3::NEG_Y, 1.4)
        })
    }
}
