//! The meshes, and the table of draw commands that is made from them.

use std::ops::Range;
use std::sync::Arc;

use ash::vk::{self, BufferUsageFlags as Usage};
use bytemuck::Zeroable;

use super::hooks::Hook;
use super::host::{HostIndices, HostLevel, HostMeshDesc, HostStream};
use super::mesh_desc::MeshDesc;
use super::simplify::{self, Level};
use super::solid;
use super::textures::Texture;
use super::weld::{Shape, Welded};
use crate::error::{Error, Result, require};
use crate::gpu::{Buffer, Device, Mirror};
use crate::handles::{Counted, HookId, MeshId, Slots, TextureId};
use crate::{layout, limits};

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
    pub fn replace_buffer(&mut self, old: vk::Buffer, new: vk::Buffer) {
        let streams = self.streams.iter_mut().flatten().map(|stream| &mut stream.buffer);
        let buffers = streams.chain([&mut self.indices.buffer]);
        buffers.filter(|buffer| **buffer == old).for_each(|buffer| *buffer = new);
    }
}

/// Meshes that one indirect draw serves.
pub(crate) struct Batch {
    pub key: BatchKey,
    /// Its range of the templates.
    pub commands: Range<u32>,
    /// The end of that range, which is the solids'.
    pub solids: Range<u32>,
}

pub(super) struct Mesh {
    pub name: String,
    pub shape: Shape,
    pub key: BatchKey,
    pub levels: Vec<HostLevel>,
    /// Its index in [`Meshes::records`].
    pub record: u32,
    vertices: Range<u32>,
    extras: Range<u32>,
}

pub(crate) struct Meshes {
    pub(super) slots: Slots<MeshId, Counted<Mesh>>,
    pub textures: Slots<TextureId, Counted<Texture>>,
    /// Each with the set that the host last gave it.
    pub hooks: Slots<HookId, Counted<(Arc<Hook>, vk::DescriptorSet)>>,
    /// The vertices and indices of the library's own meshes.
    pub geometry: Mirror<u32>,
    pub extras: Mirror<u32>,
    pub records: Mirror<layout::Mesh>,
    /// A command for each level of each mesh, with no instances.
    pub templates: Mirror<layout::Command>,
    pub batches: Vec<Batch>,
    table_is_stale: bool,
    /// Of all meshes that hold a record.
    levels: usize,
    /// A view that is already computed may still draw these, so their ranges stay until the next frame.
    removed: Vec<Mesh>,
}

impl Meshes {
    pub fn new() -> Self {
        let geometry = Buffer::on_device("geometry", Usage::VERTEX_BUFFER | Usage::INDEX_BUFFER);
        Self {
            slots: Slots::default(),
            textures: Slots::default(),
            hooks: Slots::default(),
            geometry: Mirror::new(geometry),
            extras: Mirror::storage("morph targets and further influences"),
            records: Mirror::storage("meshes"),
            templates: Mirror::storage("command templates"),
            batches: Vec::new(),
            table_is_stale: false,
            levels: 0,
            removed: Vec::new(),
        }
    }

    pub fn add(&mut self, device: &Device, desc: &MeshDesc<'_>) -> Result<MeshId> {
        self.add_checked(device, desc).map_err(|error| error.about("mesh", desc.name))
    }

    fn add_checked(&mut self, device: &Device, desc: &MeshDesc<'_>) -> Result<MeshId> {
        let deforms = self.check_common(device, desc.cutout, desc.hook)?;
        desc.check()?;
        let morph_words = 3 * desc.morph_targets.len() * desc.positions.len();
        self.extras.check_room(device, morph_words)?;
        let mut welded = Welded::new(desc);
        // Holes show a solid's far side, and a hook or a morph target may turn it inside out.
        let plain = desc.cutout.is_none() && desc.hook.is_none() && desc.morph_targets.is_empty();
        let positions = welded.positions();
        let solid = plain && solid::wind_outward(&mut welded.indices, &positions);
        // Nothing is known of how far a coarse level would be from a mesh that a hook moves.
        let mut levels = match deforms {
            true => vec![Level { indices: welded.indices.clone(), error: 0.0 }],
            false => simplify::levels(&welded),
        };
        let solid = solid && levels[1..].iter().all(|level| solid::is_closed(&level.indices));
        let order = simplify::reorder(&mut levels, welded.vertex_count());
        let mut words: Vec<u32> =
            order.iter().flat_map(|&at| welded.vertex(at).0).copied().collect();
        let extras: Vec<u32> = order.iter().flat_map(|&at| welded.vertex(at).1).copied().collect();
        let mut first_index = words.len() as u32;
        words.extend(levels.iter().flat_map(|level| &level.indices));
        self.geometry.check_room(device, words.len() + welded.stride)?;
        self.extras.check_room(device, extras.len())?;

        let vertices = self.geometry.insert(&words, welded.stride as u32);
        let extras = self.extras.insert(&extras, 1);
        let first_vertex = vertices.start / welded.stride as u32;
        first_index += vertices.start;
        let place = |level: &Level| {
            let (index_count, vertex_offset) = (level.indices.len() as u32, first_vertex as i32);
            first_index += index_count;
            let first_index = first_index - index_count;
            HostLevel { first_index, index_count, vertex_offset, error: level.error }
        };
        let levels = levels.iter().map(place).collect();
        let record = layout::Mesh {
            first_vertex,
            first_extra: extras.start,
            extra_influences: welded.extra_influences as u32,
            morph_targets: desc.morph_targets.len() as u32,
            solid: solid.into(),
            ..Zeroable::zeroed()
        };
        let key = own_key(desc, &welded);
        let (name, shape) = (desc.name.to_owned(), welded.shape);
        Ok(self.insert(Mesh { name, shape, key, levels, record: 0, vertices, extras }, record))
    }

    pub fn add_host(&mut self, device: &Device, desc: &HostMeshDesc<'_>) -> Result<MeshId> {
        let HostMeshDesc { name, streams, cutout, hook, .. } = *desc;
        let about = |error: Error| error.about("mesh", name);
        self.check_common(device, cutout, hook).map_err(about)?;
        let shape = desc.check(device).map_err(about)?;
        let (indices, levels) = desc.without_index_offset().map_err(about)?;
        let key = BatchKey { streams, indices, extras: false, cutout: keyed(cutout), hook };
        let name = name.to_owned();
        let mesh = Mesh { name, shape, key, levels, record: 0, vertices: 0..0, extras: 0..0 };
        Ok(self.insert(mesh, Zeroable::zeroed()))
    }

    /// Returns whether the hook moves vertices.
    fn check_common(
        &self,
        device: &Device,
        cutout: Option<(TextureId, f32)>,
        hook: Option<HookId>,
    ) -> Result<bool> {
        require!(
            self.levels + limits::LEVELS <= limits::MESH_LEVELS,
            LimitExceeded,
            "the meshes already have {} levels of detail; the limit is {}",
            self.levels,
            limits::MESH_LEVELS
        );
        self.records.check_room(device, 1)?;
        if let Some((texture, cutoff)) = cutout {
            self.textures.get(texture)?;
            require!(cutoff >= 0.0, InvalidInput, "its cutoff is {cutoff}; it must be 0 or more");
        }
        self.deforms(hook)
    }

    pub(super) fn deforms(&self, hook: Option<HookId>) -> Result<bool> {
        hook.map_or(Ok(false), |hook| Ok(self.hooks.value(hook)?.0.deforms))
    }

    fn insert(&mut self, mut mesh: Mesh, mut record: layout::Mesh) -> MeshId {
        self.levels += mesh.levels.len();
        record.level_count = mesh.levels.len() as u32;
        record.last_joint = mesh.shape.joints.len().saturating_sub(1) as u32;
        for (error, level) in record.errors.iter_mut().zip(&mesh.levels) {
            *error = level.error;
        }
        mesh.record = self.records.insert(&[record], 1).start;
        self.count_users(&mesh.key, 1);
        self.slots.insert_unused(mesh)
    }

    fn count_users(&mut self, key: &BatchKey, change: isize) {
        key.cutout.inspect(|&(texture, _)| self.textures.count(texture, change));
        key.hook.inspect(|&hook| self.hooks.count(hook, change));
        self.table_is_stale = true;
    }

    pub fn remove(&mut self, id: MeshId) -> Result<()> {
        let mesh = self.slots.remove_unused(id, "casters")?;
        self.count_users(&mesh.key, -1);
        self.removed.push(mesh);
        Ok(())
    }

    /// Frees the ranges of the meshes that were removed before this frame.
    pub fn begin_frame(&mut self) {
        for mesh in self.removed.drain(..) {
            self.levels -= mesh.levels.len();
            self.geometry.remove(mesh.vertices);
            self.extras.remove(mesh.extras);
            self.records.remove(mesh.record..mesh.record + 1);
        }
    }

    pub fn replace_buffer(&mut self, old: vk::Buffer, new: vk::Buffer) -> Result<()> {
        let null = vk::Buffer::null();
        require!(old != null && new != null, InvalidInput, "a buffer to replace is null");
        let of_meshes = self.slots.values_mut().map(|mesh| &mut mesh.value.key);
        for key in of_meshes.chain(self.batches.iter_mut().map(|batch| &mut batch.key)) {
            key.replace_buffer(old, new);
        }
        Ok(())
    }

    /// Numbers the commands so that each batch's are adjacent.
    pub fn update_table(&mut self) {
        if !std::mem::take(&mut self.table_is_stale) {
            return;
        }
        let mut meshes: Vec<&Mesh> = self.slots.values_mut().map(|mesh| &mesh.value).collect();
        meshes.sort_by_key(|mesh| (mesh.key, self.records.values()[mesh.record as usize].solid));
        let mut templates = Vec::new();
        self.batches.clear();
        for batch in meshes.chunk_by(|a, b| a.key == b.key) {
            let first = templates.len() as u32;
            let mut solids = 0;
            for mesh in batch {
                let record = self.records.at(mesh.record);
                record.first_command = templates.len() as u32;
                solids += record.solid * record.level_count;
                templates.extend(mesh.levels.iter().map(|level| layout::Command {
                    index_count: level.index_count,
                    first_index: level.first_index,
                    vertex_offset: level.vertex_offset,
                    ..Zeroable::zeroed()
                }));
            }
            let (key, end) = (batch[0].key, templates.len() as u32);
            self.batches.push(Batch { key, commands: first..end, solids: end - solids..end });
        }
        self.templates.resize(templates.len());
        self.templates.edit(0, templates.len()).copy_from_slice(&templates);
    }
}

fn keyed(cutout: Option<(TextureId, f32)>) -> Option<(TextureId, u32)> {
    cutout.map(|(texture, cutoff)| (texture, cutoff.to_bits()))
}

/// The key of a mesh in the library's buffer, whose vertices are as [`Welded`] describes.
fn own_key(desc: &MeshDesc<'_>, welded: &Welded) -> BatchKey {
    let (buffer, stride) = (vk::Buffer::null(), 4 * welded.stride as u32);
    let stream = |offset: u32, format| HostStream { buffer, offset: offset.into(), stride, format };
    BatchKey {
        streams: [
            Some(stream(0, vk::Format::R32G32B32_SFLOAT)),
            desc.skin.map(|_| stream(12, vk::Format::R16G16B16A16_UINT)),
            desc.skin.map(|_| stream(20, vk::Format::R16G16B16A16_UNORM)),
            desc.uvs.map(|_| stream(stride - 8, vk::Format::R32G32_SFLOAT)),
        ],
        indices: HostIndices { buffer, offset: 0, index_type: vk::IndexType::UINT32 },
        extras: welded.extra_stride != 0,
        cutout: keyed(desc.cutout),
        hook: desc.hook,
    }
}
