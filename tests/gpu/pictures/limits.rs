//! What a mask is held to.

use antumbra_scene::Reference;

use super::measure::{extra, most_lost, strays};

/// A measure of a mask against the truth, and the most that it may be.
#[derive(Clone, Copy, Debug)]
pub enum Limit {
    /// [`Reference::error_of`] is at most this.
    Error(f64),
    /// However coarse the technique, most of each sizeable shadow is there.
    Lost,
    /// However coarse the technique, shadows do not grow by half.
    Extra,
    /// Every pixel is right, apart from those within this many pixels of a true edge.
    Strays(usize),
    /// [`Reference::leaks`] are at most this many.
    Leaks(f64),
    /// Likewise [`Reference::blotches`].
    Blotches(f64),
    /// What is lit is 2% short of white at most. Faint acne moves no pixel past 128.
    Dimming,
}

impl Limit {
    /// What is measured, the mask's figure, and the most that passes.
    pub fn measure(self, truth: &Reference, mask: &[u8]) -> (&'static str, f64, f64) {
        match self {
            Self::Error(most) => ("the error", truth.error_of(mask), most),
            Self::Lost => {
                let sizeable = (mask.len() / 1000).min(truth.shadowed_pixels() / 4);
                ("the most lost of one shadow", most_lost(truth, mask, sizeable), 0.5)
            }
            Self::Extra => ("the extra shadow", extra(truth, mask), 0.5),
            Self::Strays(radius) => {
                ("the count of stray pixels", strays(truth, mask, radius) as f64, 0.0)
            }
            Self::Leaks(most) => ("the count of leaks", truth.leaks(mask) as f64, most),
            Self::Blotches(most) => ("the count of blotches", truth.blotches(mask) as f64, most),
            Self::Dimming => ("the dimming where lit", 255.0 - truth.lit_mean(mask), 5.0),
        }
    }

    pub fn passes(self, truth: &Reference, mask: &[u8]) -> bool {
        let (_, figure, most) = self.measure(truth, mask);
        figure <= most
    }
}

/// The pixels of one thin line across a square that is as large as all the true shadow.
pub fn line(truth: &Reference) -> f64 {
    (truth.shadowed_pixels() as f64).sqrt()
}

/// A share of the true shadow, in pixels.
pub fn share(truth: &Reference, share: f64) -> f64 {
    truth.shadowed_pixels() as f64 * share
}

/// For shadows that are sized for the screen. No edge of theirs is 3 pixels wide, so only specks
/// where things touch may count as leaks or blotches.
pub fn sharp(truth: &Reference, error: f64) -> Vec<Limit> {
    let specks = line(truth);
    vec![Limit::Error(error), Limit::Dimming, Limit::Leaks(specks), Limit::Blotches(specks)]
}

/// For one map over the view. Its texels may be wider than 3 pixels, but most of what it gets
/// wrong still lies along the edges.
pub fn coarse(truth: &Reference, error: f64) -> Vec<Limit> {
    let blur = share(truth, error / 2.0);
    vec![Limit::Error(error), Limit::Leaks(blur), Limit::Blotches(blur)]
}

/// For any technique in any scene: each shadow is recognisable, and has no large hole or stain.
pub fn rough(truth: &Reference) -> Vec<Limit> {
    let blur = share(truth, 0.05);
    vec![Limit::Lost, Limit::Extra, Limit::Leaks(blur), Limit::Blotches(blur)]
}

#[test]
fn each_kind_of_fault_misses_the_limit_that_is_for_it() {
    // Columns 0 to 159 of 200 are shadowed, so the error of a black mask is only a quarter.
    let draw = |value: fn(usize) -> Option<u8>| -> Vec<u8> {
        let column = |x| value(x).unwrap_or(if x < 160 { 0 } else { 255 });
        (0..200 * 200).map(|pixel| column(pixel % 200)).collect()
    };
    let truth = Reference { size: [200; 2], mask: draw(|_| None), objects: Vec::new() };
    let missed = |limits: Vec<Limit>, mask: Vec<u8>| -> Vec<_> {
        let missed = limits.into_iter().filter(|limit| !limit.passes(&truth, &mask));
        missed.map(|limit| limit.measure(&truth, &mask).0).collect()
    };
    let sharp = |value| missed(sharp(&truth, 0.04), draw(value));
    assert_eq!(sharp(|x| (x == 160).then_some(0)), [""; 0]);
    assert_eq!(sharp(|x| (x == 80).then_some(64)), ["the count of leaks"]);
    assert_eq!(sharp(|x| (x == 180).then_some(200)), ["the count of blotches"]);
    assert_eq!(sharp(|x| (x >= 160).then_some(240)), ["the dimming where lit"]);
    let rough = |value| missed(rough(&truth), draw(value));
    assert_eq!(rough(|_| Some(0)), ["the extra shadow", "the count of blotches"]);
    assert_eq!(rough(|_| Some(255)), ["the most lost of one shadow", "the count of leaks"]);
}
