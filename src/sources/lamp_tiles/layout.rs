//! What `shaders/sources/lamp_tiles/` and `shaders/include/antumbra_lamp_tiles.glsl` declare and explain.

use crate::geometry::Matrix;
use crate::gpu::shared;
use crate::scene::layout::HostArray;

shared! {
    struct LampTiling {
        host_joints: HostArray, up: [f32; 3], atlas_size: f32, filter_radius: f32, bucket_mask: u32,
    }

    struct AntumbraLampPlacement {
        rows: Matrix, rect: [f32; 4], padding: [u32; 2], size: f32, caster: u32,
    }

    struct AntumbraLampTile {
        axis_x: [f32; 3], lamp: u32,
        axis_z: [f32; 3], top: f32,
        rect: [f32; 4],
        depth_scale: f32, texels_per_unit: f32, corner: u32, size: u32,
        face: u32, fringe: f32, holds_lamp: u32, slack: f32,
    }

    struct AntumbraLampTileLookup { atlas_size: f32, bucket_mask: u32, padding: [f32; 2] }
}
