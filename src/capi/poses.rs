//! Poses, and matrices in the host's buffers.

use std::mem::MaybeUninit;

use super::input::{bits, id, ids, known, mirror, slice};
use super::status::{AntumbraShadows, AntumbraStatus, call, produce};
use super::values::*;
use super::vulkan::*;
use crate::{HostMatrices, MatrixLayout, Result};

/// How a matrix of floats lies in a buffer.
#[derive(Clone, Copy)]
#[repr(i32)]
pub enum AntumbraMatrixLayout {
    /// Four columns, as a GLSL mat4: 64 bytes. The last row is ignored.
    Columns4x4 = 0,
    /// The top three rows, as VkTransformMatrixKHR: 48 bytes.
    Rows3x4 = 1,
}
mirror!(AntumbraMatrixLayout = MatrixLayout: Columns4x4, Rows3x4);

/// An array of affine transforms in a buffer with STORAGE_BUFFER usage. A caster that reads one that
/// is missing, NaN or beyond 1e10 casts nothing, and is counted as invalid.
#[repr(C)]
pub struct AntumbraHostMatrices {
    pub buffer: VkBuffer,
    /// In bytes, a multiple of 16.
    pub offset: VkDeviceSize,
    pub count: u32,
    /// The bytes from one matrix to the next, a multiple of 16, or 0 if they are tightly packed.
    pub stride: u32,
    pub layout: MaybeUninit<AntumbraMatrixLayout>,
}

/// # Safety
/// The struct is initialised.
unsafe fn host_matrices(matrices: Option<&AntumbraHostMatrices>) -> Result<Option<HostMatrices>> {
    let Some(&AntumbraHostMatrices { buffer, offset, count, stride, layout }) = matrices else {
        return Ok(None);
    };
    // SAFETY: as the caller promises.
    let matrices = HostMatrices::new(buffer, offset, count, unsafe { known(layout) }?);
    Ok(Some(if stride == 0 { matrices } else { matrices.stride(stride) }))
}

/// Adds a pose whose joints are the identity and whose morph weights are 0.
#[unsafe(no_mangle)]
pub extern "C" fn antumbra_add_pose(
    shadows: Option<&mut AntumbraShadows>,
    joint_count: u32,
    weight_count: u32,
    pose: Option<&mut AntumbraPose>,
) -> AntumbraStatus {
    produce(shadows, (pose, "pose"), |shadows| {
        shadows.add_pose(joint_count, weight_count).map(bits)
    })
}

/// Adds a pose whose joints are read in every frame from the buffer that antumbra_set_host_joints
/// names, starting at matrix `first_joint`.
#[unsafe(no_mangle)]
pub extern "C" fn antumbra_add_host_pose(
    shadows: Option<&mut AntumbraShadows>,
    first_joint: u32,
    joint_count: u32,
    weight_count: u32,
    pose: Option<&mut AntumbraPose>,
) -> AntumbraStatus {
    produce(shadows, (pose, "pose"), |shadows| {
        shadows.add_host_pose(first_joint, joint_count, weight_count).map(bits)
    })
}

/// Sets all the joints of some poses, whose `matrix_count` matrices lie end to end. Each is a joint's
/// model-space transform times its inverse bind matrix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn antumbra_set_poses(
    shadows: Option<&mut AntumbraShadows>,
    pose_count: u32,
    poses: *const AntumbraPose,
    matrix_count: u32,
    model_from_bind: *const f32,
) -> AntumbraStatus {
    // SAFETY: as the header asks.
    call(shadows, |shadows| unsafe {
        let matrices = slice(model_from_bind.cast(), matrix_count as usize, "model_from_bind")?;
        shadows.set_poses(ids(poses, pose_count, "poses")?, matrices)
    })
}

/// Sets all of a pose's morph weights.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn antumbra_set_morph_weights(
    shadows: Option<&mut AntumbraShadows>,
    pose: AntumbraPose,
    count: u32,
    weights: *const f32,
) -> AntumbraStatus {
    // SAFETY: as the header asks.
    call(shadows, |shadows| unsafe {
        shadows.set_morph_weights(id(pose), slice(weights, count as usize, "weights")?)
    })
}

/// Removes a pose that no caster uses.
#[unsafe(no_mangle)]
pub extern "C" fn antumbra_remove_pose(
    shadows: Option<&mut AntumbraShadows>,
    pose: AntumbraPose,
) -> AntumbraStatus {
    call(shadows, |shadows| shadows.remove_pose(id(pose)))
}

/// The buffer that host poses read, or NULL for none. The host makes its writes to it visible to
/// COMPUTE_SHADER and VERTEX_SHADER.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn antumbra_set_host_joints(
    shadows: Option<&mut AntumbraShadows>,
    matrices: Option<&AntumbraHostMatrices>,
) -> AntumbraStatus {
    // SAFETY: as the header asks.
    call(shadows, |shadows| unsafe { shadows.set_host_joints(host_matrices(matrices)?) })
}

/// The buffer that casters with a `host_transform` read, or NULL for none. The host makes its writes
/// to it visible to COMPUTE_SHADER.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn antumbra_set_host_transforms(
    shadows: Option<&mut AntumbraShadows>,
    matrices: Option<&AntumbraHostMatrices>,
) -> AntumbraStatus {
    // SAFETY: as the header asks.
    call(shadows, |shadows| unsafe { shadows.set_host_transforms(host_matrices(matrices)?) })
}
