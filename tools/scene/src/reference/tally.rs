//! A mask's faults, in a form that adds up over lights.

use std::iter::Sum;

use super::Reference;

/// How one mask or several compare with the truth, in pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// See [`Reference::shadowed_pixels`].
    pub shadowed: usize,
    /// See [`Reference::wrong_pixels`].
    pub wrong: usize,
    /// See [`Reference::leaks`].
    pub leaks: usize,
    /// See [`Reference::blotches`].
    pub blotches: usize,
}

impl Tally {
    /// Wrong pixels over truly shadowed ones, or over one if there are none. Drawing no shadows scores 1.
    pub fn error(&self) -> f64 {
        self.wrong as f64 / self.shadowed.max(1) as f64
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
            shadowed: self.shadowed_pixels(),
            wrong: self.wrong_pixels(mask),
            leaks: self.leaks(mask),
            blotches: self.blotches(mask),
        }
    }
}
