//! The passes that visit every caster, once for all sources.

use super::layout::{CasterBox, Check, Detail, History, Outcome, VerdictCounts, Volume, Watch};
use super::viewpoint::{Viewpoint, narrow};
use crate::error::Result;
use crate::gpu::{Blanks, Buffer, Groups, KeptArray, Recorder, shader};
use crate::scene::Scene;
use crate::scene::layout::{KINDS, Rows};

pub(crate) struct Checks {
    pub volume: Buffer,
    pub sun_axes: Buffer,
    pub detail: Buffer,
    /// These four are by caster. Sources write the outcomes of those that ask anything of them.
    pub histories: KeptArray<History>,
    pub placements: Buffer,
    pub boxes: Buffer,
    pub outcomes: Buffer,
    /// For each kind and each group of casters: how many make a request, and where those start.
    shares: Buffer,
    pub(super) starts: Buffer,
}

impl Checks {
    pub fn new() -> Self {
        Self {
            volume: Buffer::uniforms("volume"),
            sun_axes: Buffer::uniforms("sun axes"),
            detail: Buffer::uniforms("detail"),
            histories: KeptArray::new(Buffer::storage("histories")),
            placements: Buffer::storage("placements"),
            boxes: Buffer::storage("boxes"),
            outcomes: Buffer::storage("outcomes"),
            shares: Buffer::storage("shares"),
            starts: Buffer::storage("starts"),
        }
    }

    pub fn record(
        &mut self,
        rec: &mut Recorder<'_>,
        scene: &Scene,
        viewpoint: &Viewpoint,
        blanks: &Blanks,
    ) -> Result<()> {
        let (device, slots) = (rec.device, scene.slots());
        let groups = Groups::count(slots);
        self.volume.reserve::<Volume>(device, 1)?;
        self.sun_axes.reserve::<Rows>(device, 1)?;
        self.detail.reserve::<Detail>(device, 1)?;
        self.placements.reserve::<Rows>(device, slots)?;
        self.boxes.reserve::<CasterBox>(device, slots)?;
        self.outcomes.reserve_after::<VerdictCounts, Outcome>(device, slots)?;
        self.shares.reserve::<[u32; KINDS]>(device, groups)?;
        self.starts.reserve_after::<[u32; KINDS], [u32; KINDS]>(device, groups)?;

        rec.pass("reset", |rec| {
            rec.update(&self.volume, &viewpoint.volume());
            rec.update(&self.sun_axes, &viewpoint.sun_axes());
            rec.update(&self.detail, &viewpoint.detail());
            rec.zero(self.outcomes.first::<VerdictCounts>(1));
        });
        self.watch(rec, scene, blanks)?;
        let methods = viewpoint.methods;
        let check = Check {
            host_joints: scene.host_joints.array,
            origin: narrow(viewpoint.frustum.origin),
            caster_slots: slots,
            small_method: methods.small.code(),
            still_method: methods.still.code(),
            large_character_method: methods.large_character.code(),
            large_loose_method: methods.large_loose.code(),
            large_caster: viewpoint.units(viewpoint.settings.large_caster),
            view_layers: if viewpoint.casts() { viewpoint.settings.layers } else { 0 },
            sun_layers: viewpoint.frame.sun_layers,
        };
        let bindings = [
            self.sun_axes.uniform(),
            scene.records.input(),
            scene.models.terms.input(),
            self.histories.input(),
            scene.poses.joints.input(),
            scene.host_joints.input(blanks),
            scene.poses.weights.input(),
            self.placements.output(),
            self.boxes.output(),
            self.shares.output(),
            self.outcomes.output(),
        ];
        let casters = Groups::each(slots);
        rec.dispatch("check", shader!("view/check.comp"), &bindings, &check, casters)?;
        let bindings = [self.shares.input(), self.starts.output()];
        let kinds = Groups::Direct([KINDS as u32, 1]);
        rec.dispatch("count", shader!("view/scan.comp"), &bindings, &groups, kinds)
    }

    /// Finds which casters have moved or changed since the view last saw them.
    fn watch(&mut self, rec: &mut Recorder<'_>, scene: &Scene, blanks: &Blanks) -> Result<()> {
        let (host_transforms, caster_slots) = (scene.host_transforms.array, scene.slots());
        self.histories.rewrite(rec, caster_slots, |rec, histories, known_slots| {
            let bindings = [
                scene.records.input(),
                scene.models.parts.input(),
                scene.meshes.records.input(),
                scene.transforms.input(),
                scene.host_transforms.input(blanks),
                histories,
            ];
            let watch = Watch { host_transforms, caster_slots, known_slots };
            let casters = Groups::each(caster_slots);
            rec.dispatch("watch", shader!("view/watch.comp"), &bindings, &watch, casters)
        })
    }
}
