//! Views: one for each camera, each with its own settings, images and results.

use ash::vk;

use super::object::Shadows;
use super::view::View;
use crate::draw::PublishedDraws;
use crate::error::Result;
use crate::handles::{CasterId, Id, ViewId};
use crate::settings::Settings;
use crate::sources::Product;
use crate::sources::tiles::PublishedTiles;
use crate::stats::{CasterReport, Stats};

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
    /// The atlas. This image and the next three are null while nothing uses them.
    pub atlas: vk::Image,
    /// The scene map, with a layer for each cascade.
    pub scene_map: vk::Image,
    /// The projector's texture.
    pub projector: vk::Image,
    /// The pool of the pages, which keeps its contents from frame to frame.
    pub pool: vk::Image,
    /// The atlas of the lights' tiles. This image and the next are null while nothing uses them.
    pub lamp_atlas: vk::Image,
    /// The pool of the lights' pages, which keeps its contents from frame to frame.
    pub lamp_pool: vk::Image,
}

/// Views and their results.
impl Shadows {
    /// Adds a view. Its images are allocated when a frame first needs them.
    ///
    /// # Errors
    /// If a setting is out of range.
    pub fn add_view(&mut self, settings: &Settings) -> Result<ViewId> {
        settings.check(self.device.largest_attachment())?;
        Ok(self.views.insert(View::new(*settings)))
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
        self.scene.casters.get(caster)?;
        let (inspection, key) = (self.views.get(view)?.inspection.as_ref(), caster.key());
        Ok(inspection.and_then(|inspection| inspection.report(key.index as usize, key.generation)))
    }

    /// The view's buffers and images in this frame. They may be others in the next.
    ///
    /// # Errors
    /// If the view has not been computed in this frame.
    pub fn resources(&self, view: ViewId) -> Result<Resources> {
        let view = self.views.get(view)?;
        let (products, tiles, draws) =
            (&view.computed()?.products, &view.published_tiles, &view.published_draws);
        let image = |product: &Option<Product>| {
            let canvas = product.as_ref().and_then(|product| product.canvas.as_ref());
            canvas.map_or(vk::Image::null(), |canvas| canvas.image.handle())
        };
        Ok(Resources {
            tiles: tiles.tiles.whole().range,
            tile_stride: PublishedTiles::TILE_BYTES,
            matrices: tiles.matrices.whole().range,
            matrix_stride: PublishedTiles::MATRIX_BYTES,
            draws: draws.draws.whole().range,
            draw_count: draws.draw_count,
            instances: draws.instances.whole().range,
            instance_stride: PublishedDraws::INSTANCE_BYTES,
            atlas: image(&products.tiles),
            scene_map: image(&products.maps),
            projector: image(&products.projector),
            pool: image(&products.pages),
            lamp_atlas: image(&products.lamp_tiles),
            lamp_pool: image(&products.lamp_pages),
        })
    }
}
