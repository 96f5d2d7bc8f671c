//! The scene, and its shadows as geometry gives them.
//!
//! A camera looks straight down from 8 m, and sees 4 m of ground either way, with +x to the right and
//! +z down. The sun is 45° high and shines toward +x. So a cube of side 1 whose centre is 1.5 m high
//! has a shadow 2 m long, which is centred 1.5 m further along x.

use antumbra::{Aabb, Camera, DepthDirection, Frame, Light, Matrix};

use crate::gpu::{Buffer, SIZE};

pub const CORNERS: [[f32; 3]; 8] = [
    [-0.5, -0.5, -0.5],
    [0.5, -0.5, -0.5],
    [-0.5, 0.5, -0.5],
    [0.5, 0.5, -0.5],
    [-0.5, -0.5, 0.5],
    [0.5, -0.5, 0.5],
    [-0.5, 0.5, 0.5],
    [0.5, 0.5, 0.5],
];
pub const TRIANGLES: [u32; 36] = [
    0, 4, 6, 0, 6, 2, 1, 3, 7, 1, 7, 5, 0, 1, 5, 0, 5, 4, 2, 6, 7, 2, 7, 3, 0, 2, 3, 0, 3, 1, 4, 5,
    7, 4, 7, 6,
];
pub const CUBE_BOUNDS: Aabb = Aabb { min: [-0.5; 3], max: [0.5; 3] };

pub const VIEW_FROM_WORLD: Matrix =
    [[1., 0., 0., 0.], [0., 0., 1., 0.], [0., -1., 0., 0.], [0., 0., -8., 1.]];
pub const CLIP_FROM_VIEW: Matrix =
    [[2., 0., 0., 0.], [0., -2., 0., 0.], [0., 0., -1., -1.], [0., 0., -0.1, 0.]];

/// A shadow on the ground: its centre, then half its sides, along x and z.
pub type Patch = [f32; 4];

pub fn camera() -> Camera {
    Camera::new(VIEW_FROM_WORLD, CLIP_FROM_VIEW, [SIZE, SIZE], DepthDirection::Forward)
}

pub fn unbounded_frame() -> Frame {
    Frame::new(camera(), Light::sun([1.0, -1.0, 0.0]))
}

pub fn frame() -> Frame {
    unbounded_frame().scene_bounds(Aabb::new([-5.0, -0.5, -5.0], [5.0, 3.5, 5.0]))
}

pub fn translation([x, y, z]: [f32; 3]) -> Matrix {
    [[1., 0., 0., 0.], [0., 1., 0., 0.], [0., 0., 1., 0.], [x, y, z, 1.]]
}

/// Places a cube so that its shadow is centred here.
pub fn casting_on(x: f32, z: f32) -> Matrix {
    translation([x - 1.5, 1.5, z])
}

/// A whole cube's shadow.
pub fn patch(x: f32, z: f32) -> Patch {
    [x, z, 1.0, 0.5]
}

pub fn transform(matrix: &Matrix, vector: [f32; 4]) -> [f32; 4] {
    std::array::from_fn(|row| (0..4).map(|column| matrix[column][row] * vector[column]).sum())
}

/// Fails unless every pixel is `dark` within the patches and white outside, but for their edges.
#[track_caller]
pub fn expect_picture(what: &str, pixels: Buffer, patches: &[Patch], dark: f32) {
    const EDGE: f32 = 0.2;
    for pixel in 0..SIZE * SIZE {
        let [x, z] =
            [pixel % SIZE, pixel / SIZE].map(|at| (at as f32 + 0.5) / SIZE as f32 * 8.0 - 4.0);
        let outside = |&[at_x, at_z, half_x, half_z]: &Patch| {
            ((x - at_x).abs() - half_x).max((z - at_z).abs() - half_z)
        };
        let distance = patches.iter().map(outside).fold(f32::MAX, f32::min);
        let (found, wanted) = (
            f32::from(pixels.read::<u8>(pixel * 4)) / 255.0,
            if distance < 0.0 { dark } else { 1.0 },
        );
        assert!(
            distance.abs() < EDGE || (found - wanted).abs() < 0.02,
            "{what}: ({x}, {z}) is {found}, not {wanted}"
        );
    }
}
