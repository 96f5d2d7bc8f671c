//! Lists of parts with the terms of their bounds, stored once however many casters have them.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::caster_desc::Part;
use super::census::Load;
use super::layout::{self, Rows, TERM_LAST, TERM_MORPH, Term};
use super::meshes::{Mesh, Meshes};
use super::poses::Pose;
use super::sizes::Bulk;
use crate::error::{Result, require};
use crate::gpu::{Device, Mirror, NONE};
use crate::handles::MeshId;
use crate::limits;
use crate::mesh::Extent;

/// The size in the bind pose above which a caster would lie over hundreds of pages.
const GIANT_METRES: f32 = 6.0;

#[derive(Debug)]
pub(super) struct Model {
    /// With `first_joint` and `first_weight` given exactly where the pose moves the part.
    key: Vec<Part>,
    pub parts: Range<u32>,
    pub terms: Range<u32>,
    pub load: Load,
    /// The flags that its meshes give its casters.
    pub flags: u32,
    pub bulk: Bulk,
    /// The triangles that no box holds but the caster's own, and that every page under it would draw.
    uncut_triangles: usize,
}

impl Model {
    /// Whether the pages would draw too much of it, too many times. `metre` is in world units.
    pub fn is_giant(&self, transform: &Rows, metre: f32) -> bool {
        self.uncut_triangles > limits::UNCLUSTERED_TRIANGLES
            && self.bulk.side(transform) > GIANT_METRES * metre
    }

    /// Of each part.
    pub fn meshes(&self) -> impl Iterator<Item = MeshId> {
        self.key.iter().map(|part| part.mesh)
    }
}

pub(crate) struct Models {
    known: HashMap<Vec<Part>, Arc<Model>>,
    pub parts: Mirror<layout::Part>,
    pub terms: Mirror<Term>,
}

impl Models {
    pub fn new() -> Self {
        let (parts, terms) = (Mirror::storage("parts"), Mirror::storage("terms"));
        Self { known: HashMap::new(), parts, terms }
    }

    /// The model of a caster. Give it back through [`release`](Self::release).
    pub(super) fn acquire(
        &mut self,
        device: &Device,
        meshes: &mut Meshes,
        parts: &[Part],
        pose: Option<&Pose>,
    ) -> Result<Arc<Model>> {
        let count = parts.len();
        require!(count != 0, InvalidInput, "the caster has no parts");
        require!(
            count <= limits::PARTS,
            LimitExceeded,
            "the caster has {count} parts; the limit is {}",
            limits::PARTS
        );
        let resolved = parts.iter().map(|&part| {
            let mesh = meshes.slots.value(part.mesh)?;
            resolve(part, mesh, pose).map_err(|error| error.about("mesh", &mesh.name))
        });
        let key = resolved.collect::<Result<Vec<_>>>()?;
        if let Some(model) = self.known.get(&key) {
            return Ok(model.clone());
        }

        let (mut records, mut terms, mut load) = (Vec::new(), Vec::new(), Load::default());
        let (mut bulk, mut flags, mut uncut_triangles) = (Bulk::NONE, 0, 0);
        for part in &key {
            let mesh = meshes.slots.value(part.mesh)?;
            let [first_joint, first_weight] =
                [part.first_joint, part.first_weight].map(|first| first.unwrap_or(NONE));
            records.push(layout::Part { mesh: mesh.record, first_joint, first_weight });
            add_terms(&mut terms, part, mesh);
            bulk.add(&mesh.shape);
            flags |= mesh.flags;
            load.clusters += u64::from(mesh.finest_clusters);
            load.triangles += u64::from(mesh.levels[0].index_count / 3);
            if !mesh.is_cut || part.first_joint.is_some() {
                uncut_triangles += mesh.levels[0].index_count as usize / 3;
            }
            require!(
                terms.len() <= limits::BOUNDS_TERMS,
                LimitExceeded,
                "the caster's parts use more than {} joints and morph targets in all; split it",
                limits::BOUNDS_TERMS
            );
        }
        self.parts.check_room(device, records.len())?;
        self.terms.check_room(device, terms.len())?;
        key.iter().for_each(|part| meshes.slots.count(part.mesh, 1));
        let (parts, terms) = (self.parts.insert(&records, 1), self.terms.insert(&terms, 1));
        let model =
            Arc::new(Model { key: key.clone(), parts, terms, load, flags, bulk, uncut_triangles });
        self.known.insert(key, model.clone());
        Ok(model)
    }

    pub(super) fn release(&mut self, meshes: &mut Meshes, model: Arc<Model>) {
        // The last caster's reference, and the table's own.
        if Arc::strong_count(&model) == 2 {
            self.known.remove(&model.key);
            self.parts.remove(model.parts.clone());
            self.terms.remove(model.terms.clone());
            model.key.iter().for_each(|part| meshes.slots.count(part.mesh, -1));
        }
    }
}

/// Fills in a part's defaults, and checks that the pose has all that it reads.
fn resolve(part: Part, mesh: &Mesh, pose: Option<&Pose>) -> Result<Part> {
    let (joints, weights) = pose.map_or((0, 0), |pose| (pose.joints.len(), pose.weights.len()));
    let (skin, targets) = (mesh.shape.joints.len(), mesh.shape.morphs.len());
    let first_joint = part.first_joint.or((skin != 0 && joints != 0).then_some(0));
    let first_weight = part.first_weight.or((weights != 0).then_some(0)).filter(|_| targets != 0);
    if let Some(first) = first_joint {
        let last = u64::from(first) + skin.saturating_sub(1) as u64;
        require!(
            last < joints as u64,
            InvalidInput,
            "{} uses joint {last}, but the caster's pose has {joints} joints",
            mesh.shape.last_joint_vertex.map_or("it".into(), |vertex| format!("vertex {vertex}"))
        );
    }
    if let Some(first) = first_weight {
        let last = u64::from(first) + targets as u64 - 1;
        require!(
            last < weights as u64,
            InvalidInput,
            "it uses morph weight {last}, but the caster's pose has {weights} morph weights"
        );
    }
    Ok(Part { mesh: part.mesh, first_joint, first_weight })
}

fn add_terms(terms: &mut Vec<Term>, part: &Part, mesh: &Mesh) {
    let term = |extent: &Extent, source, flags| {
        let (centre, extent) = (extent.centre().into(), extent.radius().into());
        Term { centre, source, extent, flags }
    };
    if let Some(first) = part.first_weight {
        let targets = mesh.shape.morphs.iter().zip(first..);
        terms.extend(targets.map(|(extent, weight)| term(extent, weight, TERM_MORPH)));
    }
    match part.first_joint {
        Some(first) if !mesh.shape.joints.is_empty() => {
            let used = mesh.shape.joints.iter().zip(first..).filter(|pair| !pair.0.is_empty());
            terms.extend(used.map(|(extent, joint)| term(extent, joint, 0)));
        }
        joint => terms.push(term(&mesh.shape.whole, joint.unwrap_or(NONE), 0)),
    }
    if let Some(last) = terms.last_mut() {
        last.flags = TERM_LAST;
    }
}
