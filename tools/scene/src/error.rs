//! What can go wrong.

use std::path::{Path, PathBuf};

/// Why a scene could not be made or changed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file is missing, damaged, of another format or past a [limit](crate::limits).
    #[error("{}: {cause}", path.display())]
    File {
        /// As it was given.
        path: PathBuf,
        /// What is wrong, and where in the file.
        cause: String,
    },
    /// No node or object has this name.
    #[error("the scene has no node named {name:?}{}", listed(known))]
    UnknownNode {
        /// As it was given.
        name: String,
        /// A few of the names that there are, the most alike first.
        known: Vec<String>,
    },
    /// A crowd would take the scene past [`limits::OBJECTS`](crate::limits::OBJECTS) casters.
    #[error("a crowd of {count} is too large: the limit in this scene is {room}")]
    CrowdTooLarge {
        /// As it was given.
        count: usize,
        /// The largest crowd that fits.
        room: usize,
    },
}

impl Error {
    pub(crate) fn file(path: &Path, cause: String) -> Self {
        Self::File { path: path.into(), cause }
    }
}

fn listed(names: &[String]) -> String {
    let quoted: Vec<_> = names.iter().map(|name| format!("{name:?}")).collect();
    if names.is_empty() {
        String::new()
    } else {
        format!("; its names include {}", quoted.join(", "))
    }
}

/// A value, or what is wrong with a file. The file's name is added on the way out of the crate.
pub(crate) type Parsed<T> = Result<T, String>;

/// Says where in a file a fault is.
pub(crate) trait Within<T> {
    fn within(self, place: impl FnOnce() -> String) -> Parsed<T>;
}

impl<T, E: std::fmt::Display> Within<T> for Result<T, E> {
    fn within(self, place: impl FnOnce() -> String) -> Parsed<T> {
        self.map_err(|cause| format!("{}: {cause}", place()))
    }
}

/// Refuses a count that is past its limit.
pub(crate) fn at_most(count: usize, limit: usize, what: &str) -> Parsed<()> {
    if count > limit {
        Err(format!("{count} {what} are past the limit of {limit}"))
    } else {
        Ok(())
    }
}
