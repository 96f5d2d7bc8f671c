//! Statistics, reports and a view's resources.

use std::ffi::c_char;

use super::casters::AntumbraMethod;
use super::input::{Mirror, Tagged, end_of, id, mirror, required, write};
use super::status::{AntumbraShadows, AntumbraStatus, call, poll};
use super::values::*;
use super::vulkan::*;
use crate::error::require;
use crate::{CasterReport, LightReport, Reason, Stats, Verdict};

/// One view's counts for one frame.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct AntumbraStats {
    pub size: u32,
    /// All casters.
    pub casters: u32,
    /// The host's number for the frame.
    pub frame: u64,
    /// Casters whose shadow from the frame's sun is a tile in the atlas.
    pub tiles: u32,
    /// Tiles of self-shadows.
    pub self_tiles: u32,
    /// Casters whose shadow from the frame's sun cannot be seen.
    pub culled: u32,
    /// Casters that were left out because even the smallest tiles did not all fit the atlas. If even
    /// the coarsest pages lack room, it also counts what they lose, up to the number of casters.
    /// Each shadow that a light loses counts too.
    pub dropped: u32,
    /// Casters that were left out for a NaN, a huge value or a missing matrix in a host's buffer.
    pub invalid: u32,
    /// The draws and dispatches that were recorded for the view.
    pub commands: u32,
    pub barriers: u32,
    /// The passes for antumbra_get_pass_time: 0 if the queue has no timestamps.
    pub pass_count: u32,
    /// The triangles of all casters at full detail.
    pub triangles_scene: u64,
    pub triangles_drawn: u64,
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
    /// Whether PSM or LiSPSM gave way to a uniform map, for want of a useful warp.
    pub warp_fell_back: VkBool32,
    /// The indirect commands that the device walked. With drawIndirectCount none of them is empty.
    pub draws: u64,
    /// The pages that the view wanted, for all lights, and that have a place in the pool.
    pub pages: u32,
    /// Those of them that were drawn in this frame. The others were kept.
    pub pages_drawn: u32,
    /// How many times wider than wanted the pages' texels are: 1 if the pool has room for all. It
    /// is the greater of the sun's and the lights'.
    pub page_coarsening: f32,
    /// All lamps and further suns. The frame's own sun is not among them.
    pub lights: u32,
    /// Those of them that light nothing in view, or have no strength.
    pub lights_culled: u32,
    /// The tiles of those lights. A caster has one for each light, or up to six if it is close to it.
    pub lamp_tiles: u32,
}

// SAFETY: it is `repr(C)`, starts with its size, and may be zero.
unsafe impl Tagged for AntumbraStats {
    const NAME: &'static str = "AntumbraStats";
    const FIRST_SIZE: usize = end_of!(warp_fell_back);
}

/// The GPU's time in one pass.
#[repr(C)]
pub struct AntumbraPassTime {
    /// For display, ending with a zero. A later release may have other passes.
    pub name: [c_char; 32],
    pub milliseconds: f64,
}

/// Why a caster's shadow is as it is. Later releases may add reasons.
#[derive(Clone, Copy)]
#[repr(i32)]
pub enum AntumbraVerdict {
    /// It was drawn as asked.
    Drawn = 0,
    /// It was drawn with wider texels than it wanted, so that all tiles would fit the atlas.
    Coarsened = 1,
    /// Its shadow misses the frustum, or the scene's bounds, or is past the shadow distance.
    OutOfView = 2,
    /// Its shadow would be in view, but ends before that. Or it is outside a light's range or cone.
    BeyondReach = 3,
    /// Its shadow falls on no pixel of the depth buffer.
    Hidden = 4,
    /// Even the smallest tiles did not all fit the atlas, and it was among the least important.
    Dropped = 5,
    /// Its transform or its pose in a host's buffer has a NaN or a huge value, or is missing.
    Invalid = 6,
    /// Its method is ANTUMBRA_METHOD_OFF, its layers leave it out, or the light is missing or has no
    /// strength.
    Off = 7,
}
mirror!(AntumbraVerdict = Verdict:
    Drawn, Coarsened, OutOfView, BeyondReach, Hidden, Dropped, Invalid, Off);

/// Why a caster has its method. Later releases may add reasons.
#[derive(Clone, Copy)]
#[repr(i32)]
pub enum AntumbraReason {
    /// The host chose it: by the caster's method or reach, or by the view's technique.
    Stated = 0,
    /// It is in the pages because it stands still.
    Still = 1,
    /// It is in the pages because it is too large for a tile.
    Large = 2,
    /// It has a tile because it has moved within the view's last 30 frames.
    Moving = 3,
    /// It has a tile because it has a pose or a self-shadow.
    Character = 4,
    /// It has a tile or is in the cascades because a mesh of it is not still, or lacks clusters.
    HostContent = 5,
}
mirror!(AntumbraReason = Reason: Stated, Still, Large, Moving, Character, HostContent);

/// What became of one caster in one view.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct AntumbraCasterReport {
    pub size: u32,
    pub verdict: AntumbraVerdict,
    /// The method that it ended up with.
    pub method: AntumbraMethod,
    /// Its light-space box in world space. Bits 0, 1 and 2 of an index choose the high end of the
    /// light's x, y and z, and z points toward the light.
    pub corners: [[f32; 3]; 8],
    /// Its rectangle in the atlas, with the border, or an empty one.
    pub tile: VkRect2D,
    /// The width of its finest texel in world units, if it was drawn.
    pub texel_size: f32,
    /// The finest level of detail among its parts, if it was drawn. 0 is the full mesh.
    pub level: u32,
    /// Why it has its method.
    pub reason: AntumbraReason,
}

// SAFETY: it is `repr(C)`, starts with its size, and may be zero.
unsafe impl Tagged for AntumbraCasterReport {
    const NAME: &'static str = "AntumbraCasterReport";
    const FIRST_SIZE: usize = end_of!(level);
}

/// What became of one light in one view.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct AntumbraLightReport {
    pub size: u32,
    /// DRAWN, or COARSENED if the atlas or the pool was short. A light that was culled is OUT_OF_VIEW,
    /// HIDDEN or OFF.
    pub verdict: AntumbraVerdict,
    pub tiles: u32,
    /// The tiles that it wanted, and that the atlas had no room for.
    pub dropped: u32,
    pub pages: u32,
    /// Those of its pages that were drawn in this frame.
    pub pages_drawn: u32,
}

// SAFETY: it is `repr(C)`, starts with its size, and may be zero.
unsafe impl Tagged for AntumbraLightReport {
    const NAME: &'static str = "AntumbraLightReport";
    const FIRST_SIZE: usize = end_of!(pages_drawn);
}

/// A view's buffers and images in one frame, which the host only reads. docs/resources.md gives their
/// layouts, stages and accesses.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct AntumbraResources {
    pub size: u32,
    pub tile_stride: u32,
    pub matrix_stride: u32,
    pub instance_stride: u32,
    pub draw_count: u32,
    /// Each caster's tile, by its shader id.
    pub tiles: VkDescriptorBufferInfo,
    /// Each caster's matrix, by its shader id.
    pub matrices: VkDescriptorBufferInfo,
    /// The view's VkDrawIndexedIndirectCommands, tightly packed.
    pub draws: VkDescriptorBufferInfo,
    /// The draws' instances.
    pub instances: VkDescriptorBufferInfo,
    /// This image and those below are null while nothing uses them.
    pub atlas: VkImage,
    /// With a layer for each cascade.
    pub scene_map: VkImage,
    pub projector: VkImage,
    /// The pool of the pages, which keeps its contents from frame to frame.
    pub pool: VkImage,
    /// The atlas of the lights' tiles.
    pub lamp_atlas: VkImage,
    /// The pool of the lights' pages, which keeps its contents too.
    pub lamp_pool: VkImage,
}

// SAFETY: it is `repr(C)`, starts with its size, and may be zero.
unsafe impl Tagged for AntumbraResources {
    const NAME: &'static str = "AntumbraResources";
    const FIRST_SIZE: usize = end_of!(projector);
}

/// A struct with the named fields of `source`, and then the given ones. `write` sets its size.
macro_rules! copy {
    ($kind:ident from $source:ident: $($same:ident),*; $($other:ident: $value:expr),*) => {
        $kind { size: 0, $($same: $source.$same,)* $($other: $value),* }
    };
}

impl AntumbraStats {
    fn of(stats: &Stats) -> Self {
        copy!(Self from stats:
            casters, frame, tiles, self_tiles, culled, dropped, invalid, commands, barriers,
            triangles_scene, triangles_drawn, map_bytes, gpu_bytes, tile_texels, used_texels,
            coarsening, pages, pages_drawn, page_coarsening, lights, lights_culled, lamp_tiles;
            draws: stats.draws.into(), pass_count: stats.passes.len() as u32,
            warp_fell_back: stats.warp_fell_back.into())
    }
}

impl AntumbraCasterReport {
    fn of(report: &CasterReport) -> Self {
        copy!(Self from report:
            corners, texel_size, level;
            verdict: Mirror::of(report.verdict), method: Mirror::of(report.method),
            reason: Mirror::of(report.reason), tile: report.tile.unwrap_or_default())
    }
}

impl AntumbraLightReport {
    fn of(report: &LightReport) -> Self {
        copy!(Self from report: tiles, dropped, pages, pages_drawn; verdict: Mirror::of(report.verdict))
    }
}

/// A view's counts in the latest frame that antumbra_begin_frame has been told is complete.
/// ANTUMBRA_STATUS_NOT_READY before the first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn antumbra_get_stats(
    shadows: Option<&mut AntumbraShadows>,
    view: AntumbraView,
    stats: *mut AntumbraStats,
    size: usize,
) -> AntumbraStatus {
    poll(shadows, |shadows| {
        let Some(found) = shadows.stats(id(view))? else { return Ok(false) };
        // SAFETY: as the header asks.
        unsafe { write(stats, size, &AntumbraStats::of(found)) }.map(|()| true)
    })
}

/// One pass of the frame of antumbra_get_stats: the uploads, then the view's passes in order.
#[unsafe(no_mangle)]
pub extern "C" fn antumbra_get_pass_time(
    shadows: Option<&mut AntumbraShadows>,
    view: AntumbraView,
    index: u32,
    time: Option<&mut AntumbraPassTime>,
) -> AntumbraStatus {
    poll(shadows, |shadows| {
        let time = required(time, "time")?;
        let Some(Stats { passes, .. }) = shadows.stats(id(view))? else { return Ok(false) };
        let (index, count) = (index as usize, passes.len());
        require!(index < count, InvalidInput, "there is no pass {index}; the frame had {count}");
        *time = AntumbraPassTime { name: [0; _], milliseconds: passes[index].milliseconds };
        let [room @ .., _terminator] = &mut time.name;
        room.iter_mut().zip(passes[index].name.bytes()).for_each(|(to, byte)| *to = byte as c_char);
        Ok(true)
    })
}

/// What became of a caster in the frame of antumbra_get_stats. ANTUMBRA_STATUS_NOT_READY unless that
/// frame was inspected and had the caster.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn antumbra_get_report(
    shadows: Option<&mut AntumbraShadows>,
    view: AntumbraView,
    caster: AntumbraCaster,
    report: *mut AntumbraCasterReport,
    size: usize,
) -> AntumbraStatus {
    poll(shadows, |shadows| {
        let Some(found) = shadows.report(id(view), id(caster))? else { return Ok(false) };
        // SAFETY: as the header asks.
        unsafe { write(report, size, &AntumbraCasterReport::of(&found)) }.map(|()| true)
    })
}

/// As antumbra_get_report, for a caster's shadow from one light. The corners are those of its box along
/// the world's axes. The rest is of its largest tile, in the lamps' atlas, and 0 if it is in pages.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn antumbra_get_report_under(
    shadows: Option<&mut AntumbraShadows>,
    view: AntumbraView,
    caster: AntumbraCaster,
    light: AntumbraLight,
    report: *mut AntumbraCasterReport,
    size: usize,
) -> AntumbraStatus {
    poll(shadows, |shadows| {
        let found = shadows.report_under(id(view), id(caster), id(light))?;
        let Some(found) = found else { return Ok(false) };
        // SAFETY: as the header asks.
        unsafe { write(report, size, &AntumbraCasterReport::of(&found)) }.map(|()| true)
    })
}

/// What became of a light in the frame of antumbra_get_stats. ANTUMBRA_STATUS_NOT_READY unless that
/// frame was inspected and had the light.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn antumbra_get_light_report(
    shadows: Option<&mut AntumbraShadows>,
    view: AntumbraView,
    light: AntumbraLight,
    report: *mut AntumbraLightReport,
    size: usize,
) -> AntumbraStatus {
    poll(shadows, |shadows| {
        let Some(found) = shadows.light_report(id(view), id(light))? else { return Ok(false) };
        // SAFETY: as the header asks.
        unsafe { write(report, size, &AntumbraLightReport::of(&found)) }.map(|()| true)
    })
}

/// The buffers and images of a view that has been computed in this frame. They may be others in the
/// next.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn antumbra_get_resources(
    shadows: Option<&mut AntumbraShadows>,
    view: AntumbraView,
    resources: *mut AntumbraResources,
    size: usize,
) -> AntumbraStatus {
    call(shadows, |shadows| {
        let found = shadows.resources(id(view))?;
        let found = copy!(AntumbraResources from found:
            tile_stride, matrix_stride, instance_stride, draw_count, tiles, matrices, draws,
            instances, atlas, scene_map, projector, pool, lamp_atlas, lamp_pool;);
        // SAFETY: as the header asks.
        unsafe { write(resources, size, &found) }
    })
}
