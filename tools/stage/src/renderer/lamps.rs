//! The scene's lamps and further suns, as the library and the stage's shaders see them.

use antumbra::{LightDesc, LightId, Shadows, limits};
use antumbra_scene::{Light, LightKind, Scene};
use bytemuck::{Pod, Zeroable};
use glam::{DVec3, Vec3, vec3};

use crate::{Error, Result};

/// Turns candela into the units of the picture, in which the sun gives about 1.5.
const EXPOSURE: f32 = 0.25;
/// A white lamp looks warm beside the sky, as the white sun does.
const WHITE: Vec3 = vec3(1.0, 0.84, 0.64);
/// Files state intensities in any units. The exposure adapts where their median is outside these.
const USUAL_CANDELA: [f32; 2] = [10.0, 150.0];
/// What a further sun gives if it is as intense as the first, and at most.
const SUNLIGHT: f32 = 0.9;

/// A lamp or a further sun, as `lamps.glsl` reads it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Lamp {
    position: Vec3,
    range: f32,
    direction: Vec3,
    cos_outer: f32,
    color: Vec3,
    cos_inner: f32,
    shader_id: u32,
    is_sun: u32,
    count: u32,
    _pad: u32,
}

/// The library's handles for a scene's lights.
#[derive(Default)]
pub(super) struct Lamps {
    /// For each light, with what the library was last told. The frame's own sun has none.
    of_light: Vec<Option<(LightId, LightDesc<'static>)>>,
}

impl Lamps {
    pub(super) fn id(&self, light: usize) -> Option<LightId> {
        Some(self.of_light.get(light)?.as_ref()?.0)
    }

    /// Tells the library of the lights that were added, changed or removed since the last call.
    pub(super) fn update(&mut self, shadows: &mut Shadows, scene: &Scene) -> Result<()> {
        // Removals come first, so that a scene at the limit can trade one light for another.
        let own_sun = scene.first_sun();
        for (index, known) in self.of_light.iter_mut().enumerate() {
            let is_gone = index >= scene.lights.len() || Some(index) == own_sun;
            if let Some((id, _)) = known.take_if(|_| is_gone) {
                shadows.remove_light(id)?;
            }
        }
        self.of_light.resize(scene.lights.len(), None);

        for (index, light) in added_lights(scene) {
            let (desc, known) = (describe(light), &mut self.of_light[index]);
            if known.is_some_and(|(_, told)| told == desc) {
                continue;
            }
            let number = index.to_string();
            let named = desc.name(if light.name.is_empty() { &number } else { &light.name });
            let id = match *known {
                Some((id, _)) => shadows.set_light(id, &named).map(|()| id),
                None => shadows.add_light(&named),
            }?;
            *known = Some((id, desc));
        }
        Ok(())
    }

    /// The scene's lights but its first sun, in order, in a world whose origin is at `origin`.
    pub(super) fn for_shaders(&self, scene: &Scene, origin: DVec3) -> Vec<Lamp> {
        let count = added_lights(scene).count() as u32;
        let exposure = exposure(scene);
        let first_lux = scene.first_sun().map_or(1.0, |sun| scene.lights[sun].intensity);
        let lamp = |(index, light): (usize, &Light)| {
            // Cosines below -1 leave a light no rim, whatever the rounding.
            let (cos_inner, cos_outer) = match light.kind {
                LightKind::Spot { inner, outer } => (inner.cos(), outer.cos()),
                LightKind::Point | LightKind::Sun => (-2.0, -3.0),
            };
            let brightness = match light.kind {
                _ if light.is_out() => 0.0,
                LightKind::Sun => SUNLIGHT * (light.intensity / first_lux).min(1.0),
                _ => exposure * light.intensity,
            };
            let range = light.range.filter(|_| light.is_lamp() || light.is_out());
            Lamp {
                position: (light.position.as_dvec3() - origin).as_vec3(),
                range: range.unwrap_or(f32::MAX),
                direction: light.direction.normalize_or(Vec3::NEG_Y),
                cos_outer,
                color: (WHITE * light.color * brightness).max(Vec3::ZERO).min(Vec3::splat(1e9)),
                cos_inner,
                shader_id: self.id(index).map_or(0, LightId::shader_id),
                is_sun: (!light.is_lamp()).into(),
                count,
                _pad: 0,
            }
        };
        added_lights(scene).map(lamp).collect()
    }
}

/// How many lights the library is to be given, or an error if it cannot take them.
pub(super) fn count(scene: &Scene) -> Result<usize> {
    let (count, most) = (added_lights(scene).count(), limits::LIGHTS);
    if count > most {
        return Err(Error::InvalidInput(format!(
            "the scene has {count} lamps and further suns; the limit is {most}"
        )));
    }
    Ok(count)
}

/// Whether any lamp or further sun has a radius.
pub(super) fn any_is_soft(scene: &Scene) -> bool {
    added_lights(scene).any(|(_, light)| light.radius > 0.0)
}

/// All but the frame's own sun, each with its index in the scene.
fn added_lights(scene: &Scene) -> impl Iterator<Item = (usize, &Light)> {
    let own_sun = scene.first_sun();
    scene.lights.iter().enumerate().filter(move |&(index, _)| Some(index) != own_sun)
}

fn describe(light: &Light) -> LightDesc<'static> {
    let desc = match light.kind {
        LightKind::Sun => LightDesc::sun(light.direction),
        LightKind::Point => LightDesc::point(light.position),
        LightKind::Spot { outer, .. } => {
            LightDesc::spot(light.position, light.direction, outer.to_degrees())
        }
    };
    desc.range(light.range.unwrap_or(f32::INFINITY))
        .radius(light.radius)
        .strength((!light.is_out()).into())
}

fn exposure(scene: &Scene) -> f32 {
    let shining = scene.lights.iter().filter(|light| light.is_lamp() && light.intensity > 0.0);
    let mut candela: Vec<_> = shining.map(|light| light.intensity).collect();
    candela.sort_by(f32::total_cmp);
    let [least, most] = USUAL_CANDELA;
    EXPOSURE
        * candela.get(candela.len() / 2).map_or(1.0, |median| median.clamp(least, most) / median)
}
