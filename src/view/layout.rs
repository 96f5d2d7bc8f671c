//! What `shaders/view/` declares and explains.

use crate::geometry::Matrix;
use crate::gpu::{constants, shared};
use crate::scene::layout::{HostArray, Rows};
use crate::stats::{Reason, Verdict};

constants! {
    ENDLESS: f32 = 1e15;
    ANTUMBRA_CELLS: u32 = 16;
    VERDICTS: usize = 8;
}

shared! {
    struct Volume {
        planes: [[f32; 4]; 6], edge_starts: [[f32; 4]; 12], edge_steps: [[f32; 4]; 12],
        depth_plane: [f32; 4],
        bounds_low: [f32; 3], has_bounds: u32,
        bounds_high: [f32; 3], inspect: u32,
        near: f32, speck: f32,
    }

    struct Detail { pixel: [f32; 2], texels_per_pixel: f32, near_hint: f32, mesh_error: f32 }

    struct Screen { relative_from_pixel: Matrix, viewport: [f32; 4], padding: [f32; 3], far_depth: f32 }

    struct Check {
        host_joints: HostArray,
        origin: [f32; 3], caster_slots: u32,
        small_method: u32, still_method: u32, large_character_method: u32, large_loose_method: u32,
        large_caster: f32, view_layers: u32, sun_layers: u32,
    }

    struct Watch { host_transforms: HostArray, caster_slots: u32, known_slots: u32 }

    struct History { rows: Rows, generation: u32, revision: u32, mesh_revisions: u32, state: u32 }

    struct CasterBox { low: [f32; 3], stretch: f32, high: [f32; 3], flags: u32 }

    struct Intake { kinds: [u32; 4], caster_slots: u32, budget: u32 }

    struct Request { caster: u32, light: u32, kind: u32 }

    struct Fit {
        low: [f32; 3], stretch: f32,
        high: [f32; 3], fringe: f32,
        origin: [f32; 3], verdict: u32,
        seen: [f32; 4],
        far_plane: f32, nearest: f32, farthest: f32, reach: f32,
    }

    struct Outcome {
        method: u32, verdict: u32, far_plane: f32, texel: f32, level: u32, corner: u32, size: u32,
    }

    struct GridSizes { log_widths: u32, log_heights: u32, count: u32 }

    struct Column { rect: [f32; 4], padding: [f32; 2], top: f32, end: f32 }

    struct SurveyCounters { sizes: GridSizes, levels: u32, unsurveyed: u32 }

    struct Survey { screen: Screen, bucket_mask: u32 }
}

/// The head of the outcomes.
pub(crate) type VerdictCounts = [u32; VERDICTS];

/// In the order of the shaders' codes.
pub(super) const CODED_VERDICTS: [Verdict; VERDICTS] = [
    Verdict::Drawn,
    Verdict::Coarsened,
    Verdict::OutOfView,
    Verdict::BeyondReach,
    Verdict::Hidden,
    Verdict::Dropped,
    Verdict::Invalid,
    Verdict::Off,
];

/// Likewise.
pub(super) const CODED_REASONS: [Reason; 6] = [
    Reason::Stated,
    Reason::Still,
    Reason::Large,
    Reason::Moving,
    Reason::Character,
    Reason::HostContent,
];

#[test]
fn reasons_have_the_codes_that_the_shaders_give_them() {
    let names = "STATED STILL LARGE MOVING CHARACTER HOST_CONTENT".split(' ');
    for (code, (name, reason)) in names.zip(CODED_REASONS).enumerate() {
        assert_eq!(format!("{reason:?}").to_uppercase(), name.replace('_', ""));
        crate::gpu::reflection::assert_constant(&format!("REASON_{name}"), code as f64);
    }
}

#[test]
fn verdicts_have_the_codes_that_the_shaders_give_them() {
    let names = "DRAWN COARSENED OUT_OF_VIEW BEYOND_REACH HIDDEN DROPPED INVALID OFF".split(' ');
    for (code, (name, verdict)) in names.zip(CODED_VERDICTS).enumerate() {
        assert_eq!(format!("{verdict:?}").to_uppercase(), name.replace('_', ""));
        assert_eq!(verdict as usize, code);
        crate::gpu::reflection::assert_constant(&format!("VERDICT_{name}"), code as f64);
    }
}
