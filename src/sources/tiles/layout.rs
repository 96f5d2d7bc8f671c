//! What `shaders/sources/tiles/` and `shaders/include/antumbra_tiles.glsl` declare and explain.

use crate::gpu::{constants, shared};
use crate::scene::layout::{HostArray, Rows};
use crate::view::layout::GridSizes;

constants! {
    STEPS: usize = 48;
    RANKS: usize = 64;
    CANDIDATES: usize = 4;
    CLASSES: usize = 96;
    MAX_RUNS: usize = 512;
}

shared! {
    struct Tiling {
        self_travel: [f32; 3], atlas_size: f32,
        up: [f32; 3], filter_radius: f32,
        host_joints: HostArray,
        self_angles: [f32; 2], caster_slots: u32, default_reach: f32,
    }

    struct Run { start: u32, end: u32, corner: u32, pitch: u32, rows: u32 }

    struct Packing {
        area: [[u32; 2]; STEPS], smallest_area: [u32; STEPS], ranked_area: [u32; RANKS],
        steps: [u32; CANDIDATES],
        lengths: [[u32; CLASSES]; CANDIDATES], widest: [[u32; CLASSES]; CANDIDATES],
        chosen: u32, first_run: [u32; CLASSES], end_run: [u32; CLASSES], runs: [Run; MAX_RUNS],
    }

    struct Want { finest: i32, coarsest: i32, rank: u32 }

    struct Spot { corner: u32, size: u32, step: i32, verdict: u32 }

    struct TileCounters {
        tiles: u32, self_tiles: u32, tile_texels: u32, used_texels: u32, coarsening: u32, sizes: GridSizes,
    }

    struct Placement { rows: Rows, low: u32, high: u32, caster: u32, padding: u32 }

    struct AntumbraTile {
        rect: [f32; 4],
        top: f32, depth_scale: f32, end: f32, fade_scale: f32,
        corner: u32, size: u32, texels_per_unit: f32, slack: f32,
        axis_x: [f32; 3], level: u32,
        axis_z: [f32; 3], padding: u32,
    }

    struct AntumbraTileLookup {
        has_self_shadows: u32, atlas_size: f32, bucket_mask: u32, grid_levels: u32, cells_per_unit: [f32; 2],
    }

    struct PublishedTile { unused: [[u32; 4]; 2], corner: u32, size: u32, texels_per_unit: f32, padding: u32 }

    struct PublishedMatrix { rows: Rows, rect: [f32; 4] }
}
