//! The stage's one error type.

use ash::vk;

/// What went wrong, in words for the person who ran the program.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The library refused something.
    #[error(transparent)]
    Library(#[from] antumbra::Error),
    /// The system has no loader, driver, device, layer or extension that is needed.
    #[error("{0}")]
    Unavailable(String),
    /// The validation layers reported these messages.
    #[error("the validation layers reported {} message(s):\n{}", .0.len(), .0.join("\n"))]
    Validation(Vec<String>),
    /// The scene or the shot cannot be drawn.
    #[error("{0}")]
    InvalidInput(String),
    /// Memory could not be had.
    #[error("no memory for {name}: {cause}")]
    OutOfMemory {
        /// The buffer's or the image's name.
        name: String,
        /// The allocator's answer.
        cause: String,
    },
    /// A Vulkan call failed.
    #[error("{call} failed: {result:?}")]
    Vulkan {
        /// The function's name.
        call: &'static str,
        /// What it returned.
        result: vk::Result,
    },
}

/// The result of a call to the stage.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// For `map_err`: names the Vulkan function that failed.
pub fn failed(call: &'static str) -> impl Fn(vk::Result) -> Error {
    move |result| Error::Vulkan { call, result }
}
