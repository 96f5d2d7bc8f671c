//! The lamps and further suns, as the CPU keeps them for the GPU.

use bytemuck::Zeroable;

use super::layout::{Light, LightNode};
use super::light_desc::LightDesc;
use super::light_tree;
use crate::error::{Result, require};
use crate::gpu::{Mirror, Upload};
use crate::handles::{Id, LightId, Slots};
use crate::limits;

pub(crate) struct Lights {
    pub slots: Slots<LightId, ()>,
    /// Indexed as `slots` is.
    pub records: Mirror<Light>,
    /// These three follow the records at each upload.
    pub tree: Mirror<LightNode>,
    /// No point is in the range of more lights.
    pub crowding: u32,
    pub has_suns: bool,
    is_tree_stale: bool,
    last_revision: u32,
}

impl Lights {
    pub fn new() -> Self {
        Self {
            slots: Slots::default(),
            records: Mirror::storage("lights"),
            tree: Mirror::storage("light tree"),
            crowding: 0,
            has_suns: false,
            is_tree_stale: false,
            last_revision: 0,
        }
    }

    pub fn count(&self) -> u32 {
        self.slots.len() as u32
    }

    /// One past the highest index.
    pub fn end(&self) -> u32 {
        self.slots.end() as u32
    }

    pub fn is_soft(&self, id: LightId) -> Result<bool> {
        self.slots.get(id)?;
        Ok(self.records.values()[id.key().index as usize].spread != 0.0)
    }

    pub fn add(&mut self, desc: &LightDesc<'_>) -> Result<LightId> {
        let count = self.slots.len();
        require!(count < limits::LIGHTS, LimitExceeded, "there are already {count} lights");
        let record = desc.record()?;
        let id = self.slots.insert(());
        self.records.resize(self.slots.end());
        self.write(id, record);
        Ok(id)
    }

    pub fn replace(&mut self, id: LightId, desc: &LightDesc<'_>) -> Result<()> {
        self.slots.get(id)?;
        self.write(id, desc.record()?);
        Ok(())
    }

    pub fn remove(&mut self, id: LightId) -> Result<()> {
        self.slots.remove(id)?;
        *self.records.at(id.key().index) = Zeroable::zeroed();
        self.records.resize(self.slots.end());
        self.is_tree_stale = true;
        Ok(())
    }

    fn write(&mut self, id: LightId, mut record: Light) {
        let old = self.records.values()[id.key().index as usize];
        (record.id, record.revision) = (id.shader_id(), old.revision);
        // A lamp's pages lie along the world's axes, so a spot that only turns keeps them.
        let sight = |it: &Light| {
            (it.id, it.position, it.range, it.layers, (it.parallel != 0).then_some(it.direction))
        };
        if sight(&old) != sight(&record) {
            self.last_revision = self.last_revision.wrapping_add(1).max(1);
            (record.revision, self.is_tree_stale) = (self.last_revision, true);
        }
        if record != old {
            *self.records.at(id.key().index) = record;
        }
    }

    pub fn uploads(&mut self) -> [&mut dyn Upload; 2] {
        if std::mem::take(&mut self.is_tree_stale) {
            let nodes = light_tree::build(self.records.values());
            self.crowding = light_tree::crowding(&nodes);
            self.has_suns = self.records.values().iter().any(|light| light.parallel != 0);
            self.tree.resize(nodes.len());
            self.tree.edit(0, nodes.len()).copy_from_slice(&nodes);
        }
        [&mut self.records, &mut self.tree]
    }
}
