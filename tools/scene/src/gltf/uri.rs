//! Files, and the URIs that name them. Nothing here reaches a network.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use percent_encoding::percent_decode_str;

use super::budget::Budget;
use crate::error::{Parsed, Within, at_most};
use crate::limits;

const BASE64: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new()
        .with_decode_padding_mode(DecodePaddingMode::Indifferent)
        .with_decode_allow_trailing_bits(true),
);

/// The whole of a regular file. A device or a pipe might never end.
pub fn read_file(path: &Path, budget: &Budget) -> Parsed<Vec<u8>> {
    let unreadable = |error: std::io::Error| format!("cannot be read: {error}");
    let metadata = fs::metadata(path).map_err(unreadable)?;
    if !metadata.is_file() {
        let kind = if metadata.is_dir() { "a directory" } else { "a device or a pipe" };
        return Err(format!("this is {kind}, not a file"));
    }
    let length = usize::try_from(metadata.len()).unwrap_or(usize::MAX);
    at_most(length, limits::FILE_BYTES, "bytes")?;
    budget.take::<u8>(length)?;
    let mut bytes = Vec::with_capacity(length);
    File::open(path)
        .and_then(|file| file.take(metadata.len()).read_to_end(&mut bytes))
        .map_err(unreadable)?;
    Ok(bytes)
}

/// The bytes of a `data:` URI, or of a file named relative to `directory`.
pub fn read(uri: &str, directory: &Path, budget: &Budget) -> Parsed<Vec<u8>> {
    if is_data(uri) {
        return read_data(uri).within(|| "its data URI".into());
    }
    let bytes = read_file(&locate(uri, directory)?, budget).within(|| shown(uri))?;
    refuse_lfs_pointer(&bytes).within(|| shown(uri))?;
    Ok(bytes)
}

pub fn is_data(uri: &str) -> bool {
    uri.get(..5).is_some_and(|scheme| scheme.eq_ignore_ascii_case("data:"))
}

fn shown(uri: &str) -> String {
    format!("{:?}", uri.chars().take(200).collect::<String>())
}

/// The file that a URI names, relative to `directory`.
pub fn locate(uri: &str, directory: &Path) -> Parsed<PathBuf> {
    // Exporters write names both escaped and as they are, and those on Windows write backslashes.
    let names =
        [&percent_decode_str(uri).decode_utf8_lossy(), uri].map(|name| name.replace('\\', "/"));
    if names.iter().any(|name| name.starts_with("//")) || has_scheme(uri) {
        return Err(format!(
            "{} is not a local path, and network URIs are never followed",
            shown(uri)
        ));
    }
    let path = names.iter().find_map(|name| find(directory, name));
    path.ok_or_else(|| format!("{} is missing", shown(uri)))
}

pub fn refuse_lfs_pointer(bytes: &[u8]) -> Parsed<()> {
    if bytes.starts_with(b"version https://git-lfs") {
        return Err("this is a Git LFS pointer, not the file itself; run `git lfs pull`".into());
    }
    Ok(())
}

/// One letter before a colon is a Windows drive.
fn has_scheme(uri: &str) -> bool {
    uri.trim_start().split_once(':').is_some_and(|(scheme, _)| {
        scheme.len() > 1 && scheme.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c))
    })
}

fn read_data(uri: &str) -> Parsed<Vec<u8>> {
    let (header, data) = uri.split_once(',').ok_or("there is no comma before the data")?;
    let mut bytes: Vec<_> = percent_decode_str(data).collect();
    if !header.to_ascii_lowercase().ends_with(";base64") {
        return Ok(bytes);
    }
    bytes.retain(|byte| !byte.is_ascii_whitespace());
    BASE64.decode(bytes).within(|| "bad base64".into())
}

/// Files made on Windows or macOS often name their neighbours in the wrong case.
fn find(directory: &Path, name: &str) -> Option<PathBuf> {
    let exact = directory.join(name);
    if exact.exists() {
        return Some(exact);
    }
    name.split('/').try_fold(Path::new(".").join(directory), |found, step| {
        Some(found.join(step)).filter(|path| path.exists()).or_else(|| {
            let (entries, step) = (fs::read_dir(&found).ok()?.flatten(), step.to_lowercase());
            let alike =
                entries.filter(|entry| entry.file_name().to_string_lossy().to_lowercase() == step);
            alike.map(|entry| entry.path()).min()
        })
    })
}
