//! The true shadows of a light that has a size, and the error of a mask against them.

use super::hard::{BLOTCH_BELOW, LEAK_ABOVE, square_around};
use super::{Reference, Tally};

/// The true share of a light's disc that the centre of each pixel sees. [`Sight::trace_soft`](super::Sight::trace_soft)
/// makes one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SoftReference {
    /// The width and the height.
    pub size: [u32; 2],
    /// Rows from the top, on a mask's scale: 0 is full shadow and 255 is full light. A pixel that is not counted
    /// has none.
    pub shares: Vec<Option<u8>>,
}

impl SoftReference {
    /// Takes the shares from a grey picture, in which 128 is a penumbra like any other. The pixels that count are
    /// those that `hard` counts.
    ///
    /// # Panics
    /// If the picture is of another size. So do the methods that take a mask.
    pub fn from_grey(grey: &[u8], hard: &Reference) -> Self {
        let share = |(truth, value)| (truth != Reference::NOT_COUNTED).then_some(value);
        Self { size: hard.size, shares: hard.beside(grey).map(share).collect() }
    }

    /// The mask that would score 0. It is 255 where nothing is counted.
    pub fn mask(&self) -> Vec<u8> {
        self.shares.iter().map(|share| share.unwrap_or(u8::MAX)).collect()
    }

    /// The true shadow, summed over the counted pixels. One in full shadow adds 1.
    pub fn shadowed_pixels(&self) -> f64 {
        in_pixels(self.shares.iter().flatten().map(|share| u8::MAX - share))
    }

    /// A mask's difference from the true share, summed likewise.
    pub fn wrong_pixels(&self, mask: &[u8]) -> f64 {
        in_pixels(self.beside(mask).filter_map(|(share, value)| Some(share?.abs_diff(value))))
    }

    /// The soft error: [wrong pixels](Self::wrong_pixels) over [shadowed ones](Self::shadowed_pixels), or over
    /// one if they are fewer. Drawing no shadows scores 1. For several lights, sum their [tallies](Self::tally).
    pub fn error_of(&self, mask: &[u8]) -> f64 {
        self.wrong_pixels(mask) / self.shadowed_pixels().max(1.0)
    }

    /// Pixels above 32 whose whole 7×7 square is in full shadow.
    pub fn leaks(&self, mask: &[u8]) -> usize {
        self.faults(mask, Reference::SHADOWED, |value| value > LEAK_ABOVE)
    }

    /// Pixels below 223 whose whole 7×7 square is in full light.
    pub fn blotches(&self, mask: &[u8]) -> usize {
        self.faults(mask, Reference::LIT, |value| value < BLOTCH_BELOW)
    }

    /// All the counts for a mask. Sum them for the error of several lights.
    pub fn tally(&self, mask: &[u8]) -> Tally {
        Tally {
            shadowed: self.shadowed_pixels(),
            wrong: self.wrong_pixels(mask),
            leaks: self.leaks(mask),
            blotches: self.blotches(mask),
        }
    }

    /// The pixels that are wrong in the middle of a square that has one share throughout.
    fn faults(&self, mask: &[u8], share: u8, is_wrong: impl Fn(u8) -> bool) -> usize {
        let is_fault = |&(pixel, (_, value)): &(usize, (Option<u8>, u8))| {
            is_wrong(value)
                && square_around(&self.shares, self.size, pixel).all(|near| near == Some(share))
        };
        self.beside(mask).enumerate().filter(is_fault).count()
    }

    fn beside(&self, mask: &[u8]) -> impl Iterator<Item = (Option<u8>, u8)> {
        assert_eq!(mask.len(), self.shares.len(), "the mask is not of size {:?}", self.size);
        self.shares.iter().copied().zip(mask.iter().copied())
    }
}

/// The sum of some greys, with 255 as 1.
fn in_pixels(greys: impl Iterator<Item = u8>) -> f64 {
    greys.map(u64::from).sum::<u64>() as f64 / 255.0
}
