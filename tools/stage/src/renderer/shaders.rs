//! The stage's compiled shaders.

/// The bytes of a file in `shaders/spirv`.
macro_rules! spirv {
    ($name:literal) => {
        include_bytes!(concat!("../../shaders/spirv/", $name, ".spv")).as_slice()
    };
}
pub(super) use spirv;
