//! Lays the atlas's tiles out on the screen.

use std::mem::offset_of;

use antumbra::CasterReport;
use ash::vk;
use bytemuck::{Pod, Zeroable};
use glam::{Vec2, vec2};

/// A rectangle of the atlas and its place on the screen, as `atlas.vert` reads it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Tile {
    in_clip: [Vec2; 2],
    in_atlas: [Vec2; 2],
    /// The level of detail, or -1 for the background.
    level: i32,
}

impl Tile {
    pub(super) const BINDINGS: [vk::VertexInputBindingDescription; 1] =
        [vk::VertexInputBindingDescription {
            binding: 0,
            stride: size_of::<Self>() as u32,
            input_rate: vk::VertexInputRate::INSTANCE,
        }];
    pub(super) const ATTRIBUTES: [vk::VertexInputAttributeDescription; 3] = [
        attribute(0, offset_of!(Self, in_clip), vk::Format::R32G32B32A32_SFLOAT),
        attribute(1, offset_of!(Self, in_atlas), vk::Format::R32G32B32A32_SFLOAT),
        attribute(2, offset_of!(Self, level), vk::Format::R32_SINT),
    ];
}

const fn attribute(
    location: u32,
    offset: usize,
    format: vk::Format,
) -> vk::VertexInputAttributeDescription {
    vk::VertexInputAttributeDescription { location, binding: 0, format, offset: offset as u32 }
}

/// The background and then the tiles, as large as they can be on a screen of `size`.
pub(super) fn lay_out(
    reports: impl Iterator<Item = CasterReport>,
    atlas_size: u32,
    size: [u32; 2],
) -> Vec<Tile> {
    let tile_of = |report: CasterReport| {
        let vk::Rect2D { offset, extent } = report.tile?;
        let low = vec2(offset.x as f32, offset.y as f32);
        let in_texels = [low, low + vec2(extent.width as f32, extent.height as f32)];
        Some((in_texels.map(|corner| corner / atlas_size as f32), report.level as i32))
    };
    let tiles: Vec<_> = reports.filter_map(tile_of).collect();
    let used = tiles.iter().map(|([_, high], _)| *high).reduce(Vec2::max).unwrap_or(Vec2::ONE);
    let screen = vec2(size[0] as f32, size[1] as f32);
    let shown = screen * (used / screen).max_element();
    let place = |(in_atlas, level): ([Vec2; 2], i32)| Tile {
        in_clip: in_atlas.map(|uv| uv / shown * 2.0 - 1.0),
        in_atlas,
        level,
    };
    [([Vec2::ZERO, shown], -1)].into_iter().chain(tiles).map(place).collect()
}
