//! What the GPU did, read back once its frame is complete.

use ash::vk;

use crate::scene::caster_desc::Method;

/// One view's counts for one frame.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Stats {
    /// The host's number for the frame.
    pub frame: u64,
    /// All casters.
    pub casters: u32,
    /// All lamps and further suns. The frame's own sun is not among them.
    pub lights: u32,
    /// Those of them that light nothing in view, or have no strength.
    pub lights_culled: u32,
    /// The tiles of those lights. A caster has one for each light, or up to six if it is close to it.
    pub lamp_tiles: u32,
    /// Casters whose shadow from the frame's sun is a tile in the atlas.
    pub tiles: u32,
    /// Tiles of self-shadows. A caster whose self-shadow finds no room reads its ordinary shadow.
    pub self_tiles: u32,
    /// Casters whose shadow from the frame's sun cannot be seen.
    pub culled: u32,
    /// Casters that were left out because even the smallest tiles did not all fit the atlas. If even
    /// the coarsest pages lack room, it also counts what they lose, up to the number of casters.
    /// Each shadow that a light loses counts too.
    pub dropped: u32,
    /// Casters that were left out for a NaN, a huge value or a missing matrix in a host's buffer.
    pub invalid: u32,
    /// The triangles of all casters at full detail.
    pub triangles_scene: u64,
    /// The triangles of all the view's indirect draws.
    pub triangles_drawn: u64,
    /// The draws and dispatches that were recorded for the view.
    pub commands: u32,
    /// The indirect commands that the device walked for those draws. With
    /// [`drawIndirectCount`](crate::Context::draw_indirect_count) none of them is empty.
    pub draws: u32,
    /// The pipeline barriers that were recorded for the view.
    pub barriers: u32,
    /// The texels of the view's shadow images, in bytes.
    pub map_bytes: u64,
    /// All the device memory that the library held, for all views and frames in flight.
    pub gpu_bytes: u64,
    /// The area of all tiles, with their borders.
    pub tile_texels: u64,
    /// The area of the rectangle of each atlas that the tiles were packed into.
    pub used_texels: u64,
    /// How many times wider than wanted the budget made the tiles' texels: 1 if they all fit. It is
    /// the greater of the sun's and the lights'.
    pub coarsening: f32,
    /// The pages that the view wanted, for all lights, and that have a place in the pool.
    pub pages: u32,
    /// Those of them that were drawn in this frame. The others were kept.
    pub pages_drawn: u32,
    /// How many times wider than wanted the pages' texels are: 1 if the pool has room for all. It
    /// is the greater of the sun's and the lights'.
    pub page_coarsening: f32,
    /// Whether PSM or LiSPSM gave way to a uniform map, for want of a useful warp.
    pub warp_fell_back: bool,
    /// The frame's uploads, then the view's passes in order. Empty if the queue has no timestamps.
    pub passes: Vec<PassTime>,
}

/// The GPU's time in one pass.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PassTime {
    /// For display. A later release may have other passes.
    pub name: &'static str,
    /// Between its two timestamps.
    pub milliseconds: f64,
}

/// Why a caster's shadow is as it is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// It was drawn as asked.
    Drawn,
    /// It was drawn with wider texels than it wanted, so that all tiles would fit the atlas.
    Coarsened,
    /// Its shadow misses the frustum, or the scene's bounds, or is past the shadow distance.
    OutOfView,
    /// Its shadow would be in view, but ends before that. Or it is outside a light's range or cone.
    BeyondReach,
    /// Its shadow falls on no pixel of the depth buffer.
    Hidden,
    /// Even the smallest tiles did not all fit the atlas, and it was among the least important.
    Dropped,
    /// Its transform or its pose in a host's buffer has a NaN or a huge value, or is missing.
    Invalid,
    /// Its method is [`Method::Off`], its layers leave it out, or the light is missing or has no strength.
    Off,
}

/// Why a caster has its [`Method`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reason {
    /// The host chose it: by the caster's method or reach, or by the view's technique.
    Stated,
    /// It is in the pages because it stands still.
    Still,
    /// It is in the pages because it is too large for a tile.
    Large,
    /// It has a tile because it has moved within the view's last 30 frames.
    Moving,
    /// It has a tile because it has a pose or a self-shadow.
    Character,
    /// It has a tile or is in the cascades because a mesh of it is not
    /// [still](crate::HostMeshDesc::still), or lacks clusters.
    HostContent,
}

/// What became of one light in one view.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct LightReport {
    /// [`Drawn`](Verdict::Drawn), or [`Coarsened`](Verdict::Coarsened) if the atlas or the pool was
    /// short. A light that was culled is [`OutOfView`](Verdict::OutOfView), [`Hidden`](Verdict::Hidden)
    /// or [`Off`](Verdict::Off).
    pub verdict: Verdict,
    /// Its tiles.
    pub tiles: u32,
    /// The tiles that it wanted, and that the atlas had no room for.
    pub dropped: u32,
    /// Its pages.
    pub pages: u32,
    /// Those of them that were drawn in this frame.
    pub pages_drawn: u32,
}

/// What became of one caster in one view.
///
/// [Under a light](crate::Shadows::report_under), the corners are those of its box along the world's
/// axes. The rest is of its largest tile, whose rectangle is in the lamps' atlas and whose texel is
/// measured at the caster. A caster in a light's pages has no one texel size or level, and reports 0.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct CasterReport {
    /// Why its shadow is as it is.
    pub verdict: Verdict,
    /// The method that it ended up with.
    pub method: Method,
    /// Why it has that method.
    pub reason: Reason,
    /// Its light-space box in world space, from its top to the far plane that the frustum leaves it,
    /// or to its own bottom if it was culled. Bits 0, 1 and 2 of an index choose the high end of the
    /// light's x, y and z, and z points toward the light. An invalid caster, or one that is off, has
    /// no box: its corners are one point.
    pub corners: [[f32; 3]; 8],
    /// Its rectangle in the atlas, with the border.
    pub tile: Option<vk::Rect2D>,
    /// The width of its finest texel in world units, if it was drawn.
    pub texel_size: f32,
    /// The finest level of detail among its parts, if it was drawn. 0 is the full mesh.
    pub level: u32,
}
