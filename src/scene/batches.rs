//! Batches: the meshes that one indirect draw serves.

use ash::vk;

use super::census::ByKind;
use super::host_mesh::{HostIndices, HostStream};
use crate::handles::{HookId, TextureId};
use crate::mesh::Prepared;
use crate::mesh::desc::MeshDesc;

/// What meshes must have in common to be drawn by one command. A null buffer stands for the
/// library's own, which changes as it grows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct BatchKey {
    /// Positions, joints, weights and texture coordinates.
    pub streams: [Option<HostStream>; 4],
    pub indices: HostIndices,
    pub extras: bool,
    /// The texture, and the bits of the cutoff.
    pub cutout: Option<(TextureId, u32)>,
    pub hook: Option<HookId>,
}

impl BatchKey {
    /// The key of a mesh in the library's buffer.
    pub(super) fn of_copy(desc: &MeshDesc<'_>, prepared: &Prepared) -> Self {
        let (buffer, stride) = (vk::Buffer::null(), 4 * prepared.stride);
        let stream =
            |offset: u32, format| HostStream { buffer, offset: offset.into(), stride, format };
        let streams = [
            Some(stream(0, vk::Format::R32G32B32_SFLOAT)),
            desc.skin.map(|_| stream(12, vk::Format::R16G16B16A16_UINT)),
            desc.skin.map(|_| stream(20, vk::Format::R16G16B16A16_UNORM)),
            desc.uvs.map(|_| stream(stride - 8, vk::Format::R32G32_SFLOAT)),
        ];
        let indices = HostIndices { buffer, offset: 0, index_type: vk::IndexType::UINT32 };
        Self {
            extras: !prepared.extras.is_empty(),
            ..Self::new(streams, indices, desc.cutout, desc.hook)
        }
    }

    pub(super) fn new(
        streams: [Option<HostStream>; 4],
        indices: HostIndices,
        cutout: Option<(TextureId, f32)>,
        hook: Option<HookId>,
    ) -> Self {
        let cutout = cutout.map(|(texture, cutoff)| (texture, cutoff.to_bits()));
        Self { streams, indices, extras: false, cutout, hook }
    }

    pub fn replace_buffer(&mut self, old: vk::Buffer, new: vk::Buffer) {
        let streams = self.streams.iter_mut().flatten().map(|stream| &mut stream.buffer);
        let buffers = streams.chain([&mut self.indices.buffer]);
        buffers.filter(|buffer| **buffer == old).for_each(|buffer| *buffer = new);
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Batch {
    pub key: BatchKey,
    /// Its levels of detail are adjacent among those of all meshes.
    pub first_level: u32,
    pub levels: u32,
    pub solid_levels: u32,
    /// The casters' parts that are its meshes.
    pub parts: ByKind,
}
