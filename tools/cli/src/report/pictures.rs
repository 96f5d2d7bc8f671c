//! Where a mask is wrong, and a closer look at it.

use std::collections::BTreeMap;

use antumbra_scene::Reference;
use antumbra_stage::Picture;

pub const LIT: [u8; 3] = [246, 246, 244];
pub const SHADOWED: [u8; 3] = [165, 170, 180];
pub const NOT_COUNTED: [u8; 3] = [222, 224, 228];
// Blue and orange stay apart under every common kind of colour blindness.
pub const MISSING: [u8; 3] = [0, 92, 230];
pub const EXTRA: [u8; 3] = [240, 80, 0];

/// The largest size of a close-up, in pixels.
const DETAIL_SIZE: [u32; 2] = [144, 96];

/// A mask beside the truth, in this module's colours.
pub fn difference(reference: &Reference, mask: &[u8]) -> Picture {
    let color = |(&truth, &value): (&u8, &u8)| match (truth, value < 128) {
        (Reference::LIT, false) => LIT,
        (Reference::LIT, true) => EXTRA,
        (Reference::SHADOWED, true) => SHADOWED,
        (Reference::SHADOWED, false) => MISSING,
        _ => NOT_COUNTED,
    };
    Picture { size: reference.size, pixels: reference.mask.iter().zip(mask).map(color).collect() }
}

fn wrong_pixels(difference: &Picture) -> impl Iterator<Item = usize> {
    let pixels = difference.pixels.iter().enumerate();
    pixels.filter_map(|(index, color)| [MISSING, EXTRA].contains(color).then_some(index))
}

/// The object that shows the most wrong pixels, and its share of them all.
pub fn worst_object(reference: &Reference, difference: &Picture) -> Option<(usize, f64)> {
    let mut counts = BTreeMap::<_, u32>::new();
    for object in wrong_pixels(difference).filter_map(|pixel| reference.objects[pixel]) {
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
    pub fn worst(size: [u32; 2], differences: &[Picture]) -> Self {
        let mut wrong = vec![0; size[0] as usize * size[1] as usize];
        differences.iter().flat_map(wrong_pixels).for_each(|pixel| wrong[pixel] += 1);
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
    use super::*;

    #[test]
    fn a_difference_marks_the_pixels_that_the_error_counts() {
        let objects = [0, 0, 1, 1, 1, 1].map(Some).to_vec();
        let truth = Reference { size: [6, 1], mask: vec![0, 0, 0, 255, 255, 128], objects };
        let mask = [127, 128, 255, 127, 128, 0];
        let picture = difference(&truth, &mask);
        assert_eq!(picture.pixels, [SHADOWED, MISSING, MISSING, EXTRA, LIT, NOT_COUNTED]);
        assert_eq!(wrong_pixels(&picture).count(), truth.wrong_pixels(&mask));
        assert_eq!(worst_object(&truth, &picture), Some((1, 2.0 / 3.0)));
    }

    #[test]
    fn the_close_up_holds_the_wrong_pixels_and_stays_inside_the_picture() {
        for (size, wrong) in [([640, 360], 200 * 640 + 500), ([3, 2], 5)] {
            let mut picture = Picture { size, pixels: vec![LIT; (size[0] * size[1]) as usize] };
            picture.pixels[wrong] = EXTRA;
            let close_up = Detail::worst(size, &[picture.clone()]).of(&picture);
            assert_eq!(close_up.pixels.len() as u32, close_up.size[0] * close_up.size[1]);
            assert!(close_up.pixels.contains(&EXTRA));
        }
    }
}
