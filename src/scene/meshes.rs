//! The meshes, and the table of their levels of detail from which draws are made.

use std::ops::Range;
use std::sync::Arc;

use ash::vk::{self, BufferUsageFlags as Usage};
use bytemuck::Zeroable;

use super::batches::{Batch, BatchKey};
use super::census::{ByKind, Kinds};
use super::hooks::Hook;
use super::host_mesh::{HostLevel, HostMeshDesc};
use super::layout::{self, LevelDraw};
use super::textures::Texture;
use crate::error::{Error, Result, require};
use crate::gpu::{Buffer, Device, Mirror};
use crate::handles::{Counted, HookId, MeshId, Slots, TextureId};
use crate::limits;
use crate::mesh::desc::MeshDesc;
use crate::mesh::{Prepared, Shape};

pub(super) struct Mesh {
    pub name: String,
    pub shape: Shape,
    pub key: BatchKey,
    pub levels: Vec<HostLevel>,
    /// Its index in [`Meshes::records`].
    pub record: u32,
    /// Its index in [`Meshes::batches`], unless the table is stale.
    batch: usize,
    /// The casters' parts that are this mesh.
    parts: ByKind,
    vertices: Range<u32>,
    extras: Range<u32>,
}

impl Mesh {
    fn new(name: &str, shape: Shape, key: BatchKey, levels: Vec<HostLevel>) -> Self {
        let (name, parts) = (name.to_owned(), ByKind::default());
        Self { name, shape, key, levels, record: 0, batch: 0, parts, vertices: 0..0, extras: 0..0 }
    }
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
    /// Each level of each mesh, batch by batch.
    pub levels: Mirror<LevelDraw>,
    pub batches: Vec<Batch>,
    table_is_stale: bool,
    /// Of all meshes that hold a record.
    level_count: usize,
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
            extras: Mirror::storage("extras"),
            records: Mirror::storage("meshes"),
            levels: Mirror::storage("levels"),
            batches: Vec::new(),
            table_is_stale: false,
            level_count: 0,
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
        let prepared = Prepared::new(desc, deforms);
        self.geometry.check_room(device, prepared.words.len() + prepared.stride as usize)?;
        self.extras.check_room(device, prepared.extras.len())?;

        let vertices = self.geometry.insert(&prepared.words, prepared.stride);
        let extras = self.extras.insert(&prepared.extras, 1);
        let first_vertex = vertices.start / prepared.stride;
        let place = |(indices, error): &(Range<u32>, f32)| HostLevel {
            first_index: vertices.start + indices.start,
            index_count: indices.len() as u32,
            vertex_offset: first_vertex as i32,
            error: *error,
        };
        let levels = prepared.levels.iter().map(place).collect();
        let record = layout::Mesh {
            first_vertex,
            first_extra: extras.start,
            extra_influences: prepared.extra_influences,
            morph_targets: desc.morph_targets.len() as u32,
            solid: prepared.solid.into(),
            ..Zeroable::zeroed()
        };
        let key = BatchKey::of_copy(desc, &prepared);
        let mesh = Mesh::new(desc.name, prepared.shape, key, levels);
        Ok(self.insert(Mesh { vertices, extras, ..mesh }, record))
    }

    pub fn add_host(&mut self, device: &Device, desc: &HostMeshDesc<'_>) -> Result<MeshId> {
        let HostMeshDesc { name, streams, cutout, hook, .. } = *desc;
        let about = |error: Error| error.about("mesh", name);
        self.check_common(device, cutout, hook).map_err(about)?;
        let shape = desc.check(device).map_err(about)?;
        let (indices, levels) = desc.without_index_offset().map_err(about)?;
        let key = BatchKey::new(streams, indices, cutout, hook);
        Ok(self.insert(Mesh::new(name, shape, key, levels), Zeroable::zeroed()))
    }

    /// Returns whether the hook moves vertices.
    fn check_common(
        &self,
        device: &Device,
        cutout: Option<(TextureId, f32)>,
        hook: Option<HookId>,
    ) -> Result<bool> {
        require!(
            self.level_count + limits::LEVELS <= limits::MESH_LEVELS,
            LimitExceeded,
            "the meshes already have {} levels of detail; the limit is {}",
            self.level_count,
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
        self.level_count += mesh.levels.len();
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

    /// Counts a caster's part in with a `change` of 1, or out with -1.
    pub(super) fn count_part(&mut self, id: MeshId, kinds: Kinds, change: i32) {
        let Ok(Counted { value: mesh, .. }) = self.slots.get_mut(id) else { return };
        mesh.parts.count(kinds, change);
        if !self.table_is_stale {
            self.batches[mesh.batch].parts.count(kinds, change);
        }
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
            self.level_count -= mesh.levels.len();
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

    /// Sorts the meshes into batches, if any was added or removed.
    pub(super) fn update_table(&mut self) {
        if !std::mem::take(&mut self.table_is_stale) {
            return;
        }
        let mut meshes: Vec<&mut Mesh> =
            self.slots.values_mut().map(|mesh| &mut mesh.value).collect();
        meshes.sort_by_key(|mesh| mesh.key);
        let mut levels = Vec::new();
        self.batches.clear();
        for (index, meshes) in meshes.chunk_by_mut(|a, b| a.key == b.key).enumerate() {
            let (key, first_level) = (meshes[0].key, levels.len() as u32);
            let mut batch =
                Batch { key, first_level, levels: 0, solid_levels: 0, parts: ByKind::default() };
            for mesh in meshes {
                let record = self.records.at(mesh.record);
                (record.first_level, mesh.batch) = (levels.len() as u32, index);
                batch.levels += record.level_count;
                batch.solid_levels += record.solid * record.level_count;
                batch.parts.add(&mesh.parts);
                levels.extend(mesh.levels.iter().map(|level| LevelDraw {
                    index_count: level.index_count,
                    first_index: level.first_index,
                    vertex_offset: level.vertex_offset,
                    batch: index as u32,
                    first_of_batch: first_level,
                }));
            }
            self.batches.push(batch);
        }
        self.levels.resize(levels.len());
        self.levels.edit(0, levels.len()).copy_from_slice(&levels);
    }
}
