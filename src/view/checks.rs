//! The passes that visit every caster, once for all sources.

use super::layout::{CasterBox, Check, Detail, Outcome, VerdictCounts, Volume};
use super::viewpoint::{Viewpoint, narrow};
use crate::error::Result;
use crate::gpu::{Blanks, Buffer, Groups, Recorder, shader};
use crate::scene::Scene;
use crate::scene::layout::{KINDS, Rows};

pub(crate) struct Checks {
    pub volume: Buffer,
    pub sun_axes: Buffer,
    pub detail: Buffer,
    /// These three are by caster. Sources write the outcomes of those that ask anything of them.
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
        let [small_method, large_method] = viewpoint.methods.map(|method| method.code());
        let check = Check {
            host_transforms: scene.host_transforms.array,
            host_joints: scene.host_joints.array,
            origin: narrow(viewpoint.frustum.origin),
            caster_slots: slots,
            small_method,
            large_method,
            large_caster: viewpoint.units(viewpoint.settings.large_caster),
            casts: viewpoint.casts().into(),
        };
        let bindings = [
            self.sun_axes.uniform(),
            scene.records.input(),
            scene.models.terms.input(),
            scene.transforms.input(),
            scene.host_transforms.input(blanks),
            scene.poses.joints.input(),
            scene.host_joints.input(blanks),
            scene.poses.weights.input(),
            self.placements.output(),
            self.boxes.output(),
            self.shares.output(),
            self.outcomes.output(),
        ];
        let casters = Groups::Direct([groups, 1]);
        rec.dispatch("check", shader!("view/check.comp"), &bindings, &check, casters)?;
        let bindings = [self.shares.input(), self.starts.output()];
        let kinds = Groups::Direct([KINDS as u32, 1]);
        rec.dispatch("count", shader!("view/scan.comp"), &bindings, &groups, kinds)
    }
}
