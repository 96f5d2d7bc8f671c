//! True shadows, by ray tracing, and the error of a mask against them.

mod disc;
mod hard;
mod sight;
mod soft;
mod surface;
mod tally;
mod tracer;
mod tree;

pub use self::hard::Reference;
pub use self::sight::Sight;
pub use self::soft::SoftReference;
pub use self::tally::Tally;
pub(crate) use self::tracer::{Hit, Tracer};
pub(crate) use self::tree::Segment;
