//! The crate's C functions as `libantumbra.a` and `libantumbra.so`.
//!
//! `cargo rustc --crate-type` makes the same from the crate itself, but resolves features anew and so
//! compiles the dependencies again. As an example target, this reuses what the tests were built from.

extern crate antumbra;
