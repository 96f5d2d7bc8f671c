//! Finds the files that a model names. Nothing here reaches a network.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;
use unicode_normalization::UnicodeNormalization;

use crate::error::Parsed;

/// A directory's names, by how they are [`folded`].
type Listing = HashMap<String, Vec<OsString>>;

pub struct Neighbours {
    /// The model's own. If it was opened through a link in another, that one follows.
    directories: Vec<PathBuf>,
    /// Kept, since a model may name thousands of files that are not there.
    listings: RefCell<HashMap<PathBuf, Listing>>,
}

impl Neighbours {
    pub fn of(model: &Path) -> Self {
        let directory = |file: &Path| Path::new(".").join(file.parent().unwrap_or(file));
        let given = directory(model);
        let real = fs::canonicalize(model).map(|file| directory(&file)).ok();
        let real = real.filter(|real| fs::canonicalize(&given).is_ok_and(|given| given != *real));
        Self {
            directories: real.into_iter().chain([given]).collect(),
            listings: RefCell::default(),
        }
    }

    /// The file that a URI names, and then any other of that name beside the link.
    pub fn find(&self, uri: &str) -> Parsed<Vec<PathBuf>> {
        // Exporters write names both escaped and as they are, and those on Windows write backslashes.
        let names =
            [&percent_decode_str(uri).decode_utf8_lossy(), uri].map(|name| name.replace('\\', "/"));
        // Whatever looks like a scheme may only be the start of a name with a colon in it.
        let paths = names.iter().flat_map(|name| [Some(name.as_str()), path_of_file_uri(name)]);
        // Windows would ask a server for these.
        let (remote, local): (Vec<_>, Vec<_>) = paths.flatten().partition(|path| is_remote(path));
        let found = self.directories.iter().filter_map(|directory| {
            local.iter().find_map(|path| self.find_in(directory, Path::new(path)))
        });
        let mut found: Vec<_> = found.collect();
        found.dedup_by_key(|path| fs::canonicalize(path).ok());
        let has_host = names[0].contains("://") && path_of_file_uri(&names[0]).is_none();
        if !found.is_empty() {
            Ok(found)
        } else if has_host || !remote.is_empty() {
            Err("is not a local path, and network URIs are never followed".into())
        } else {
            Err("is missing".into())
        }
    }

    fn find_in(&self, directory: &Path, path: &Path) -> Option<PathBuf> {
        path.iter().try_fold(directory.to_owned(), |found, step| {
            Some(found.join(step)).filter(|path| path.exists()).or_else(|| self.alike(&found, step))
        })
    }

    /// Windows and macOS ignore case, and macOS may save a letter and its accent apart.
    fn alike(&self, directory: &Path, name: &OsStr) -> Option<PathBuf> {
        let mut listings = self.listings.borrow_mut();
        let listing = listings.entry(directory.into()).or_insert_with(|| {
            let mut listing = Listing::new();
            for entry in fs::read_dir(directory).into_iter().flatten().flatten() {
                listing.entry(folded(&entry.file_name())).or_default().push(entry.file_name());
            }
            listing
        });
        let alike = listing.get(&folded(name))?.iter();
        let best = alike.min_by_key(|&other| (composed(other) != composed(name), other))?;
        Some(directory.join(best))
    }
}

fn composed(name: &OsStr) -> String {
    name.to_string_lossy().nfc().collect()
}

fn folded(name: &OsStr) -> String {
    composed(name).to_lowercase()
}

fn is_remote(path: &str) -> bool {
    path.starts_with("//")
}

/// The path in a `file:` URI, unless it names another machine.
fn path_of_file_uri(uri: &str) -> Option<&str> {
    let (_, rest) =
        uri.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file"))?;
    let has_drive = |path: &str| matches!(path.as_bytes(), [b'A'..=b'Z' | b'a'..=b'z', b':', ..]);
    let path = match rest.strip_prefix("//") {
        None => rest,
        Some(path) if has_drive(path) => path,
        Some(rest) => {
            let (host, path) = rest.split_at(rest.find('/')?);
            (host.is_empty() || host.eq_ignore_ascii_case("localhost")).then_some(path)?
        }
    };
    Some(path.strip_prefix('/').filter(|path| has_drive(path)).unwrap_or(path))
}
