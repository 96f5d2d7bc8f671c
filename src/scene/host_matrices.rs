//! Transforms and joints that stay in the host's own buffers.

use ash::vk;
use bytemuck::Zeroable;

use super::layout::HostArray;
use crate::error::{Result, require};
use crate::gpu::{Binding, Blanks, Device, Slice};

/// How a matrix of `f32` lies in a buffer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum MatrixLayout {
    /// Four columns, as a GLSL `mat4`: 64 bytes. The last row is ignored.
    Columns4x4,
    /// The top three rows, as `VkTransformMatrixKHR`: 48 bytes.
    Rows3x4,
}

/// An array of affine transforms in a buffer with `STORAGE_BUFFER` usage.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct HostMatrices {
    buffer: vk::Buffer,
    offset: vk::DeviceSize,
    count: u32,
    layout: MatrixLayout,
    stride: u32,
}

impl HostMatrices {
    /// `count` tightly packed matrices from byte `offset`, a multiple of 16.
    pub fn new(buffer: vk::Buffer, offset: u64, count: u32, layout: MatrixLayout) -> Self {
        Self { buffer, offset, count, layout, stride: layout.size() }
    }

    /// The bytes from one matrix to the next, a multiple of 16, when each is part of a larger struct.
    #[must_use]
    pub fn stride(mut self, stride: u32) -> Self {
        self.stride = stride;
        self
    }

    /// The range to bind, and where the matrices are within it.
    fn locate(&self, device: &Device) -> Result<(vk::DescriptorBufferInfo, HostArray)> {
        let Self { buffer, offset, count, layout, stride } = *self;
        require!(
            buffer != vk::Buffer::null()
                && count != 0
                && stride >= layout.size()
                && (offset | u64::from(stride)) % 16 == 0,
            InvalidInput,
            "{self:?} need a buffer, a count above 0, a stride of at least {} bytes, and an offset \
             and a stride that are multiples of 16",
            layout.size()
        );
        let skipped = offset % device.limits.min_storage_buffer_offset_alignment.max(16);
        let range = skipped + u64::from(count - 1) * u64::from(stride) + u64::from(layout.size());
        let limit = device.limits.max_storage_buffer_range;
        require!(
            range <= limit.into(),
            LimitExceeded,
            "{count} matrices span {range} bytes; this device allows {limit}"
        );
        let columns = (layout == MatrixLayout::Columns4x4).into();
        let array = HostArray { first: skipped as u32 / 16, stride: stride / 16, count, columns };
        Ok((vk::DescriptorBufferInfo { buffer, offset: offset - skipped, range }, array))
    }
}

/// The host's transforms or its joints, as shaders read them.
pub(crate) struct HostBuffer {
    name: &'static str,
    range: Option<vk::DescriptorBufferInfo>,
    /// Empty while the host has given none.
    pub array: HostArray,
}

impl HostBuffer {
    pub(super) fn new(name: &'static str) -> Self {
        Self { name, range: None, array: Zeroable::zeroed() }
    }

    pub fn set(&mut self, device: &Device, matrices: Option<HostMatrices>) -> Result<()> {
        let (range, array) = matrices.map(|matrices| matrices.locate(device)).transpose()?.unzip();
        (self.range, self.array) = (range, array.unwrap_or_else(Zeroable::zeroed));
        Ok(())
    }

    pub fn input(&self, blanks: &Blanks) -> Binding {
        let own = |range| Slice { name: self.name, range, shaded: false };
        Binding::Read(self.range.map_or(blanks.zeros().whole(), own))
    }
}

impl MatrixLayout {
    fn size(self) -> u32 {
        match self {
            Self::Columns4x4 => 64,
            Self::Rows3x4 => 48,
        }
    }
}
