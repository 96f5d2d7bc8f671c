//! What `shaders/sources/planar/` declares and explains.

use crate::geometry::Matrix;
use crate::gpu::shared;

shared! {
    struct AntumbraFlattening {
        clip_from_relative: Matrix, relative_from_clip: Matrix,
        depth_plane: [f32; 4],
        to_light: [f32; 3], lift: f32,
        viewport_size: [f32; 2], far_depth: f32,
    }

    struct AntumbraTint { color: [f32; 4], fade: [f32; 2], strength: f32 }
}
