//! Lamps and further suns, and what became of them.

use super::object::Shadows;
use crate::error::Result;
use crate::handles::{CasterId, Id, LightId, ViewId};
use crate::scene::light_desc::LightDesc;
use crate::stats::{CasterReport, LightReport};

/// Lights.
///
/// These may be called at any time, even with frames in flight. One that fails changes nothing.
impl Shadows {
    /// Adds a light to every view. Receivers ask for it by its [`shader_id`](LightId::shader_id).
    ///
    /// The first light makes each view allocate the lamps' images, and removing the last frees them.
    /// Give a light that only flashes a [`strength`](LightDesc::strength) of 0 in between.
    ///
    /// # Errors
    /// If a value is NaN or out of range, the direction is zero, or there are already
    /// [`LIGHTS`](crate::limits::LIGHTS).
    pub fn add_light(&mut self, desc: &LightDesc<'_>) -> Result<LightId> {
        self.scene.lights.add(desc)
    }

    /// Describes a light anew, as when it moves. It keeps its handle and its shader id.
    ///
    /// Its pages are drawn again only if its position, its range or its layers have changed, or
    /// a sun's direction.
    pub fn set_light(&mut self, light: LightId, desc: &LightDesc<'_>) -> Result<()> {
        self.scene.lights.replace(light, desc)
    }

    /// Removes a light. From the next time that a view is computed, its shader id reads as lit.
    pub fn remove_light(&mut self, light: LightId) -> Result<()> {
        self.scene.lights.remove(light)
    }

    /// What became of a light in the frame of [`stats`](Self::stats). None unless that frame was
    /// [inspected](crate::Frame::inspect) and had the light.
    pub fn light_report(&self, view: ViewId, light: LightId) -> Result<Option<LightReport>> {
        self.scene.lights.slots.get(light)?;
        let inspection = self.views.get(view)?.inspection.as_ref();
        Ok(inspection.and_then(|inspection| inspection.lamps.as_ref()?.report(light)))
    }

    /// As [`report`](Self::report), for a caster's shadow from one light.
    pub fn report_under(
        &self,
        view: ViewId,
        caster: CasterId,
        light: LightId,
    ) -> Result<Option<CasterReport>> {
        self.scene.casters.get(caster)?;
        self.scene.lights.slots.get(light)?;
        let (inspection, key) = (self.views.get(view)?.inspection.as_ref(), caster.key());
        let inspection = inspection.filter(|it| it.had(key.index as usize, key.generation));
        Ok(inspection
            .and_then(|inspection| inspection.lamps.as_ref()?.report_under(key.index, light)))
    }
}
