//! The casters and all that they are made of, as the CPU keeps them for the GPU.

pub(crate) mod caster_desc;
pub(crate) mod hooks;
pub(crate) mod host;
pub(crate) mod mesh_desc;
pub(crate) mod meshes;
mod models;
mod poses;
mod simplify;
mod solid;
pub(crate) mod textures;
mod trial_poses;
mod weld;

use std::sync::Arc;

use ash::vk;
use bytemuck::Zeroable;

use self::caster_desc::{CasterDesc, Method, Plane};
use self::host::{HostArray, HostMatrices};
use self::meshes::Meshes;
use self::models::{Model, Models};
use self::poses::Poses;
use self::textures::Texture;
use self::weld::Extent;
use crate::error::{Error, Result, require};
use crate::geometry::{Matrix, affine_fault, affine_rows};
use crate::gpu::{Binding, Device, Mirror, Upload};
use crate::handles::{CasterId, PoseId, Slots};
use crate::layout::{self, CASTER_FIXED_BOUNDS, CASTER_SELF_SHADOW, HOST_BIT, NONE, Rows};
use crate::limits;
use crate::settings::within;

pub(crate) struct Caster {
    model: Arc<Model>,
    pose: Option<PoseId>,
}

/// Sums over all casters, so that no frame has to visit them.
#[derive(Debug, Default)]
pub(crate) struct Totals {
    /// Casters by the code of their method.
    methods: [i64; 7],
    pub self_shadows: i64,
    pub parts: i64,
    pub triangles: i64,
}

impl Totals {
    pub fn any(&self, method: Method) -> bool {
        self.methods[method.code() as usize] != 0
    }

    fn count(&mut self, record: &layout::Caster, model: &Model, change: i64) {
        self.methods[record.method as usize] += change;
        self.self_shadows += change * i64::from(record.flags & CASTER_SELF_SHADOW != 0);
        self.parts += change * i64::from(record.part_count);
        self.triangles += change * model.triangles as i64;
    }
}

pub(crate) struct Store {
    pub meshes: Meshes,
    pub poses: Poses,
    pub models: Models,
    pub casters: Slots<CasterId, Caster>,
    /// These two are indexed as `casters` is.
    pub records: Mirror<layout::Caster>,
    pub transforms: Mirror<Rows>,
    pub host_transforms: Option<HostArray>,
    pub host_joints: Option<HostArray>,
    pub totals: Totals,
    up: [f32; 3],
}

impl Store {
    pub fn new(up: [f32; 3]) -> Self {
        Self {
            meshes: Meshes::new(),
            poses: Poses::new(),
            models: Models::new(),
            casters: Slots::default(),
            records: Mirror::storage("casters"),
            transforms: Mirror::storage("transforms"),
            host_transforms: None,
            host_joints: None,
            totals: Totals::default(),
            up,
        }
    }

    pub fn add(&mut self, device: &Device, desc: &CasterDesc<'_>) -> Result<CasterId> {
        let count = self.casters.len();
        require!(count < limits::CASTERS, LimitExceeded, "there are already {count} casters");
        let (caster, record) = self.acquire(device, desc)?;
        let id = self.casters.insert(caster);
        self.follow_slots();
        self.write(id, record, &desc.transform);
        Ok(id)
    }

    pub fn replace(&mut self, device: &Device, id: CasterId, desc: &CasterDesc<'_>) -> Result<()> {
        self.casters.get(id)?;
        let (caster, record) = self.acquire(device, desc)?;
        let old = std::mem::replace(self.casters.get_mut(id)?, caster);
        self.release(id, old);
        self.write(id, record, &desc.transform);
        Ok(())
    }

    pub fn remove(&mut self, id: CasterId) -> Result<()> {
        let caster = self.casters.remove(id)?;
        self.release(id, caster);
        self.follow_slots();
        Ok(())
    }

    fn follow_slots(&mut self) {
        self.records.resize(self.casters.end());
        self.transforms.resize(self.casters.end());
    }

    fn write(&mut self, id: CasterId, record: layout::Caster, transform: &Matrix) {
        *self.records.at(id.shader_id()) = record;
        *self.transforms.at(id.shader_id()) = affine_rows(transform);
    }

    /// Checks a caster and, only if all is well, counts it as a user of its model and its pose.
    fn acquire(
        &mut self,
        device: &Device,
        desc: &CasterDesc<'_>,
    ) -> Result<(Caster, layout::Caster)> {
        let mut record = self.describe(desc)?;
        let pose = desc.pose.map(|pose| self.poses.slots.value(pose)).transpose()?;
        let model = self.models.acquire(device, &mut self.meshes, &desc.parts, pose)?;
        (record.first_part, record.part_count) = (model.parts.start, model.parts.len() as u32);
        (record.first_term, record.term_count) = (model.terms.start, model.terms.len() as u32);
        let pose = pose.cloned().unwrap_or_default();
        record.first_joint = if pose.joints.is_empty() { NONE } else { pose.joints.start };
        (record.joint_count, record.first_weight) = (pose.joints.len() as u32, pose.weights.start);
        desc.pose.inspect(|&pose| self.poses.slots.count(pose, 1));
        self.totals.count(&record, &model, 1);
        Ok((Caster { model, pose: desc.pose }, record))
    }

    /// A caster's record, but for its model and its pose.
    fn describe(&self, desc: &CasterDesc<'_>) -> Result<layout::Caster> {
        check_transform(&desc.transform)?;
        within("the caster's priority", desc.priority, 1e-3, 1e3)?;
        within("the caster's reach", desc.reach.unwrap_or(0.0), 0.0, limits::COORDINATE)?;
        within("the caster's host transform", desc.host_transform.unwrap_or(0), 0, HOST_BIT)?;
        let mut record = layout::Caster {
            transform: desc.host_transform.unwrap_or(NONE),
            flags: if desc.self_shadow { CASTER_SELF_SHADOW } else { 0 },
            method: desc.method.code(),
            priority: desc.priority,
            reach: desc.reach.unwrap_or(-1.0),
            ..Zeroable::zeroed()
        };
        desc.plane.unwrap_or(Plane::new([0.0; 3], self.up)).store(&mut record)?;
        if let Some(bounds) = desc.bounds {
            bounds.check("the caster's bounds")?;
            let extent = Extent::from(bounds);
            (record.centre, record.extent) = (extent.centre().into(), extent.radius().into());
            record.flags |= CASTER_FIXED_BOUNDS;
        }
        for part in desc.parts.iter().filter(|_| desc.bounds.is_none()) {
            let mesh = self.meshes.slots.value(part.mesh)?;
            require!(
                !self.meshes.deforms(mesh.key.hook)?,
                InvalidInput,
                "a hook moves the vertices of mesh {:?}, so its caster needs fixed bounds",
                mesh.name
            );
        }
        Ok(record)
    }

    fn release(&mut self, id: CasterId, caster: Caster) {
        let record = std::mem::replace(self.records.at(id.shader_id()), Zeroable::zeroed());
        self.totals.count(&record, &caster.model, -1);
        caster.pose.inspect(|&pose| self.poses.slots.count(pose, -1));
        self.models.release(&mut self.meshes, caster.model);
    }

    /// Sets none if any is wrong.
    pub fn set_transforms(&mut self, ids: &[CasterId], transforms: &[Matrix]) -> Result<()> {
        let (casters, given) = (ids.len(), transforms.len());
        require!(casters == given, InvalidInput, "{given} transforms for {casters} casters");
        for (&id, transform) in ids.iter().zip(transforms) {
            self.casters.get(id)?;
            check_transform(transform)?;
            require!(
                self.records.values()[id.shader_id() as usize].transform == NONE,
                InvalidState,
                "this caster's transform is in the host's buffer; write it there"
            );
        }
        for (id, transform) in ids.iter().zip(transforms) {
            *self.transforms.at(id.shader_id()) = affine_rows(transform);
        }
        Ok(())
    }

    fn edit(
        &mut self,
        id: CasterId,
        change: impl FnOnce(&mut layout::Caster) -> Result<()>,
    ) -> Result<()> {
        let model = &self.casters.get(id)?.model;
        let old = self.records.values()[id.shader_id() as usize];
        let mut new = old;
        change(&mut new)?;
        if new != old {
            self.totals.count(&old, model, -1);
            self.totals.count(&new, model, 1);
            *self.records.at(id.shader_id()) = new;
        }
        Ok(())
    }

    pub fn set_method(&mut self, id: CasterId, method: Method) -> Result<()> {
        self.edit(id, |record| {
            record.method = method.code();
            Ok(())
        })
    }

    pub fn set_self_shadow(&mut self, id: CasterId, enabled: bool) -> Result<()> {
        self.edit(id, |record| {
            record.flags &= !CASTER_SELF_SHADOW;
            record.flags |= if enabled { CASTER_SELF_SHADOW } else { 0 };
            Ok(())
        })
    }

    pub fn set_plane(&mut self, id: CasterId, plane: Plane) -> Result<()> {
        self.edit(id, |record| plane.store(record))
    }

    pub fn locate(device: &Device, matrices: Option<HostMatrices>) -> Result<Option<HostArray>> {
        matrices.map(|matrices| matrices.locate(device)).transpose()
    }

    /// Without the host's buffer, one of the library's fills the binding and is never read there.
    pub fn host_binding(&self, array: Option<HostArray>) -> Binding {
        let range: vk::DescriptorBufferInfo = self.transforms.buffer.range();
        Binding::Read(array.map_or(range, |array| array.0))
    }

    pub fn uploads(&mut self) -> Vec<&mut dyn Upload> {
        self.meshes.update_table();
        let Self { meshes, poses, models, .. } = self;
        let mut uploads: Vec<&mut dyn Upload> = vec![
            &mut meshes.geometry,
            &mut meshes.extras,
            &mut meshes.records,
            &mut meshes.templates,
            &mut poses.joints,
            &mut poses.weights,
            &mut models.parts,
            &mut models.terms,
            &mut self.records,
            &mut self.transforms,
        ];
        for texture in meshes.textures.values_mut() {
            if let Texture::Library(texels, _) = &mut texture.value {
                uploads.push(texels.as_mut());
            }
        }
        uploads
    }
}

fn check_transform(transform: &Matrix) -> Result<()> {
    let fault = affine_fault(transform);
    fault
        .map_or(Ok(()), |fault| Err(Error::InvalidInput(format!("the caster's transform {fault}"))))
}
