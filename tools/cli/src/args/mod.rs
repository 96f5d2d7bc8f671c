//! The options that the subcommands share, and what they make.

mod device;
mod measure;
mod moment;
mod motion;
mod picture;
mod scene;
mod shadows;
mod values;

pub use device::DeviceArgs;
pub use measure::MeasureArgs;
pub use moment::Moment;
pub use motion::MotionArgs;
pub use picture::{DEBUG_VIEWS, PictureArgs};
pub use scene::{SceneArgs, crowd_size};
pub use shadows::{FILTERS, ShadowArgs, TECHNIQUES, technique_name, technique_summary, techniques};
pub use values::{name_of, option};
