//! Each caster's tile and matrix, as [`Resources`](crate::Resources) documents them. The library's own
//! are by request, and may change their layout.

use super::atlas::{Tiles, has_self_shadows};
use super::layout::{PublishedMatrix, PublishedTile, Tiling};
use crate::error::Result;
use crate::gpu::{Buffer, Recorder, shader};
use crate::view::Inputs;

pub(crate) struct PublishedTiles {
    pub tiles: Buffer,
    pub matrices: Buffer,
}

impl PublishedTiles {
    pub const TILE_BYTES: u32 = size_of::<PublishedTile>() as u32;
    pub const MATRIX_BYTES: u32 = size_of::<PublishedMatrix>() as u32;

    pub fn new() -> Self {
        let [tiles, matrices] =
            ["published tiles", "published matrices"].map(|name| Buffer::storage(name).shaded());
        Self { tiles, matrices }
    }

    /// In a view without tiles, every caster still has one of no size.
    pub fn record(
        &mut self,
        rec: &mut Recorder<'_>,
        inputs: Inputs<'_>,
        source: Option<&Tiles>,
    ) -> Result<()> {
        let ids = inputs.scene.slots() * if has_self_shadows(inputs) { 2 } else { 1 };
        self.tiles.reserve::<PublishedTile>(rec.device, ids)?;
        self.matrices.reserve::<PublishedMatrix>(rec.device, ids)?;
        rec.zero(self.tiles.whole());
        let Some(Tiles { requests, tiles, placements, .. }) = source else { return Ok(()) };
        let bindings = [
            requests.input(),
            tiles.input(),
            placements.input(),
            self.tiles.output(),
            self.matrices.output(),
        ];
        let shader = shader!("sources/tiles/publish.comp");
        rec.dispatch("publish", shader, &bindings, &Tiling::new(inputs), requests.groups())
    }
}
