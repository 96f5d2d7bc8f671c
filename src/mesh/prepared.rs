//! A mesh that is ready to be copied to a device.

use std::ops::Range;

use super::clusters::{self, Cluster};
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
    /// From the full mesh on.
    pub levels: Vec<PreparedLevel>,
    /// Whether every level is closed and wound outward.
    pub solid: bool,
    pub shape: Shape,
}

/// Its ranges are of [`Prepared::words`], and its errors are as [`Level`] has them.
pub(crate) struct PreparedLevel {
    pub indices: Range<u32>,
    pub error: f32,
    pub page_error: f32,
    pub clusters: Vec<Cluster>,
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
            true => vec![Level { indices: welded.indices.clone(), error: 0.0, page_error: 0.0 }],
            false => simplify::levels(&welded),
        };
        let solid = solid && levels[1..].iter().all(|level| solid::is_closed(&level.indices));
        let order = simplify::reorder(&mut levels, welded.vertex_count());
        let mut words: Vec<u32> =
            order.iter().flat_map(|&at| welded.vertex(at).0).copied().collect();
        let extras = order.iter().flat_map(|&at| welded.vertex(at).1).copied().collect();
        let is_rigid = !deformed && desc.skin.is_none() && desc.morph_targets.is_empty();
        let positions: Vec<_> = order.iter().map(|&at| positions[at]).collect();
        let append = |(number, Level { mut indices, error, page_error })| {
            let mut clusters = match is_rigid {
                true => clusters::cut(&mut indices, &positions, number == 0),
                false => vec![Cluster { indices: 0..indices.len() as u32, extent: None }],
            };
            let start = words.len() as u32;
            for Cluster { indices, .. } in &mut clusters {
                *indices = start + indices.start..start + indices.end;
            }
            words.extend(indices);
            PreparedLevel { indices: start..words.len() as u32, error, page_error, clusters }
        };
        let levels = levels.into_iter().enumerate().map(append).collect();
        let (stride, extra_influences) = (welded.stride as u32, welded.extra_influences as u32);
        Self { words, stride, extras, extra_influences, levels, solid, shape: welded.shape }
    }
}
