//! The library through its public interface, on a real driver, under the validation layers.

mod interface;
mod pictures;
