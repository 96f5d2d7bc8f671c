//! Files that appear whole or not at all.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
#[cfg(unix)]
use std::os::unix::fs::{FileTypeExt, MetadataExt, fchown};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tempfile::TempPath;

use super::terminal::{note, reserve_stdout, to_stdout};

/// Where an output's name leads.
#[derive(PartialEq)]
enum Target {
    /// A file to make or replace, by its path without links.
    File(PathBuf),
    /// These two may be files that the shell opened, which are to be added to and not replaced.
    Stdout,
    Stderr,
    /// A device or a pipe, which is written to.
    Device,
}

/// Fails now, rather than after the work, if an output cannot be written or would replace an input
/// or another output. If one is standard output, that is kept for it alone.
pub fn check<'a>(
    outputs: impl IntoIterator<Item = &'a Path>,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<()> {
    let inputs: Vec<_> = inputs.into_iter().filter_map(|path| path.canonicalize().ok()).collect();
    let mut taken = Vec::new();
    for path in outputs {
        let target = resolve(path).with_context(|| cannot_write(path))?;
        if target == Target::Device {
            continue;
        }
        let is_input = path.canonicalize().is_ok_and(|file| inputs.contains(&file));
        ensure!(
            !is_input && !taken.contains(&target),
            "{}: it is also an input or another output",
            cannot_write(path)
        );
        match &target {
            Target::File(file) => drop(stage(file, &[]).with_context(|| cannot_write(path))?),
            Target::Stdout => reserve_stdout(),
            Target::Stderr | Target::Device => {}
        }
        taken.push(target);
    }
    Ok(())
}

/// Writes all the files beside their places first, so that a full disk replaces none of them.
pub fn write(files: &[(&Path, Vec<u8>)]) -> Result<()> {
    let mut staged = Vec::new();
    for (path, bytes) in files {
        let written = resolve(path).and_then(|target| match target {
            Target::File(place) => stage(&place, bytes).map(|new| staged.push((path, new, place))),
            Target::Stdout => to_stdout(bytes),
            Target::Stderr => io::stderr().write_all(bytes),
            Target::Device => fs::write(path, bytes),
        });
        written.with_context(|| cannot_write(path))?;
    }
    for (path, file, place) in staged {
        file.persist(place).map_err(|failure| failure.error).with_context(|| cannot_write(path))?;
    }
    Ok(())
}

/// As [`write`], and tells the user of each file, or of the first few of many.
pub fn write_and_say(files: &[(&Path, Vec<u8>)]) -> Result<()> {
    const NAMED: usize = 4;
    write(files)?;
    let (named, rest) = files.split_at(if files.len() > NAMED + 1 { NAMED } else { files.len() });
    for (path, _) in named {
        note(format_args!("wrote {}", path.display()));
    }
    if let Some((last, _)) = rest.last() {
        note(format_args!("wrote {} more, up to {}", rest.len(), last.display()));
    }
    Ok(())
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

fn resolve(path: &Path) -> io::Result<Target> {
    // `file_name` looks past a last `/` or `/.`, with which the user means a directory.
    let text = path.as_os_str().as_encoded_bytes();
    let name = path.file_name().filter(|name| text.ends_with(name.as_encoded_bytes()));
    let name = name.ok_or(ErrorKind::IsADirectory)?;
    let directory = Path::new(".").join(path).with_file_name("");
    match fs::metadata(path) {
        _ if leads_to(path, "/dev/stdout") => Ok(Target::Stdout),
        _ if leads_to(path, "/dev/stderr") => Ok(Target::Stderr),
        Ok(found) if found.is_dir() => Err(ErrorKind::IsADirectory.into()),
        Ok(found) if found.is_file() => path.canonicalize().map(Target::File),
        Ok(_) => Ok(Target::Device),
        // A link to a file that is yet to be made stays a link. A loop of links is another error.
        Err(error) if error.kind() == ErrorKind::NotFound => match fs::read_link(path) {
            Ok(onward) => resolve(&directory.join(onward)),
            Err(_) => Ok(Target::File(directory.canonicalize()?.join(name))),
        },
        Err(error) => Err(error),
    }
}

/// Whether `path` is a standard stream, or another name for its file or pipe, such as `/dev/fd/1`.
fn leads_to(path: &Path, stream: &str) -> bool {
    #[cfg(unix)]
    if let (Ok(found), Ok(open)) = (fs::metadata(path), fs::metadata(stream)) {
        // Any number of outputs may share `/dev/null` with a stream.
        let is_shared = open.file_type().is_char_device();
        if !is_shared && (found.dev(), found.ino()) == (open.dev(), open.ino()) {
            return true;
        }
    }
    path == stream
}

/// The file is closed, since there may be more masks than a process can hold open.
fn stage(place: &Path, bytes: &[u8]) -> io::Result<TempPath> {
    let directory = place.parent().unwrap_or(place);
    // Opened as any other file is, since a temporary one would be for its owner's eyes alone.
    let mut file = tempfile::Builder::new()
        .prefix(".antumbra-")
        .make_in(directory, |path| File::create_new(path))?;
    if let Ok(old) = fs::metadata(place) {
        inherit(file.as_file(), &old);
    }
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    Ok(file.into_temp_path())
}

/// Gives a new file the owner, group and mode of the one that it replaces, as far as it may: only
/// root gives files away, and some file systems have none of the three.
fn inherit(file: &File, old: &Metadata) {
    #[cfg(unix)]
    let _ = (fchown(file, None, Some(old.gid())), fchown(file, Some(old.uid()), None));
    let _ = file.set_permissions(old.permissions());
}
