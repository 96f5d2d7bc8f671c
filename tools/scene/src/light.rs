//! Suns and lamps, and what each of them reaches.

use glam::Vec3;

use crate::Scene;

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

impl Scene {
    /// The index in [`lights`](Self::lights) of the first sun that is not out. It is a frame's own sun.
    pub fn first_sun(&self) -> Option<usize> {
        self.lights.iter().position(|light| !light.is_lamp() && !light.is_out())
    }

    /// Whether it has lamps and no [`sun`](Self#structfield.sun).
    pub fn is_night(&self) -> bool {
        self.sun.is_none() && self.lights.iter().any(Light::is_lamp)
    }

    /// The radius of a frame's own sun, in degrees: [`sun_radius`](Self::sun_radius), or the first sun's, or 0.
    pub fn sun_radius_or_default(&self) -> f32 {
        self.sun_radius.or_else(|| Some(self.lights[self.first_sun()?].radius)).unwrap_or(0.0)
    }

    /// Gives every sun this angular radius, the default sun included.
    pub fn set_sun_radius(&mut self, degrees: f32) {
        self.sun_radius = Some(degrees);
        self.set_radius(degrees, |light| !light.is_lamp());
    }

    /// Gives this radius to every point and spot that the scene has now.
    pub fn set_lamp_radius(&mut self, metres: f32) {
        self.set_radius(metres, Light::is_lamp);
    }

    fn set_radius(&mut self, radius: f32, chosen: impl Fn(&Light) -> bool) {
        // A light that differed from what its node gave would stop following the node.
        let hung =
            self.motion.lights.iter_mut().flat_map(|hung| [&mut hung.at_origin, &mut hung.given]);
        for light in self.lights.iter_mut().chain(hung).filter(|light| chosen(light)) {
            light.radius = radius;
        }
    }

    /// Removes the points and the spots. The suns that remain are numbered anew.
    pub fn remove_lamps(&mut self) {
        self.retain_lights(|light| !light.is_lamp());
    }

    /// Removes every sun. The lamps that remain are numbered anew.
    pub fn remove_suns(&mut self) {
        self.retain_lights(Light::is_lamp);
        self.sun = None;
    }

    fn retain_lights(&mut self, keep: impl Fn(&Light) -> bool) {
        self.motion.torches.retain_mut(|torch| {
            let is_kept = self.lights.get(torch.light).is_some_and(&keep);
            torch.light = self.lights.iter().take(torch.light).filter(|light| keep(light)).count();
            is_kept
        });
        self.lights.retain(&keep);
        self.motion.lights.retain(|hung| keep(&hung.at_origin));
    }
}
