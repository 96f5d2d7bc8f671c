//! Chance that is the same on every run.

/// Numbers from 0 up to 1, by SplitMix64. Written out so that no dependency's update can move a crowd.
pub fn random<const N: usize>(seed: u64) -> [f32; N] {
    std::array::from_fn(|draw| {
        let step = seed.wrapping_mul(N as u64 | 1).wrapping_add(draw as u64 + 1);
        let mut bits = step.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        (bits >> 41) as f32 / (1 << 23) as f32
    })
}
