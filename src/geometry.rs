//! Plain arrays stand for vectors and matrices in the public interface, so that it ties the host
//! to no maths crate.

use glam::{DMat4, Mat4};

use crate::error::{Result, require};
use crate::limits;

/// A 4×4 matrix as four columns, which multiplies column vectors. With glam, this is
/// `Mat4::to_cols_array_2d`.
pub type Matrix = [[f32; 4]; 4];

pub(crate) const IDENTITY: Matrix = Mat4::IDENTITY.to_cols_array_2d();

/// An axis-aligned box.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Aabb {
    /// The lowest corner.
    pub min: [f32; 3],
    /// The highest corner.
    pub max: [f32; 3],
}

impl Aabb {
    /// The box between two corners. It may be flat.
    pub fn new(min: impl Into<[f32; 3]>, max: impl Into<[f32; 3]>) -> Self {
        Self { min: min.into(), max: max.into() }
    }

    pub(crate) fn check(&self, what: &str) -> Result<()> {
        let Self { min, max } = self;
        require!(
            in_range(min) && in_range(max),
            InvalidInput,
            "{what} {min:?} to {max:?} {OUT_OF_RANGE}"
        );
        require!(
            min.iter().zip(max).all(|(low, high)| low <= high),
            InvalidInput,
            "{what} {min:?} to {max:?} has a minimum above its maximum"
        );
        Ok(())
    }
}

/// How a message ends when [`in_range`] is false.
pub(crate) const OUT_OF_RANGE: &str = "has a NaN, an infinity or a value beyond ±1e10";

pub(crate) fn in_range(values: &[f32]) -> bool {
    // Without an early exit this vectorises, which matters for a crowd's poses.
    values.iter().fold(true, |all, value| all & (value.abs() <= limits::COORDINATE))
}

pub(crate) fn widen(matrix: &Matrix) -> DMat4 {
    Mat4::from_cols_array_2d(matrix).as_dmat4()
}

/// The top three rows of a matrix: how the GPU stores an affine transform.
pub(crate) fn affine_rows(matrix: &Matrix) -> [[f32; 4]; 3] {
    [0, 1, 2].map(|row| matrix.map(|column| column[row]))
}

/// What is wrong with a matrix that should be an affine transform, if anything.
pub(crate) fn affine_fault(matrix: &Matrix) -> Option<&'static str> {
    // Inverting and multiplying in `f32` leaves the last row a little off.
    const SLACK: f32 = 1e-3;
    let last_row = matrix.map(|column| column[3]);
    if !in_range(matrix.as_flattened()) {
        Some(OUT_OF_RANGE)
    } else if last_row.iter().zip([0.0, 0.0, 0.0, 1.0]).any(|(a, b)| (a - b).abs() > SLACK) {
        Some("is not affine: its last row must be (0, 0, 0, 1), and matrices are column-major")
    } else {
        None
    }
}
