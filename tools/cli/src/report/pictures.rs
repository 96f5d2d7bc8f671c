//! Where a mask is wrong, and a closer look at it.

use std::collections::BTreeMap;

use antumbra_scene::Reference;
use antumbra_stage::Picture;

use crate::truth::LightTruth;

pub const LIT: [u8; 3] = [246, 246, 244];
pub const SHADOWED: [u8; 3] = [165, 170, 180];
pub const NOT_COUNTED: [u8; 3] = [222, 224, 228];
// Blue and orange stay apart under every common kind of colour blindness.
pub const MISSING: [u8; 3] = [0, 92, 230];
pub const EXTRA: [u8; 3] = [240, 80, 0];

/// A soft shadow's pixel is marked if it is further than this from the true share.
pub const SOFT_TOLERANCE: u8 = 32;

/// The largest size of a close-up, in pixels.
const DETAIL_SIZE: [u32; 2] = [144, 96];

/// Masks beside their truths. Each pixel holds the index in `BY_WEIGHT` of the most that any light says of it.
pub struct Difference {
    size: [u32; 2],
    weights: Vec<u8>,
}

/// A fault of one light shows through whatever the others get right.
const BY_WEIGHT: [[u8; 3]; 5] = [NOT_COUNTED, LIT, SHADOWED, EXTRA, MISSING];

impl Difference {
    /// With no light yet.
    pub fn new(size: [u32; 2]) -> Self {
        Self { size, weights: vec![0; size[0] as usize * size[1] as usize] }
    }

    /// Adds a light.
    pub fn add(&mut self, truth: &LightTruth, mask: &[u8]) {
        match truth {
            LightTruth::Hard(truth) => self.weigh(&truth.mask, mask, hard_weight),
            LightTruth::Soft(truth) => self.weigh(&truth.shares, mask, soft_weight),
        }
    }

    fn weigh<T: Copy>(&mut self, truth: &[T], mask: &[u8], weight_of: impl Fn(T, u8) -> u8) {
        for (weight, (&truth, &value)) in self.weights.iter_mut().zip(truth.iter().zip(mask)) {
            *weight = (*weight).max(weight_of(truth, value));
        }
    }

    /// In this module's colours.
    pub fn into_picture(self) -> Picture {
        let pixels = self.weights.into_iter().map(|weight| BY_WEIGHT[usize::from(weight)]);
        Picture { size: self.size, pixels: pixels.collect() }
    }
}

fn hard_weight(truth: u8, value: u8) -> u8 {
    match (truth, value < 128) {
        (Reference::LIT, false) => 1,
        (Reference::SHADOWED, true) => 2,
        (Reference::LIT, true) => 3,
        (Reference::SHADOWED, false) => 4,
        _ => 0,
    }
}

fn soft_weight(share: Option<u8>, value: u8) -> u8 {
    match share {
        None => 0,
        Some(share) if share.abs_diff(value) <= SOFT_TOLERANCE => {
            if share < 128 {
                2
            } else {
                1
            }
        }
        Some(share) => {
            if value < share {
                3
            } else {
                4
            }
        }
    }
}

fn wrong_pixels(difference: &Picture) -> impl Iterator<Item = usize> {
    let pixels = difference.pixels.iter().enumerate();
    pixels.filter_map(|(index, color)| [MISSING, EXTRA].contains(color).then_some(index))
}

/// The object that shows the most wrong pixels, and its share of them all.
pub fn worst_object(objects: &[Option<u32>], difference: &Picture) -> Option<(usize, f64)> {
    let mut counts = BTreeMap::<_, u32>::new();
    for object in wrong_pixels(difference).filter_map(|pixel| objects[pixel]) {
        *counts.entry(object).or_default() += 1;
    }
    let (&object, &most) = counts.iter().max_by_key(|&(_, count)| count)?;
    Some((object as usize, f64::from(most) / f64::from(counts.values().sum::<u32>())))
}

/// A rectangle of a picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Detail {
    pub corner: [u32; 2],
    pub size: [u32; 2],
}

impl Detail {
    /// Where the differences, all of `size`, have the most wrong pixels between them.
    pub fn worst(size: [u32; 2], differences: &[&Picture]) -> Self {
        let mut wrong = vec![0; size[0] as usize * size[1] as usize];
        differences.iter().copied().flat_map(wrong_pixels).for_each(|pixel| wrong[pixel] += 1);
        let detail_size = [0, 1].map(|axis| DETAIL_SIZE[axis].min(size[axis]));
        let starts = |axis: usize| {
            (0..=size[axis] - detail_size[axis]).step_by(DETAIL_SIZE[axis] as usize / 4)
        };
        let corners = starts(1).flat_map(|y| starts(0).map(move |x| [x, y]));
        corners
            .map(|corner| Self { corner, size: detail_size })
            .max_by_key(|detail| detail.within(&wrong, size[0]).sum::<u32>())
            .unwrap_or(Self { corner: [0, 0], size: detail_size })
    }

    pub fn of(&self, picture: &Picture) -> Picture {
        Picture { size: self.size, pixels: self.within(&picture.pixels, picture.size[0]).collect() }
    }

    fn within<T: Copy>(&self, pixels: &[T], stride: u32) -> impl Iterator<Item = T> {
        let ([left, top], [width, height]) =
            (self.corner.map(|at| at as usize), self.size.map(|side| side as usize));
        let rows = pixels.chunks(stride as usize).skip(top).take(height);
        rows.flat_map(move |row| row[left..left + width].iter().copied())
    }
}

#[cfg(test)]
mod tests {
    use antumbra_scene::SoftReference;

    use super::*;

    #[test]
    fn a_difference_marks_the_pixels_that_the_error_counts() {
        let objects = [0, 0, 1, 1, 1, 1].map(Some).to_vec();
        let truth = Reference { size: [6, 1], mask: vec![0, 0, 0, 255, 255, 128], objects };
        let mask = [127, 128, 255, 127, 128, 0];
        let mut difference = Difference::new(truth.size);
        difference.add(&LightTruth::Hard(truth.clone()), &mask);
        // A second light that is right everywhere hides none of the first's faults.
        difference.add(&LightTruth::Hard(truth.clone()), &truth.mask);
        let picture = difference.into_picture();
        assert_eq!(picture.pixels, [SHADOWED, MISSING, MISSING, EXTRA, LIT, NOT_COUNTED]);
        assert_eq!(wrong_pixels(&picture).count(), truth.wrong_pixels(&mask));
        assert_eq!(worst_object(&truth.objects, &picture), Some((1, 2.0 / 3.0)));
    }

    #[test]
    fn a_difference_marks_a_penumbra_where_it_is_more_than_32_from_the_truth() {
        let shares = vec![Some(100), Some(100), Some(128), Some(128), None];
        let mut difference = Difference::new([5, 1]);
        let truth = LightTruth::Soft(SoftReference { size: [5, 1], shares });
        difference.add(&truth, &[132, 133, 96, 95, 0]);
        assert_eq!(difference.into_picture().pixels, [SHADOWED, MISSING, LIT, EXTRA, NOT_COUNTED]);
    }

    #[test]
    fn the_close_up_holds_the_wrong_pixels_and_stays_inside_the_picture() {
        for (size, wrong) in [([640, 360], 200 * 640 + 500), ([3, 2], 5)] {
            let mut picture = Picture { size, pixels: vec![LIT; (size[0] * size[1]) as usize] };
            picture.pixels[wrong] = EXTRA;
            let close_up = Detail::worst(size, &[&picture]).of(&picture);
            assert_eq!(close_up.pixels.len() as u32, close_up.size[0] * close_up.size[1]);
            assert!(close_up.pixels.contains(&EXTRA));
        }
    }
}
