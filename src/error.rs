//! The library's one error type.

use ash::vk;

/// What went wrong. After any error the [`Shadows`](crate::Shadows) object is still usable.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument is malformed: a NaN, an index out of range, a singular matrix.
    #[error("{0}")]
    InvalidInput(String),
    /// A handle of this kind was removed, or comes from another `Shadows`.
    #[error("stale {0} handle: it was removed, or belongs to another Shadows")]
    StaleHandle(&'static str),
    /// A call came at the wrong time, such as removing a mesh that a caster still uses.
    #[error("{0}")]
    InvalidState(String),
    /// A size or count is past one of the [`limits`](crate::limits), or one of the device's.
    #[error("{0}")]
    LimitExceeded(String),
    /// The device lacks something that the library needs.
    #[error("{0}")]
    Unsupported(String),
    /// The allocator could not provide memory.
    #[error("{0}")]
    OutOfMemory(String),
    /// A shader hook did not compile. The text is the compiler's.
    #[error("{0}")]
    Shader(String),
    /// A Vulkan call failed.
    #[error("{call} failed: {result:?}")]
    Vulkan {
        /// The function's name.
        call: &'static str,
        /// What it returned.
        result: vk::Result,
    },
}

impl Error {
    /// Says which of the host's objects was at fault.
    pub(crate) fn about(mut self, kind: &str, name: &str) -> Self {
        if let Self::InvalidInput(text) | Self::LimitExceeded(text) | Self::Unsupported(text) =
            &mut self
        {
            let name = if name.is_empty() { String::new() } else { format!(" {name:?}") };
            *text = format!("{kind}{name}: {text}");
        }
        self
    }
}

/// The result of a library call.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// For `map_err`: names the Vulkan function that failed.
pub(crate) fn failed(call: &'static str) -> impl Fn(vk::Result) -> Error {
    move |result| Error::Vulkan { call, result }
}

/// Returns the given kind of error, with a formatted message, unless the condition holds.
/// State the condition positively, so that a NaN fails it.
macro_rules! require {
    ($condition:expr, $kind:ident, $($message:tt)+) => {{
        let holds: bool = $condition;
        if !holds {
            return Err($crate::Error::$kind(format!($($message)+)));
        }
    }};
}
pub(crate) use require;
