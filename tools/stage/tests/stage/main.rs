//! The stage on a real driver, under the validation layers.

mod frames;
mod gpu;
mod lamps;
mod levels;
mod soft;
mod surfaces;

use antumbra_stage::Picture;

const SIZE: [u32; 2] = [160, 90];

/// The pixels in which two pictures differ by more than rounding.
fn differing(a: &Picture, b: &Picture) -> usize {
    assert_eq!(a.size, b.size);
    let differ = |(a, b): &(&[u8; 3], &[u8; 3])| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > 8);
    a.pixels.iter().zip(&b.pixels).filter(differ).count()
}
