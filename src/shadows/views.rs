//! Views: one for each camera, each with its own settings, images and results.

use ash::vk;

use super::Shadows;
use crate::error::{Error, Result, require};
use crate::gpu::Image;
use crate::handles::{CasterId, Id, ViewId};
use crate::layout;
use crate::passes::caster_draws::Draws;
use crate::passes::images::Images;
use crate::passes::setup::Setup;
use crate::passes::work::Work;
use crate::settings::Settings;
use crate::stats::{CasterReport, Inspection, Stats};

pub(super) struct View {
    pub settings: Settings,
    pub work: Work,
    pub images: Images,
    /// Only in the frame in which it was computed.
    pub computed: Option<Computed>,
    /// These two are of the latest complete frame.
    pub stats: Option<Stats>,
    pub inspection: Option<Inspection>,
}

pub(super) struct Computed {
    pub setup: Setup,
    pub draws: Draws,
    pub set: vk::DescriptorSet,
    /// Whether the images have been drawn.
    pub drawn: bool,
}

impl Computed {
    pub fn of(computed: &mut Option<Self>) -> Result<&mut Self> {
        computed.as_mut().ok_or_else(not_computed)
    }

    pub fn drawn_set(&self) -> Result<vk::DescriptorSet> {
        require!(
            self.drawn,
            InvalidState,
            "the view has no images yet; call record_graphics first"
        );
        Ok(self.set)
    }
}

fn not_computed() -> Error {
    Error::InvalidState("the view is not recorded in this frame; call record first".into())
}

/// A view's buffers and images in one frame, for render graphs and for the host's own passes.
/// `docs/resources.md` gives their layouts, stages and accesses. The host only reads them.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Resources {
    /// Each caster's tile, by its shader id.
    pub tiles: vk::DescriptorBufferInfo,
    /// The bytes from one tile to the next.
    pub tile_stride: u32,
    /// Each caster's matrix, by its shader id.
    pub matrices: vk::DescriptorBufferInfo,
    /// The bytes from one matrix to the next.
    pub matrix_stride: u32,
    /// The view's `VkDrawIndexedIndirectCommand`s, tightly packed.
    pub draws: vk::DescriptorBufferInfo,
    /// How many there are.
    pub draw_count: u32,
    /// The draws' instances.
    pub instances: vk::DescriptorBufferInfo,
    /// The bytes from one instance to the next.
    pub instance_stride: u32,
    /// The atlas. This image and the next two are null while nothing uses them.
    pub atlas: vk::Image,
    /// The scene map, with a layer for each cascade.
    pub scene_map: vk::Image,
    /// The projector's texture.
    pub projector: vk::Image,
}

/// Views and their results.
impl Shadows {
    /// Adds a view. Its images are allocated when it is first recorded.
    ///
    /// # Errors
    /// If a setting is out of range.
    pub fn add_view(&mut self, settings: &Settings) -> Result<ViewId> {
        settings.check(self.device.largest_attachment())?;
        let (settings, work, images) = (*settings, Work::new(), Images::default());
        let view = View { settings, work, images, computed: None, stats: None, inspection: None };
        Ok(self.views.insert(view))
    }

    /// Removes a view. Its memory is freed once the frames that used it are complete.
    pub fn remove_view(&mut self, view: ViewId) -> Result<()> {
        self.views.remove(view).map(drop)
    }

    /// A view's settings.
    pub fn settings(&self, view: ViewId) -> Result<Settings> {
        Ok(self.views.get(view)?.settings)
    }

    /// Changes a view's settings, from the next time that it is computed.
    ///
    /// # Errors
    /// If a setting is out of range. The view then keeps those that it had.
    pub fn set_settings(&mut self, view: ViewId, settings: &Settings) -> Result<()> {
        settings.check(self.device.largest_attachment())?;
        self.views.get_mut(view)?.settings = *settings;
        Ok(())
    }

    /// The view's counts in the latest frame that [`begin_frame`](Self::begin_frame) has been told
    /// is complete. None before the first.
    pub fn stats(&self, view: ViewId) -> Result<Option<&Stats>> {
        Ok(self.views.get(view)?.stats.as_ref())
    }

    /// What became of a caster in the frame of [`stats`](Self::stats). None unless that frame was
    /// [inspected](crate::Frame::inspect) and had the caster.
    pub fn report(&self, view: ViewId, caster: CasterId) -> Result<Option<CasterReport>> {
        self.store.casters.get(caster)?;
        let (inspection, key) = (self.views.get(view)?.inspection.as_ref(), caster.key());
        Ok(inspection.and_then(|inspection| inspection.report(key.index as usize, key.generation)))
    }

    /// The view's buffers and images in this frame. They may be others in the next.
    ///
    /// # Errors
    /// If the view has not been computed in this frame.
    pub fn resources(&self, view: ViewId) -> Result<Resources> {
        let View { work, images, computed, .. } = self.views.get(view)?;
        let uniforms = &computed.as_ref().ok_or_else(not_computed)?.setup.view;
        let image = |image: &Option<Image>| image.as_ref().map_or(vk::Image::null(), Image::handle);
        Ok(Resources {
            tiles: work.tiles.range(),
            tile_stride: size_of::<layout::AntumbraTile>() as u32,
            matrices: work.placements.range(),
            matrix_stride: size_of::<layout::Placement>() as u32,
            draws: work.commands.range(),
            draw_count: uniforms.targets * uniforms.commands,
            instances: work.instances.range(),
            instance_stride: size_of::<[u32; 4]>() as u32,
            atlas: image(&images.atlas),
            scene_map: image(&images.maps),
            projector: image(&images.projector),
        })
    }
}
