//! What the host says of a light.

use bytemuck::Zeroable;
use glam::Vec3;

use super::layout::{ENDLESS_RANGE, Light};
use crate::error::{Result, require};
use crate::geometry::{OUT_OF_RANGE, in_range};
use crate::limits;
use crate::settings::within;

/// A light for [`Shadows::add_light`](crate::Shadows::add_light): a lamp, or a further sun.
///
/// It has only what a shadow depends on. Colour, falloff and a spot's soft rim are the host's.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct LightDesc<'a> {
    name: &'a str,
    /// None for a sun.
    position: Option<[f32; 3]>,
    direction: [f32; 3],
    half_angle: f32,
    range: f32,
    radius: f32,
    strength: f32,
    priority: f32,
    layers: u32,
}

impl<'a> LightDesc<'a> {
    /// A lamp that shines every way from a place in world space.
    pub fn point(position: impl Into<[f32; 3]>) -> Self {
        Self::spot(position, [0.0, 0.0, -1.0], 180.0)
    }

    /// A lamp that shines along `direction`, of any length but zero, and up to `half_angle` degrees
    /// from it. That is above 0 and at most 180.
    pub fn spot(
        position: impl Into<[f32; 3]>,
        direction: impl Into<[f32; 3]>,
        half_angle: f32,
    ) -> Self {
        Self {
            name: "",
            position: Some(position.into()),
            direction: direction.into(),
            half_angle,
            range: f32::INFINITY,
            radius: 0.0,
            strength: 1.0,
            priority: 1.0,
            layers: u32::MAX,
        }
    }

    /// A sun besides the [frame's own](crate::Frame::new), whose light travels along `direction`. It
    /// shadows receivers up to [`FURTHER_SUN_METRES`](crate::limits::FURTHER_SUN_METRES) from the eye.
    pub fn sun(direction: impl Into<[f32; 3]>) -> Self {
        Self { position: None, ..Self::spot([0.0; 3], direction, 180.0) }
    }

    /// Stands for the light in errors.
    #[must_use]
    pub fn name(mut self, name: &'a str) -> Self {
        self.name = name;
        self
    }

    /// The distance in world units past which a lamp lights nothing, and so shadows nothing. It is
    /// infinite by default, which makes every caster the lamp's. A sun takes no notice of it.
    #[must_use]
    pub fn range(mut self, range: f32) -> Self {
        self.range = range;
        self
    }

    /// A lamp's radius in world units, or a sun's in degrees, as for [`Light::radius`](crate::Light::radius).
    /// At 0, the default, its shadows are hard. A change keeps its pages.
    #[must_use]
    pub fn radius(mut self, radius: f32) -> Self {
        self.radius = radius;
        self
    }

    /// How dark its full shadow is, from 0 to 1 (the default). The view's
    /// [`strength`](crate::Settings::strength) multiplies it. At 0 nothing is drawn for the light.
    #[must_use]
    pub fn strength(mut self, strength: f32) -> Self {
        self.strength = strength;
        self
    }

    /// Multiplies the texels across its tiles and pages, from 0.001 to 1000. 1 by default.
    #[must_use]
    pub fn priority(mut self, priority: f32) -> Self {
        self.priority = priority;
        self
    }

    /// Only casters in one of these [layers](crate::CasterDesc::layers) block it. All by default.
    #[must_use]
    pub fn layers(mut self, layers: u32) -> Self {
        self.layers = layers;
        self
    }

    /// Its record, but for its id and its revision.
    pub(super) fn record(&self) -> Result<Light> {
        self.check().map_err(|error| error.about("light", self.name))?;
        let is_sun = self.position.is_none();
        Ok(Light {
            position: self.position.unwrap_or_default(),
            range: if is_sun { ENDLESS_RANGE } else { self.range.min(ENDLESS_RANGE) },
            direction: Vec3::from(self.direction).as_dvec3().normalize().as_vec3().into(),
            half_angle: self.half_angle.to_radians(),
            cosine: self.half_angle.to_radians().cos(),
            parallel: is_sun.into(),
            layers: self.layers,
            strength: self.strength,
            priority: self.priority,
            spread: if is_sun { self.radius.to_radians().tan() } else { self.radius },
            ..Zeroable::zeroed()
        })
    }

    fn check(&self) -> Result<()> {
        let Self { direction, half_angle, range, .. } = *self;
        let position = self.position.unwrap_or_default();
        require!(in_range(&position), InvalidInput, "the position {position:?} {OUT_OF_RANGE}");
        require!(in_range(&direction), InvalidInput, "the direction {direction:?} {OUT_OF_RANGE}");
        require!(direction != [0.0; 3], InvalidInput, "the direction is zero");
        require!(
            half_angle > 0.0 && half_angle <= 180.0,
            InvalidInput,
            "the half-angle is {half_angle}; it must be above 0 and at most 180 degrees"
        );
        require!(range >= 0.0, InvalidInput, "the range is {range}; it must be 0 or more");
        let widest = if self.position.is_none() { limits::SUN_RADIUS } else { limits::COORDINATE };
        within("the radius", self.radius, 0.0, widest)?;
        within("the strength", self.strength, 0.0, 1.0)?;
        within("the priority", self.priority, 1e-3, 1e3)
    }
}
