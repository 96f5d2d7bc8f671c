//! What characters stand on.

use glam::{DVec3, Vec3};

use crate::Scene;
use crate::reference::{Segment, Tracer};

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
