//! Lamps and further suns, and their true shadows.

use antumbra::LightDesc;
use glam::{DVec3, Mat4, Vec3, vec3};

use super::World;

#[derive(Clone, Copy, Debug)]
pub struct Lamp {
    /// None for a sun.
    pub position: Option<Vec3>,
    pub direction: Vec3,
    /// In degrees.
    pub half_angle: f32,
    pub range: f32,
}

impl Lamp {
    /// Over the usual boxes, with all of the ground in its range.
    pub const USUAL: Self = Self::point(vec3(-0.7, 5.0, -0.4), 20.0);

    pub const fn point(position: Vec3, range: f32) -> Self {
        Self { position: Some(position), direction: Vec3::NEG_Y, half_angle: 180.0, range }
    }

    pub const fn spot(position: Vec3, direction: Vec3, half_angle: f32) -> Self {
        Self { position: Some(position), direction, half_angle, range: f32::INFINITY }
    }

    pub const fn sun(direction: Vec3) -> Self {
        Self { position: None, ..Self::spot(Vec3::ZERO, direction, 180.0) }
    }

    /// The same lamp in other axes or units.
    pub fn transformed(self, by: Mat4) -> Self {
        Self {
            position: self.position.map(|position| by.transform_point3(position)),
            direction: by.transform_vector3(self.direction),
            range: self.range * by.x_axis.length(),
            ..self
        }
    }

    pub fn desc(&self) -> LightDesc<'static> {
        match self.position {
            None => LightDesc::sun(self.direction),
            Some(position) if self.half_angle == 180.0 => LightDesc::point(position),
            Some(position) => LightDesc::spot(position, self.direction, self.half_angle),
        }
        .range(self.range)
    }

    /// Whether a point of a surface must read as lit, as all do that are out of reach. None inside a
    /// box, where the light grazes the surface or is behind it, and on the very rim of its reach.
    pub fn lights(&self, world: &World, point: DVec3, normal: Vec3) -> Option<bool> {
        let direction = self.direction.as_dvec3().normalize();
        let to_light = self.position.map_or(-1e6 * direction, |at| at.as_dvec3() - point);
        let (distance, toward) = (to_light.length(), to_light.normalize());
        let share_of_cone = match self.half_angle {
            180.0 => 0.0,
            degrees => direction.angle_between(-toward).to_degrees() / f64::from(degrees),
        };
        let share_of_reach = share_of_cone.max(distance / f64::from(self.range));
        if share_of_reach > 0.999 {
            return (share_of_reach > 1.001).then_some(true);
        }
        if toward.dot(normal.as_dvec3()) <= 0.2 {
            return None;
        }
        match world.cast(point + 1e-3 * toward, toward) {
            Some(hit) if hit.distance < distance => (hit.distance > 0.0).then_some(false),
            _ => Some(true),
        }
    }

    /// As [`lights`](Self::lights), at points of the floor.
    pub fn truth(&self, world: &World, points: &[Vec3]) -> Vec<Option<bool>> {
        points.iter().map(|point| self.lights(world, point.as_dvec3(), Vec3::Y)).collect()
    }

    /// The truth at those points of the floor that are well away from any edge of a shadow.
    pub fn plain_truth(&self, world: &World, points: &[Vec3]) -> Vec<Option<bool>> {
        plain_truth(points, |point| self.lights(world, point, Vec3::Y))
    }
}

/// What `lit` says at each point of the floor, if it says the same for 24 cm around.
pub fn plain_truth(points: &[Vec3], lit: impl Fn(DVec3) -> Option<bool>) -> Vec<Option<bool>> {
    let plain = |&point: &Vec3| {
        let offsets =
            (0..25_u8).map(|at| vec3(f32::from(at % 5) - 2.0, 0.0, f32::from(at / 5) - 2.0));
        let mut around = offsets.map(|offset| lit((point + 0.12 * offset).as_dvec3()));
        let first = around.next().unwrap()?;
        around.all(|lit| lit == Some(first)).then_some(first)
    };
    points.iter().map(plain).collect()
}
