//! A mesh that is ready to be copied to a device.

use std::ops::Range;

use super::desc::MeshDesc;
use super::shape::Shape;
use super::simplify::{self, Level};
use super::solid;
use super::weld::Welded;

pub(crate) struct Prepared {
    /// The vertices, as [`Welded`] lays them out, then the indices of every level.
    pub words: Vec<u32>,
    /// The words of one vertex.
    pub stride: u32,
    /// Each vertex's further influences, then its morph offsets.
    pub extras: Vec<u32>,
    pub extra_influences: u32,
    /// From the full mesh on: each level's range of `words`, and its error.
    pub levels: Vec<(Range<u32>, f32)>,
    /// Whether every level is closed and wound outward.
    pub solid: bool,
    pub shape: Shape,
}

impl Prepared {
    /// `desc` has passed its check. `deformed` says that a hook moves its vertices.
    pub fn new(desc: &MeshDesc<'_>, deformed: bool) -> Self {
        let mut welded = Welded::new(desc);
        // Holes show a solid's far side, and a hook or a morph target may turn it inside out.
        let plain = desc.cutout.is_none() && desc.hook.is_none() && desc.morph_targets.is_empty();
        let positions = welded.positions();
        let solid = plain && solid::wind_outward(&mut welded.indices, &positions);
        // Nothing is known of how far a coarse level would be from a mesh that a hook moves.
        let mut levels = match deformed {
            true => vec![Level { indices: welded.indices.clone(), error: 0.0 }],
            false => simplify::levels(&welded),
        };
        let solid = solid && levels[1..].iter().all(|level| solid::is_closed(&level.indices));
        let order = simplify::reorder(&mut levels, welded.vertex_count());
        let mut words: Vec<u32> =
            order.iter().flat_map(|&at| welded.vertex(at).0).copied().collect();
        let extras = order.iter().flat_map(|&at| welded.vertex(at).1).copied().collect();
        let append = |level: Level| {
            let start = words.len() as u32;
            words.extend(level.indices);
            (start..words.len() as u32, level.error)
        };
        let levels = levels.into_iter().map(append).collect();
        let (stride, extra_influences) = (welded.stride as u32, welded.extra_influences as u32);
        Self { words, stride, extras, extra_influences, levels, solid, shape: welded.shape }
    }
}
