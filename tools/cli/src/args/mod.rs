//! The options that the subcommands share, and what they make.

mod device;
mod measure;
mod scene;
mod shadows;
mod values;

pub use device::DeviceArgs;
pub use measure::MeasureArgs;
pub use scene::{SceneArgs, crowd_size};
pub use shadows::{ShadowArgs, technique_name, techniques};
pub use values::named;
