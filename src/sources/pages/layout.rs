//! What `shaders/sources/pages/` and `shaders/include/antumbra_pages.glsl` declare and explain.

use crate::gpu::{constants, shared};
use crate::math::clipmap;
use crate::scene::caster_desc::Method;
use crate::scene::layout::HostArray;

/// Of its requests.
pub(super) const KIND: u32 = Method::Pages.code();

constants! {
    ANTUMBRA_PAGE_LEVELS: usize = clipmap::LEVELS;
    ANTUMBRA_SLOT_DUE: u32 = 2;
    ANTUMBRA_SLOT_DRAWN: u32 = 3;
    ANTUMBRA_SLOT_REFUSED: u32 = 4;
    ANTUMBRA_SLOT_BITS: u32 = 12;
    LEVEL_STEPS: u32 = 16;
    MOST_STEPS: usize = 512;
    STOREY: f64 = 128.0;
    MAX_CHANGES: u32 = 16_384;
    MAX_JOBS: usize = 32_768;
    ANTUMBRA_SOFT_TEXELS: f64 = 14.0;
}

shared! {
    struct AntumbraPageEntry { spot: u32, top: f32, depth_scale: f32, slack: f32 }

    struct AntumbraPageWindow { eye: [f32; 2], size: u32, first: u32 }

    struct AntumbraPageScale { growth: [f32; 4], least: f32, radial: f32, finest: i32, inner: f32 }

    struct AntumbraPageLookup {
        scale: AntumbraPageScale,
        border: f32, pool_size: f32, coarsening: f32, ceiling: f32,
        first: u32, end: u32, peak: f32, padding: f32,
        windows: [AntumbraPageWindow; ANTUMBRA_PAGE_LEVELS],
    }

    struct AntumbraPage {
        low: [f32; 2], texels_per_unit: f32, top: f32, depth_scale: f32, corner: u32,
        place: [i32; 2], exponent: i32, height: i32, storeys: i32,
        state: u32, idle: u32, instances: u32, error: u32, padding: u32,
    }

    struct AntumbraPoolSides { pool: f32, slot: f32 }

    struct Window {
        corner: [i32; 2], size: [i32; 2], eye: [f32; 2], first: u32, reach: f32,
        eye_height: i32, eye_rise: f32, padding: [f32; 2],
    }

    struct Clipmap {
        scale: AntumbraPageScale,
        origin: [f32; 3], border: f32,
        focus: [f32; 3], around: f32,
        candidates: u32, slots: u32, slots_across: u32, least_coarsening: i32,
        caster_slots: u32, capacity: u32, clusters: u32, mesh_error: f32,
        near_hint: f32, headroom: f32, softness: [f32; 2],
        up: [f32; 3], floor: f32,
        windows: [Window; ANTUMBRA_PAGE_LEVELS],
    }

    struct Demand {
        low: [u32; 4], high: [u32; 4], peak: u32, unsurveyed: u32, more_pages: [i32; MOST_STEPS + 2],
    }

    struct Plan {
        pages: u32, pages_drawn: u32, lost: u32, coarsening: i32,
        first: u32, end: u32, heights: [f32; 2],
        due_levels: u32, peak: f32, penumbra: f32, padding: u32,
        due: [[u32; 4]; ANTUMBRA_PAGE_LEVELS],
    }

    struct Need { seen: [i32; 2], seen_heights: [f32; 2], around_end: i32, padding: u32 }

    struct Resident { rect: [f32; 4], origin: [f32; 3], present: u32 }

    struct Track { host_joints: HostArray, kind: u32, known_slots: u32, keeps: u32 }

    struct Job { caster: u32, level: u32, clusters: u32, share: u32 }

    struct JobHead { groups: [u32; 3], count: u32, refused_groups: [u32; 3], padding: u32 }
}
