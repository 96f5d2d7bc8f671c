//! Gives each leaf its kept page if nothing in that has changed, or else a slot to draw a new one in.

use super::layout::{LampResident, MAX_LAMP_CHANGES};
use super::shared::{Shared, storage};
use crate::error::Result;
use crate::gpu::{Buffer, Groups, KeptArray, Recorder, shader};
use crate::view::Inputs;

/// The number of changes, and a box's centre and radius, as shaders align them.
type Head = [u32; 4];
type Change = [[f32; 4]; 2];

pub(super) struct Keeper {
    /// By caster.
    residents: KeptArray<LampResident>,
    changes: Buffer,
    spares: Buffer,
}

impl Keeper {
    pub fn new() -> Self {
        let [residents, changes, spares] = ["residents", "changes", "spares"].map(storage);
        Self { residents: KeptArray::new(residents), changes, spares }
    }

    /// Leaves the pages that are new in their slots as due.
    pub fn record(
        &mut self,
        rec: &mut Recorder<'_>,
        Inputs { scene, checks, lamps, .. }: Inputs<'_>,
        shared: &Shared,
    ) -> Result<()> {
        let Self { residents, changes, spares } = self;
        let Shared { slots, plan, nodes, pages, .. } = shared;
        changes.reserve_after::<Head, Change>(rec.device, MAX_LAMP_CHANGES)?;
        spares.reserve::<u32>(rec.device, slots.pages())?;
        rec.zero(changes.first::<Head>(1));
        residents.rewrite(rec, scene.slots(), |rec, residents, known_slots| {
            let own =
                [checks.histories.input(), lamps.subjects.input(), residents, changes.output()];
            let pass = ("track", shader!("sources/lamp_pages/track.comp"));
            shared.dispatch(
                rec,
                pass,
                &own,
                &known_slots,
                Groups::each(known_slots.max(scene.slots())),
            )
        })?;

        let (lamps, [nodes, pages, plan]) =
            (lamps.lamps.input(), [nodes, pages, plan].map(Buffer::output));
        let own = [changes.input(), lamps, nodes, pages, spares.output(), plan];
        let pass = ("recall", shader!("sources/lamp_pages/recall.comp"));
        shared.dispatch(rec, pass, &own, &(), Groups::each(slots.count()))?;

        let pass = ("allocate", shader!("sources/lamp_pages/allocate.comp"));
        shared.dispatch(
            rec,
            pass,
            &[spares.input(), lamps, nodes, pages, plan],
            &(),
            shared.each_node(),
        )
    }
}
