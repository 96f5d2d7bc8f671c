//! What `shaders/sources/lamp_pages/` and `shaders/include/antumbra_lamp_pages.glsl` declare and explain.

use crate::geometry::Matrix;
use crate::gpu::{constants, shared};
use crate::view::layout::Pair;

constants! {
    ANTUMBRA_FACES: u32 = 6;
    ANTUMBRA_LAMP_SLOT_DUE: u32 = 2;
    ANTUMBRA_LAMP_SLOT_DRAWN: u32 = 3;
    ANTUMBRA_LAMP_SLOT_REFUSED: u32 = 4;
    SPLITS: usize = 15;
    SPLIT_STEPS: usize = 16;
    OCTAVES: usize = 22;
    MOST_LAMP_STEPS: usize = OCTAVES * SPLIT_STEPS;
    SKYLINE_SIDE: u32 = 8;
    MAX_LAMP_CHANGES: u32 = 4096;
    MAX_LAMP_JOBS: usize = 32_768;
}

shared! {
    struct AntumbraLampEntry { link: u32, slack: f32 }

    struct AntumbraLampPageLookup {
        faces: u32, pool_size: f32, border: f32, bulb: f32,
        page_inner: f32, root_inner: f32, depth_step: f32, padding: f32,
    }

    struct AntumbraLampPage {
        rows: Matrix, rect: [f32; 4], lamp_position: [f32; 3],
        face: u32, cell: [u32; 2], rung: u32, revision: u32,
        state: u32, instances: u32, error: u32, padding: u32,
    }

    struct LampPool {
        side: f32, border: f32, page_side: u32, root_side: u32,
        pages_across: u32, roots_across: u32, roots_top: u32, faces: u32,
        pages: u32, most_nodes: u32, lamp_slots: u32, caster_slots: u32,
        capacity: u32, clusters: u32, mesh_error: f32, bulb: f32,
        origin: [f32; 3], keeps: u32,
        bounds_padding: [f32; 3], padding: u32,
        up: [f32; 3], more_padding: u32,
    }

    struct Node {
        cell: [u32; 2], face: u32, rung: u32, parent: u32, children: u32, finest: i32, end: i32,
        seen: u32, slot: u32, due: u32, unseen: u32,
    }

    struct LampPlan {
        rounds: [[u32; 4]; SPLITS + 1],
        pages: u32, pages_drawn: u32, lost: u32, coarsening: i32,
        least_coarsening: i32, nodes: u32, lacks_pairs: u32, granted: u32,
        free_slots: u32, idle_slots: u32, taken_slots: u32, refused: u32,
        more_pages: [i32; MOST_LAMP_STEPS], more_by_octave: [i32; OCTAVES],
    }

    struct LampChoice { last: i32, strain: i32 }

    struct LampResident {
        origin: [f32; 3], present: u32, low: [f32; 3], padding: f32, high: [f32; 3], more_padding: f32,
    }

    struct LampJob { pair: Pair, clusters: u32, share: u32 }

    struct LampJobHead { groups: [u32; 3], jobs: u32, refused_groups: [u32; 3], pairs: u32 }
}
