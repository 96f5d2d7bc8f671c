//! What became of every lamp, and of every caster under one.

use bytemuck::{Pod, pod_read_unaligned};
use glam::{BVec3, Vec3};

use super::inputs::Inputs;
use super::layout::{
    AntumbraLamp, AntumbraSubject, CODED_REASONS, CODED_VERDICTS, Head, Outcome, Request,
    VerdictCounts,
};
use crate::gpu::Slice;
use crate::handles::{Id, LightId};
use crate::scene::caster_desc::Method;
use crate::stats::{CasterReport, LightReport, Verdict};

pub(crate) struct LampInspection {
    origin: Vec3,
    /// Of the handle in each slot at the time.
    generations: Vec<u32>,
    caster_slots: usize,
    tile_budget: usize,
    lamps: Vec<AntumbraLamp>,
    subjects: Vec<AntumbraSubject>,
    /// In the casters' order.
    tiles: Vec<(Request, Outcome)>,
}

impl LampInspection {
    /// Also returns what to read back.
    pub(super) fn new(Inputs { scene, viewpoint, lamps, .. }: Inputs<'_>) -> (Self, [Slice; 4]) {
        let budget = viewpoint.lamps.tiles as usize;
        let [requests, verdicts, outcomes] = [
            size_of::<Head>() + budget * size_of::<Request>(),
            size_of::<VerdictCounts>(),
            budget * size_of::<Outcome>(),
        ];
        let slices = [
            lamps.lamps.first::<AntumbraLamp>(viewpoint.lamps.slots),
            lamps.subjects.first::<AntumbraSubject>(scene.slots()),
            lamps.requests.part(0, requests as u64),
            lamps.outcomes.part(verdicts as u64, outcomes as u64),
        ];
        let inspection = Self {
            origin: viewpoint.frustum.origin.as_vec3(),
            generations: scene.lights.slots.generations(),
            caster_slots: scene.slots() as usize,
            tile_budget: budget,
            lamps: Vec::new(),
            subjects: Vec::new(),
            tiles: Vec::new(),
        };
        (inspection, slices)
    }

    /// Takes the slices that [`new`](Self::new) named, end to end.
    pub(super) fn fill(&mut self, mut bytes: &[u8]) {
        self.lamps = take(&mut bytes, self.generations.len());
        self.subjects = take(&mut bytes, self.caster_slots);
        let count = take::<Head>(&mut bytes, 1).first().map_or(0, |head| head[3] as usize);
        let requests = take::<Request>(&mut bytes, self.tile_budget).into_iter();
        self.tiles = requests.zip(take(&mut bytes, self.tile_budget)).take(count).collect();
    }

    fn lamp(&self, light: LightId) -> Option<&AntumbraLamp> {
        let index = light.key().index as usize;
        self.lamps.get(index).filter(|_| self.generations[index] == light.key().generation)
    }

    pub fn report(&self, light: LightId) -> Option<LightReport> {
        let &AntumbraLamp { verdict, pages, pages_drawn, .. } = self.lamp(light)?;
        let count = |verdict: Verdict| {
            let own = self.tiles.iter().filter(|tile| tile.0.light == light.key().index);
            own.filter(|tile| tile.1.verdict == verdict as u32).count() as u32
        };
        let [drawn, coarsened, dropped] =
            [Verdict::Drawn, Verdict::Coarsened, Verdict::Dropped].map(count);
        let verdict = match coarsened + dropped {
            0 => *CODED_VERDICTS.get(verdict as usize)?,
            _ => Verdict::Coarsened,
        };
        Some(LightReport { verdict, tiles: drawn + coarsened, dropped, pages, pages_drawn })
    }

    pub fn report_under(&self, caster: u32, light: LightId) -> Option<CasterReport> {
        let (lamp, subject) = (self.lamp(light)?, self.subjects.get(caster as usize)?);
        let from_caster = &self.tiles[self.tiles.partition_point(|tile| tile.0.caster < caster)..];
        let own = from_caster.iter().take_while(|tile| tile.0.caster == caster);
        // A tile that was dropped says more than one that was out of view.
        let size = |tile: &Outcome| {
            ((tile.size & 0xffff) * (tile.size >> 16), tile.verdict == Verdict::Dropped as u32)
        };
        let own = own.filter(|tile| tile.0.light == light.key().index).map(|tile| tile.1);
        let tile = own.max_by_key(size);

        let origin = Vec3::from(subject.rows.map(|row| row[3]));
        let [low, high] = [subject.low, subject.high].map(|corner| origin + Vec3::from(corner));
        let method = Method::from_code(subject.method)?;
        let coded = |verdict: u32| CODED_VERDICTS.get(verdict as usize).copied();
        let verdict = match (coded(subject.verdict)?, coded(lamp.verdict)?) {
            (Verdict::Drawn, _) if subject.layers & lamp.layers == 0 => Verdict::Off,
            (Verdict::Drawn, Verdict::Drawn | Verdict::Coarsened) if !lamp.may_light(low, high) => {
                Verdict::BeyondReach
            }
            (Verdict::Drawn, Verdict::Drawn | Verdict::Coarsened) if method == Method::Tile => {
                tile.map_or(Some(self.unlisted(caster)), |tile| coded(tile.verdict))?
            }
            (Verdict::Drawn, of_lamp) => of_lamp,
            (own, _) => own,
        };
        let corner = |corner: usize| {
            let is_high = BVec3::from([1, 2, 4].map(|bit| corner & bit != 0));
            (self.origin + Vec3::select(is_high, high, low)).into()
        };
        Some(CasterReport {
            verdict,
            method,
            reason: *CODED_REASONS.get(subject.reason as usize)?,
            corners: std::array::from_fn(corner),
            tile: tile.and_then(|tile| tile.tile()),
            texel_size: tile.map_or(0.0, |tile| tile.texel),
            level: tile.map_or(0, |tile| tile.level),
        })
    }

    /// Why a caster in a lamp's reach has no request. A full list loses the last casters' first.
    fn unlisted(&self, caster: u32) -> Verdict {
        let is_last = self.tiles.last().is_some_and(|last| last.0.caster <= caster);
        let is_full = self.tiles.len() == self.tile_budget;
        if is_full && is_last { Verdict::Dropped } else { Verdict::OutOfView }
    }
}

impl AntumbraLamp {
    /// As `may_light` in `shaders/view/lamps/types.glsl`, for a box in relative space.
    fn may_light(&self, low: Vec3, high: Vec3) -> bool {
        let position = Vec3::from(self.position);
        let centre = low.midpoint(high) - position;
        let sine = 0.5 * low.distance(high) / centre.length();
        let off_axis = || centre.angle_between(self.direction.into()) - sine.asin();
        position.clamp(low, high).distance(position) <= self.range
            && (sine >= 1.0 || off_axis() <= self.half_angle + 2e-3)
    }
}

fn take<T: Pod>(bytes: &mut &[u8], count: usize) -> Vec<T> {
    let own = bytes.split_off(..count * size_of::<T>()).unwrap_or_default();
    own.chunks_exact(size_of::<T>()).map(pod_read_unaligned).collect()
}
