//! Measures of a mask that do not depend on how fine its texels are.

use antumbra_scene::Reference;
use antumbra_stage::Picture;

pub fn is_dark(value: u8) -> bool {
    value < 128
}

/// The pixels within `radius` of one, itself included.
fn around([width, height]: [u32; 2], pixel: usize, radius: usize) -> impl Iterator<Item = usize> {
    let (width, height) = (width as usize, height as usize);
    let span = move |at: usize, end: usize| at.saturating_sub(radius)..(at + radius + 1).min(end);
    span(pixel / width, height)
        .flat_map(move |y| span(pixel % width, width).map(move |x| y * width + x))
}

/// Wrong pixels that are further than `radius` from any true edge: acne, holes and cut-off shadows,
/// but not coarse outlines.
pub fn strays(truth: &Reference, mask: &[u8], radius: usize) -> usize {
    let is_stray = |&pixel: &usize| {
        let opposite = if is_dark(mask[pixel]) { Reference::LIT } else { Reference::SHADOWED };
        around(truth.size, pixel, radius).all(|near| truth.mask[near] == opposite)
    };
    (0..mask.len()).filter(is_stray).count()
}

/// The greatest share that the mask misses of any connected true shadow of `least_pixels` or more.
pub fn most_lost(truth: &Reference, mask: &[u8], least_pixels: usize) -> f64 {
    let mut left: Vec<_> = truth.mask.iter().map(|&value| value == Reference::SHADOWED).collect();
    let mut worst = 0.0_f64;
    for seed in 0..left.len() {
        let (mut pixels, mut lost, mut queue) = (0, 0, vec![seed]);
        while let Some(pixel) = queue.pop() {
            if std::mem::take(&mut left[pixel]) {
                pixels += 1;
                lost += usize::from(!is_dark(mask[pixel]));
                queue.extend(around(truth.size, pixel, 1));
            }
        }
        if pixels >= least_pixels {
            worst = worst.max(lost as f64 / pixels as f64);
        }
    }
    worst
}

/// Truly lit pixels that read as shadowed, over the truly shadowed ones. Where most of the picture
/// is in shadow they are taken over the lit ones, so that a black mask never scores less than 1.
pub fn extra(truth: &Reference, mask: &[u8]) -> f64 {
    let lit = || truth.mask.iter().zip(mask).filter(|pixel| *pixel.0 == Reference::LIT);
    let dark = lit().filter(|pixel| is_dark(*pixel.1)).count();
    dark as f64 / truth.shadowed_pixels().min(lit().count()).max(1) as f64
}

/// Stops counting the lit pixels that another light or caster shadows.
pub fn excuse(truth: &mut Reference, other: &Reference) {
    for (value, &other) in truth.mask.iter_mut().zip(&other.mask) {
        if *value == Reference::LIT && other != Reference::LIT {
            *value = Reference::NOT_COUNTED;
        }
    }
}

/// How many pixels of two masks differ by more than `tolerance`.
pub fn differing(a: &[u8], b: &[u8], tolerance: u8) -> usize {
    a.iter().zip(b).filter(|(a, b)| a.abs_diff(**b) > tolerance).count()
}

/// The mask, with its wrong pixels in colour and the uncounted ones tinted.
pub fn difference(truth: &Reference, mask: &[u8]) -> Picture {
    let pixels = truth.mask.iter().zip(mask).map(|(&truth, &value)| match truth {
        Reference::SHADOWED if !is_dark(value) => [255, 0, 0],
        Reference::LIT if is_dark(value) => [0, 80, 255],
        Reference::SHADOWED | Reference::LIT => [value; 3],
        _ => [150, 160 + value / 8, 140],
    });
    Picture { size: truth.size, pixels: pixels.collect() }
}
