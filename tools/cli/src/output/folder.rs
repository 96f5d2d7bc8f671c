//! A folder of outputs, which a failure does not leave behind.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

/// The directories that were made for it, the innermost first. Dropping it removes those that are
/// still empty.
pub struct Folder(Vec<PathBuf>);

impl Folder {
    /// Makes it now, so that the outputs in it can be checked before the work.
    pub fn make(path: &Path) -> Result<Self> {
        let failed = || format!("cannot make the folder {}", path.display());
        ensure!(path.is_dir() || !path.exists(), "{}: a file has that name", failed());
        let missing = path.ancestors().take_while(|above| above.symlink_metadata().is_err());
        // `new/../old` is missing only for as long as `new` is, and `old` is not ours to remove.
        let plain = missing.filter(|above| !above.iter().any(|name| name == ".."));
        let folder = Self(plain.map(Path::to_path_buf).collect());
        fs::create_dir_all(path).with_context(failed)?;
        Ok(folder)
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        for made in &self.0 {
            let _ = fs::remove_dir(made);
        }
    }
}
