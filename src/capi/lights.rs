//! Lamps and further suns.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use super::input::{Tagged, bits, end_of, id, init, known, mirror, optional_id, read, text};
use super::status::{AntumbraShadows, AntumbraStatus, call, produce};
use super::values::*;
use crate::{LightDesc, LightId, Result};

/// The shape of a light.
#[derive(Clone, Copy)]
#[repr(i32)]
pub enum AntumbraLightKind {
    /// A lamp that shines every way from its position.
    Point = 0,
    /// A lamp that shines along its direction, and up to its half-angle from that.
    Spot = 1,
    /// A sun besides the frame's own, whose light travels along its direction.
    Sun = 2,
}
// Rust has a constructor for each, and no enum.
mirror!(AntumbraLightKind = AntumbraLightKind: Point, Spot, Sun);

/// A light, with only what its shadows depend on. Colour, falloff and a spot's soft rim are the host's.
/// Fields that its kind does not have are not read.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct AntumbraLightDesc {
    pub size: u32,
    /// ANTUMBRA_LIGHT_KIND_POINT by default.
    pub kind: MaybeUninit<AntumbraLightKind>,
    /// Optional: stands for the light in errors.
    pub name: *const c_char,
    /// A lamp's, in world space.
    pub position: [f32; 3],
    /// A spot's or a sun's, of any length but zero.
    pub direction: [f32; 3],
    /// A spot's, in degrees: above 0 and at most 180.
    pub half_angle: f32,
    /// The distance in world units past which a lamp lights nothing, and so shadows nothing. It is
    /// infinite by default, which makes every caster the lamp's.
    pub range: f32,
    /// How dark its full shadow is, from 0 to 1 (the default). The view's strength multiplies it. At
    /// 0 nothing is drawn for the light.
    pub strength: f32,
    /// Multiplies the texels across its tiles and pages, from 0.001 to 1000. 1 by default.
    pub priority: f32,
    /// A caster that is only in these layers does not block it. None by default.
    pub ignored_layers: u32,
    /// A lamp's radius in world units, or a sun's in degrees, up to 10. At 0, the default, its shadows
    /// are hard. They are soft in the mask, and for receivers that define ANTUMBRA_SOFT.
    pub radius: f32,
}

// SAFETY: it is `repr(C)`, starts with its size, and may be zero.
unsafe impl Tagged for AntumbraLightDesc {
    const NAME: &'static str = "AntumbraLightDesc";
    const FIRST_SIZE: usize = end_of!(radius);

    fn set_defaults(&mut self) {
        (self.range, self.strength, self.priority) = (f32::INFINITY, 1.0, 1.0);
    }
}

/// # Safety
/// As the header asks.
unsafe fn describe<T>(
    desc: *const AntumbraLightDesc,
    apply: impl FnOnce(&LightDesc<'_>) -> Result<T>,
) -> Result<T> {
    // SAFETY: as the caller promises.
    unsafe {
        let desc @ AntumbraLightDesc { position, direction, half_angle, range, .. } = read(desc)?;
        let light = match known(desc.kind)? {
            AntumbraLightKind::Point => LightDesc::point(position).range(range),
            AntumbraLightKind::Spot => {
                LightDesc::spot(position, direction, half_angle).range(range)
            }
            AntumbraLightKind::Sun => LightDesc::sun(direction),
        };
        let name = text(desc.name).unwrap_or_default();
        let light = light.name(&name).strength(desc.strength).priority(desc.priority);
        apply(&light.radius(desc.radius).layers(!desc.ignored_layers))
    }
}

/// Sets the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn antumbra_init_light_desc(desc: *mut AntumbraLightDesc, size: usize) {
    // SAFETY: as the header asks.
    unsafe { init(desc, size) }
}

/// Adds a light to every view. There may be 4096 at one time, and more in a later release. The first
/// makes each view allocate the lamps' images, and removing the last frees them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn antumbra_add_light(
    shadows: Option<&mut AntumbraShadows>,
    desc: *const AntumbraLightDesc,
    light: Option<&mut AntumbraLight>,
) -> AntumbraStatus {
    // SAFETY: as the header asks.
    produce(shadows, (light, "light"), |shadows| unsafe {
        describe(desc, |desc| shadows.add_light(desc)).map(bits)
    })
}

/// Describes a light anew, as when it moves. It keeps its handle and its shader id.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn antumbra_set_light(
    shadows: Option<&mut AntumbraShadows>,
    light: AntumbraLight,
    desc: *const AntumbraLightDesc,
) -> AntumbraStatus {
    // SAFETY: as the header asks.
    call(shadows, |shadows| unsafe { describe(desc, |desc| shadows.set_light(id(light), desc)) })
}

/// Removes a light. From the next time that a view is computed, its shader id reads as lit.
#[unsafe(no_mangle)]
pub extern "C" fn antumbra_remove_light(
    shadows: Option<&mut AntumbraShadows>,
    light: AntumbraLight,
) -> AntumbraStatus {
    call(shadows, |shadows| shadows.remove_light(id(light)))
}

/// The number that receivers give to antumbra_light_visibility. It is no index. For 0 it is 0, which
/// reads as lit.
#[unsafe(no_mangle)]
pub extern "C" fn antumbra_light_shader_id(light: AntumbraLight) -> u32 {
    optional_id(light).map_or(0, LightId::shader_id)
}
