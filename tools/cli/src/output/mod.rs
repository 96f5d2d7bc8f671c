//! All that the command gives out: files, results, warnings and progress.

mod files;
mod folder;
mod formats;
mod progress;
mod terminal;
mod text;

pub use files::{check, write, write_and_say};
pub use folder::Folder;
pub use formats::{mask_file, picture_file, warn_if_misnamed};
pub use progress::Progress;
pub use terminal::{finish, note, print};
pub use text::visible;
