//! Declares what Rust and the shaders share, with the tests that hold the two together.

/// Structs that the shaders declare and explain under the same names.
macro_rules! shared {
    ($(struct $name:ident { $($field:ident: $kind:ty),* $(,)? })*) => {
        $(
            #[derive(Debug, Clone, Copy, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
            #[repr(C)]
            pub(crate) struct $name { $(pub $field: $kind),* }
        )*

        #[test]
        fn every_struct_has_the_layout_that_the_compiled_shaders_give_it() {
            $($crate::gpu::reflection::assert_layout(
                stringify!($name),
                size_of::<$name>(),
                &[$((stringify!($field), std::mem::offset_of!($name, $field))),*],
            );)*
        }
    };
}
pub(crate) use shared;

/// Numbers that the shaders declare and explain under the same names.
macro_rules! constants {
    ($($name:ident: $kind:ty = $value:expr;)*) => {
        $(pub(crate) const $name: $kind = $value;)*

        #[test]
        fn every_constant_has_the_value_that_the_shaders_give_it() {
            $($crate::gpu::reflection::assert_constant(stringify!($name), $name as f64);)*
        }
    };
}
pub(crate) use constants;
