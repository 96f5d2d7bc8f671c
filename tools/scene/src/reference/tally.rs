//! A mask's faults, in a form that adds up over lights.

use std::iter::Sum;

use super::Reference;

/// How one mask or several compare with the truth, in pixels. Under a light with a radius a pixel may count in
/// part: see [`SoftReference`](super::SoftReference).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tally {
    /// See [`Reference::shadowed_pixels`].
    pub shadowed: f64,
    /// See [`Reference::wrong_pixels`].
    pub wrong: f64,
    /// See [`Reference::leaks`].
    pub leaks: usize,
    /// See [`Reference::blotches`].
    pub blotches: usize,
}

impl Tally {
    /// Wrong pixels over truly shadowed ones, or over one if they are fewer. Drawing no shadows scores 1.
    pub fn error(&self) -> f64 {
        self.wrong / self.shadowed.max(1.0)
    }
}

impl Sum for Tally {
    fn sum<I: Iterator<Item = Self>>(tallies: I) -> Self {
        tallies.fold(Self::default(), |a, b| Self {
            shadowed: a.shadowed + b.shadowed,
            wrong: a.wrong + b.wrong,
            leaks: a.leaks + b.leaks,
            blotches: a.blotches + b.blotches,
        })
    }
}

impl Reference {
    /// All the counts for a mask. Sum them for the error of several lights.
    pub fn tally(&self, mask: &[u8]) -> Tally {
        Tally {
            shadowed: self.shadowed_pixels() as f64,
            wrong: self.wrong_pixels(mask) as f64,
            leaks: self.leaks(mask),
            blotches: self.blotches(mask),
        }
    }
}
