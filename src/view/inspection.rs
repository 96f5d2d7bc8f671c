//! What is read back of a view: its counts, and on request what became of every caster.

use ash::vk;
use bytemuck::{Pod, pod_read_unaligned};
use glam::{BVec3, Mat3, Vec3};

use super::inputs::Inputs;
use super::lamp_inspection::LampInspection;
use super::layout::{CODED_REASONS, CODED_VERDICTS, CasterBox, Outcome, VerdictCounts};
use crate::gpu::Slice;
use crate::scene::caster_desc::Method;
use crate::scene::layout::{KINDS, Rows};
use crate::stats::{CasterReport, Verdict};

impl Outcome {
    pub(super) fn tile(&self) -> Option<vk::Rect2D> {
        let [[x, y], [width, height]] =
            [self.corner, self.size].map(|pair| [pair & 0xffff, pair >> 16]);
        let offset = vk::Offset2D { x: x as i32, y: y as i32 };
        (self.size != 0).then_some(vk::Rect2D { offset, extent: vk::Extent2D { width, height } })
    }
}

/// Every caster's state in one frame.
pub(crate) struct Inspection {
    origin: Vec3,
    world_from_light: Mat3,
    /// Of the handle in each slot at the time.
    generations: Vec<u32>,
    /// The placements, the boxes and the outcomes.
    bytes: Vec<u8>,
    /// None if the scene had no lights.
    pub lamps: Option<LampInspection>,
}

impl Inspection {
    /// Also returns what to read back.
    pub fn new(inputs @ Inputs { scene, viewpoint, checks, .. }: Inputs<'_>) -> (Self, Vec<Slice>) {
        let (lamps, of_lamps) =
            (viewpoint.lamps.slots != 0).then(|| LampInspection::new(inputs)).unzip();
        let slots = scene.slots();
        let outcomes = u64::from(slots) * size_of::<Outcome>() as u64;
        let slices = [
            checks.placements.first::<Rows>(slots),
            checks.boxes.first::<CasterBox>(slots),
            checks.outcomes.part(size_of::<VerdictCounts>() as u64, outcomes),
        ];
        let inspection = Self {
            origin: viewpoint.frustum.origin.as_vec3(),
            world_from_light: viewpoint.light_from_world.transpose().as_mat3(),
            generations: scene.casters.generations(),
            bytes: Vec::new(),
            lamps,
        };
        (inspection, slices.into_iter().chain(of_lamps.into_iter().flatten()).collect())
    }

    /// Takes the slices that [`new`](Self::new) named, end to end, once the frame is complete.
    pub fn fill(&mut self, bytes: &[u8]) {
        let each = size_of::<Rows>() + size_of::<CasterBox>() + size_of::<Outcome>();
        let (own, rest) = bytes.split_at(self.generations.len() * each);
        self.bytes = own.to_vec();
        self.lamps.iter_mut().for_each(|lamps| lamps.fill(rest));
    }

    /// Whether the frame had this caster.
    pub fn had(&self, slot: usize, generation: u32) -> bool {
        self.generations.get(slot) == Some(&generation)
    }

    pub fn report(&self, slot: usize, generation: u32) -> Option<CasterReport> {
        self.had(slot, generation).then_some(())?;
        let mut bytes = self.bytes.as_slice();
        let placement: Rows = self.element(&mut bytes, slot)?;
        let bounds: CasterBox = self.element(&mut bytes, slot)?;
        let outcome: Outcome = self.element(&mut bytes, slot)?;

        let verdict = *CODED_VERDICTS.get(outcome.verdict as usize)?;
        let origin = Vec3::from(placement.map(|row| row[3]));
        let low = Vec3::from(bounds.low).with_z(outcome.far_plane);
        let corner = |corner: usize| {
            let high = BVec3::from([1, 2, 4].map(|bit| corner & bit != 0));
            let offset = self.world_from_light * Vec3::select(high, bounds.high.into(), low);
            (self.origin + (origin + offset)).into()
        };
        let corners = match verdict {
            Verdict::Invalid | Verdict::Off => [self.origin.into(); 8],
            _ => std::array::from_fn(corner),
        };
        Some(CasterReport {
            verdict,
            method: Method::from_code(outcome.method)?,
            reason: *CODED_REASONS.get(usize::from((bounds.flags >> KINDS) as u8))?,
            corners,
            tile: outcome.tile(),
            texel_size: outcome.texel,
            level: outcome.level,
        })
    }

    /// Takes an array by caster from the start of `bytes`, and returns one of its elements.
    fn element<T: Pod>(&self, bytes: &mut &[u8], slot: usize) -> Option<T> {
        let array = bytes.split_off(..self.generations.len() * size_of::<T>())?;
        array.chunks_exact(size_of::<T>()).nth(slot).map(pod_read_unaligned)
    }
}
