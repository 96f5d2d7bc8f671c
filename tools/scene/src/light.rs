//! Suns and lamps, and what each of them reaches.

use glam::Vec3;

/// The shape of a light.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LightKind {
    /// Parallel light from infinitely far away.
    Sun,
    /// A lamp that shines every way.
    Point,
    /// A lamp that shines in a cone.
    Spot {
        /// The half-angle at which it starts to fade, in radians.
        inner: f32,
        /// The half-angle at which it ends, in radians: above 0, and at most π.
        outer: f32,
    },
}

/// A sun or a lamp, in world space.
#[derive(Clone, Debug, PartialEq)]
pub struct Light {
    /// Its shape.
    pub kind: LightKind,
    /// Its node's name. It may be empty.
    pub name: String,
    /// Where a lamp's bulb is.
    pub position: Vec3,
    /// The direction in which a sun's light, or that in the middle of a spot, travels. Of unit length.
    pub direction: Vec3,
    /// The distance past which a lamp lights nothing. A light of any kind [is out](Self::is_out) at 0.
    pub range: Option<f32>,
    /// From its centre to its rim: metres for a lamp, and degrees for a sun. At 0 its shadows are hard.
    pub radius: f32,
    /// Linear RGB.
    pub color: Vec3,
    /// As in glTF: candela for a lamp, and lux for a sun.
    pub intensity: f32,
}

impl Light {
    /// A white lamp that shines every way. The range is a distance, or `None`.
    pub fn point(position: Vec3, range: impl Into<Option<f32>>) -> Self {
        Self {
            kind: LightKind::Point,
            name: String::new(),
            position,
            direction: Vec3::NEG_Y,
            range: range.into(),
            radius: 0.0,
            color: Vec3::ONE,
            intensity: 40.0,
        }
    }

    /// A white lamp that shines up to `outer` radians from `direction`, and fades over the last fifth of that.
    pub fn spot(
        position: Vec3,
        direction: Vec3,
        outer: f32,
        range: impl Into<Option<f32>>,
    ) -> Self {
        Self {
            kind: LightKind::Spot { inner: 0.8 * outer, outer },
            direction: direction.normalize_or(Vec3::NEG_Y),
            intensity: 120.0,
            ..Self::point(position, range)
        }
    }

    /// A white sun whose light travels along `direction`.
    pub fn sun(direction: Vec3) -> Self {
        Self {
            kind: LightKind::Sun,
            direction: direction.normalize_or(Vec3::NEG_Y),
            intensity: 1.0,
            ..Self::point(Vec3::ZERO, None)
        }
    }

    /// Sets the [`radius`](Self#structfield.radius).
    #[must_use]
    pub fn radius(self, radius: f32) -> Self {
        Self { radius, ..self }
    }

    /// Whether it is a point or a spot.
    pub fn is_lamp(&self) -> bool {
        self.kind != LightKind::Sun
    }

    /// Whether it lights nothing at all, as while an animation hides its node.
    pub fn is_out(&self) -> bool {
        self.range == Some(0.0)
    }

    /// Whether a point is within its range and its cone, whatever may stand between.
    pub fn reaches(&self, point: Vec3) -> bool {
        self.reaches_offset(point - self.position)
    }

    /// As [`reaches`](Self::reaches), for a point that is given relative to the bulb.
    pub(crate) fn reaches_offset(&self, offset: Vec3) -> bool {
        let in_range = || self.range.is_none_or(|range| offset.length_squared() < range * range);
        match self.kind {
            LightKind::Sun => !self.is_out(),
            LightKind::Point => in_range(),
            // A cosine would be too coarse for a cone of a degree, or for one that is nearly whole.
            LightKind::Spot { outer, .. } => {
                in_range()
                    && offset.cross(self.direction).length().atan2(offset.dot(self.direction))
                        <= outer
            }
        }
    }
}
