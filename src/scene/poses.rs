//! Joint palettes and morph weights.

use std::ops::Range;

use super::layout::{HOST_BIT, Rows};
use super::sizes::Motion;
use crate::error::{Error, Result, require};
use crate::geometry::{IDENTITY, Matrix, OUT_OF_RANGE, affine_fault, affine_rows, in_range};
use crate::gpu::{Device, Mirror};
use crate::handles::{Counted, PoseId, Slots};
use crate::limits;

#[derive(Debug, Clone, Default)]
pub(super) struct Pose {
    /// In [`Poses::joints`], or with [`HOST_BIT`] in the host's buffer.
    pub joints: Range<u32>,
    pub weights: Range<u32>,
}

pub(crate) struct Poses {
    pub(super) slots: Slots<PoseId, Counted<Pose>>,
    pub joints: Mirror<Rows>,
    pub weights: Mirror<f32>,
    pub(super) motion: Motion,
    /// A view that is already computed may still draw these, so their ranges stay until the next frame.
    removed: Vec<Pose>,
}

impl Poses {
    pub fn new() -> Self {
        let (joints, weights) = (Mirror::storage("joints"), Mirror::storage("weights"));
        Self {
            slots: Slots::default(),
            joints,
            weights,
            motion: Motion::default(),
            removed: Vec::new(),
        }
    }

    /// With `host_first`, the joints are in the host's buffer from that matrix on.
    pub fn add(
        &mut self,
        device: &Device,
        host_first: Option<u32>,
        joints: u32,
        weights: u32,
    ) -> Result<PoseId> {
        for (count, what, limit) in
            [(joints, "joints", limits::JOINTS), (weights, "morph weights", limits::MORPH_WEIGHTS)]
        {
            require!(
                count as usize <= limit,
                LimitExceeded,
                "the pose has {count} {what}; the limit is {limit}"
            );
        }
        self.weights.check_room(device, weights as usize)?;
        let joints = match host_first {
            Some(first) => {
                require!(
                    first < HOST_BIT - 1 - joints,
                    LimitExceeded,
                    "the pose starts at joint {first}; it must end before 2^31"
                );
                HOST_BIT + first..HOST_BIT + first + joints
            }
            None => {
                self.joints.check_room(device, joints as usize)?;
                self.joints.insert(&vec![affine_rows(&IDENTITY); joints as usize], 1)
            }
        };
        let weights = self.weights.insert(&vec![0.0; weights as usize], 1);
        Ok(self.slots.insert_unused(Pose { joints, weights }))
    }

    pub fn remove(&mut self, id: PoseId) -> Result<()> {
        self.slots.remove_unused(id, "casters").map(|pose| self.removed.push(pose))
    }

    /// Frees the ranges of the poses that were removed before this frame.
    pub fn begin_frame(&mut self) {
        for Pose { joints, weights } in self.removed.drain(..) {
            if joints.start < HOST_BIT {
                self.joints.remove(joints);
            }
            self.weights.remove(weights);
        }
    }

    /// Sets several poses from their matrices, end to end. Sets none if any is wrong.
    pub fn set_joints(&mut self, ids: &[PoseId], mut matrices: &[Matrix]) -> Result<()> {
        let mut joints = 0;
        for &id in ids {
            let range = &self.slots.value(id)?.joints;
            require!(
                range.start < HOST_BIT,
                InvalidState,
                "this pose's joints are in the host's buffer; write them there"
            );
            joints += range.len();
        }
        let given = matrices.len();
        require!(given == joints, InvalidInput, "{given} matrices were given for {joints} joints");
        let faults = matrices.iter().map(affine_fault).enumerate();
        if let Some((joint, fault)) = faults.filter_map(|(at, fault)| Some((at, fault?))).next() {
            return Err(Error::InvalidInput(format!("the matrix of joint {joint} {fault}")));
        }
        for &id in ids {
            let range = &self.slots.value(id)?.joints;
            let (own, rest) = matrices.split_at(range.len());
            for (rows, matrix) in self.joints.edit(range.start, own.len()).iter_mut().zip(own) {
                *rows = affine_rows(matrix);
                self.motion.note_joint(rows);
            }
            matrices = rest;
        }
        Ok(())
    }

    pub fn set_weights(&mut self, id: PoseId, weights: &[f32]) -> Result<()> {
        let range = &self.slots.value(id)?.weights;
        let (given, count) = (weights.len(), range.len());
        require!(given == count, InvalidInput, "{given} morph weights were given for {count}");
        require!(in_range(weights), InvalidInput, "the list of morph weights {OUT_OF_RANGE}");
        self.weights.edit(range.start, count).copy_from_slice(weights);
        self.motion.note_weights(weights);
        Ok(())
    }
}
