//! Files that appear whole or not at all, and a terminal that may have gone away.

use std::fmt::Display;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tempfile::NamedTempFile;

/// It may lead to a file that the shell opened, which is to be added to and not replaced.
const STDOUT: &str = "/dev/stdout";

/// Prints a line of results. A reader that has stopped, as `head` does, is no error.
pub fn print(line: impl Display) {
    let _ = writeln!(io::stdout(), "{line}");
}

/// Prints a warning or an error.
pub fn note(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// Fails now, rather than after the work, if an output cannot be written or would replace an input
/// or another output.
pub fn check<'a>(
    outputs: impl IntoIterator<Item = &'a Path>,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<()> {
    let mut taken: Vec<_> =
        inputs.into_iter().filter_map(|path| path.canonicalize().ok()).collect();
    for path in outputs {
        if let Some(target) = resolve(path).with_context(|| cannot_write(path))? {
            ensure!(
                !taken.contains(&target),
                "{}: it is also an input or another output",
                cannot_write(path)
            );
            stage(&target, &[]).with_context(|| cannot_write(path))?;
            taken.push(target);
        }
    }
    Ok(())
}

/// Writes all the files beside their places first, so that a full disk replaces none of them.
pub fn write(files: &[(&Path, Vec<u8>)]) -> Result<()> {
    let mut staged = Vec::new();
    for (path, bytes) in files {
        let written = resolve(path).and_then(|target| match target {
            Some(target) => stage(&target, bytes).map(|file| staged.push((path, file, target))),
            None if *path == STDOUT => io::stdout().write_all(bytes),
            None => fs::write(path, bytes),
        });
        written.with_context(|| cannot_write(path))?;
    }
    for (path, file, target) in staged {
        file.persist(target)
            .map_err(|failure| failure.error)
            .with_context(|| cannot_write(path))?;
    }
    Ok(())
}

/// As [`write`], and tells the user of each file.
pub fn write_and_say(files: &[(&Path, Vec<u8>)]) -> Result<()> {
    write(files)?;
    for (path, _) in files {
        note(format_args!("wrote {}", path.display()));
    }
    Ok(())
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

/// The file that `path` leads to through any links. A device or a pipe has none: it is written to,
/// and must not be replaced.
fn resolve(path: &Path) -> io::Result<Option<PathBuf>> {
    match (fs::metadata(path), path.file_name()) {
        _ if path == STDOUT => Ok(None),
        (Ok(found), _) if found.is_file() => path.canonicalize().map(Some),
        (Ok(found), _) if !found.is_dir() => Ok(None),
        (Err(_), Some(name)) => {
            Ok(Some(Path::new(".").join(path).with_file_name("").canonicalize()?.join(name)))
        }
        _ => Err(io::ErrorKind::IsADirectory.into()),
    }
}

fn stage(target: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
    let directory = target.parent().unwrap_or(target);
    // Opened as any other file is, since a temporary one would be for its owner's eyes alone.
    let mut file = tempfile::Builder::new()
        .prefix(".antumbra-")
        .make_in(directory, |path| fs::File::create_new(path))?;
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    Ok(file)
}
