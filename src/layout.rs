//! The structs and constants that the shaders share, as `shaders/types.glsl` and
//! `shaders/include/antumbra_types.glsl` declare and explain them. A test holds the two together.

use bytemuck::{Pod, Zeroable};

use crate::geometry::Matrix;
use crate::limits;

pub(crate) const GROUP_SIZE: u32 = 64;
pub(crate) const NONE: u32 = u32::MAX;
pub(crate) const HOST_BIT: u32 = 1 << 31;
pub(crate) const ANTUMBRA_CELLS: usize = 16;

pub(crate) const BASE_SLACK: f32 = 0.25;
pub(crate) const ERROR_SLACK: f32 = 2.0;

pub(crate) const METHOD_AUTO: u32 = 0;
pub(crate) const METHOD_TILE: u32 = 1;
pub(crate) const METHOD_MAP: u32 = 2;
pub(crate) const METHOD_PROJECTOR: u32 = 3;
pub(crate) const METHOD_PLANAR: u32 = 4;
pub(crate) const METHOD_OFF: u32 = 5;
pub(crate) const METHOD_FROM_VIEW: u32 = 6;

pub(crate) const CASTER_SELF_SHADOW: u32 = 1;
pub(crate) const CASTER_FIXED_BOUNDS: u32 = 2;
pub(crate) const TERM_MORPH: u32 = 1;
pub(crate) const TERM_LAST: u32 = 2;

pub(crate) const STEPS: usize = 48;
pub(crate) const RANKS: usize = 64;
pub(crate) const CANDIDATES: usize = 4;
pub(crate) const CLASSES: usize = 96;
pub(crate) const MAX_RUNS: usize = 512;

/// The top three rows of an affine transform.
pub(crate) type Rows = [[f32; 4]; 3];

/// Declares the structs and, for the test, lists each one's size and its fields' offsets.
macro_rules! shared {
    ($(struct $name:ident { $($field:ident: $kind:ty),* $(,)? })*) => {
        $(
            #[derive(Debug, Clone, Copy, PartialEq, Pod, Zeroable)]
            #[repr(C)]
            pub(crate) struct $name { $(pub $field: $kind),* }
        )*

        #[cfg(test)]
        const STRUCTS: &[(&str, usize, &[(&str, usize)])] = &[$((
            stringify!($name),
            size_of::<$name>(),
            &[$((stringify!($field), std::mem::offset_of!($name, $field))),*],
        )),*];
    };
}

shared! {
    struct AntumbraLayer {
        u: [f32; 4], v: [f32; 4], depth: [f32; 4], w: [f32; 4],
        fade: [f32; 2], near: f32, far: f32,
    }

    struct AntumbraView {
        taps: u32, filter_reach: f32, gathered: u32, map_slack: f32,
        light_x: [f32; 3], strength: f32,
        light_y: [f32; 3], atlas_size: f32,
        light_z: [f32; 3], map_size: f32,
        eye: [f32; 3], map_step: f32,
        depth_plane: [f32; 4],
        pixel: [f32; 2], fade: [f32; 2],
        layer_count: u32, caster_slots: u32, tile_count: u32, bucket_mask: u32,
        layers: [AntumbraLayer; limits::CASCADES as usize],
    }

    struct AntumbraFound {
        projector: [f32; 4],
        cells_per_unit: [f32; 2], grid_levels: u32, sources: u32,
    }

    struct AntumbraTile {
        rect: [f32; 4],
        top: f32, depth_scale: f32, end: f32, fade_scale: f32,
        corner: u32, size: u32, texels_per_unit: f32, slack: f32,
        axis_x: [f32; 3], level: u32,
        axis_z: [f32; 3], source: u32,
    }

    struct HostArray { first: u32, stride: u32, count: u32, columns: u32 }

    struct View {
        lookup: AntumbraView,
        planes: [[f32; 4]; 6],
        edge_starts: [[f32; 4]; 12],
        edge_steps: [[f32; 4]; 12],
        clip_from_relative: Matrix,
        relative_from_clip: Matrix,
        relative_from_pixel: Matrix,
        viewport: [f32; 4],
        host_transforms: HostArray,
        host_joints: HostArray,
        first_target: [u32; 4],
        origin: [f32; 3], method: u32,
        up: [f32; 3], commands: u32,
        bounds_low: [f32; 3], has_bounds: u32,
        bounds_high: [f32; 3], inspect: u32,
        self_travel: [f32; 3], metre: f32,
        self_angles: [f32; 2], far_depth: f32, texels_per_pixel: f32,
        mesh_error: f32, near_hint: f32, large_caster: f32, padding: f32,
        targets: u32, surveyed: u32, near: f32, plane_lift: f32,
    }

    struct Caster {
        first_part: u32, part_count: u32, first_term: u32, term_count: u32,
        first_joint: u32, first_weight: u32, transform: u32, flags: u32,
        plane_point: [f32; 3], method: u32,
        plane_normal: [f32; 3], joint_count: u32,
        centre: [f32; 3], priority: f32,
        extent: [f32; 3], reach: f32,
    }

    struct Part { mesh: u32, first_joint: u32, first_weight: u32 }

    struct Term { centre: [f32; 3], source: u32, extent: [f32; 3], flags: u32 }

    struct Mesh {
        first_command: u32, level_count: u32, last_joint: u32, first_vertex: u32,
        first_extra: u32, extra_influences: u32, morph_targets: u32, solid: u32,
        errors: [f32; limits::LEVELS],
    }

    struct Fit {
        low: [f32; 3], method: u32,
        high: [f32; 3], verdict: u32,
        origin: [f32; 3], stretch: f32,
        seen: [f32; 4],
        far_plane: f32, nearest: f32, farthest: f32, surveyed: u32,
        finest: i32, coarsest: i32, texel: f32, rank: u32,
        padding: [u32; 3], mirrored: u32,
    }

    struct Placement { rows: Rows, limit: [f32; 4] }

    struct Command {
        index_count: u32, instance_count: u32, first_index: u32, vertex_offset: i32,
        first_instance: u32,
    }

    struct Counters {
        verdicts: [u32; 8],
        triangles: [u32; 2], tiles: u32, self_tiles: u32,
        tile_texels: u32, used_texels: u32, coarsening: u32, instances: u32,
        projector: [u32; 4],
        log_sizes: [u32; 2], measured: u32, unsurveyed: u32,
    }

    struct Run { start: u32, end: u32, corner: u32, pitch: u32, rows: u32 }

    struct Packing {
        area: [[u32; 2]; STEPS],
        smallest_area: [u32; STEPS], ranked_area: [u32; RANKS],
        steps: [u32; CANDIDATES],
        lengths: [u32; CANDIDATES * CLASSES],
        widest: [u32; CANDIDATES * CLASSES],
        chosen: u32,
        first_run: [u32; CLASSES],
        end_run: [u32; CLASSES],
        runs: [Run; MAX_RUNS],
    }

    struct Batch { color: [f32; 4], layer: u32, cutoff: f32 }

    struct Mask { normal_decoding: [f32; 2], depth_step: f32 }
}

#[cfg(test)]
mod tests;
