//! The GPU passes. Each lists what it binds in the order in which its shader declares it.

pub(crate) mod bin;
pub(crate) mod caster_draws;
pub(crate) mod draws;
pub(crate) mod fit;
pub(crate) mod images;
pub(crate) mod mask;
pub(crate) mod pack;
pub(crate) mod planar;
pub(crate) mod receivers;
pub(crate) mod setup;
pub(crate) mod work;

use self::setup::Setup;
use self::work::Work;
use crate::casters::Store;
use crate::layout::GROUP_SIZE;

/// What the passes of one view read and write in one frame.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub store: &'a Store,
    pub work: &'a Work,
    pub setup: &'a Setup,
}

impl Job<'_> {
    /// The groups that give every item an invocation.
    fn item_groups(&self) -> [u32; 2] {
        groups(self.setup.view.lookup.tile_count)
    }
}

/// Never none, so that a frame records the same commands however many casters it has.
fn groups(invocations: u32) -> [u32; 2] {
    [invocations.div_ceil(GROUP_SIZE).max(1), 1]
}
