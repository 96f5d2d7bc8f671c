//! The bytes of files and of `data:` URIs.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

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

/// Without the comma, it is a file with a colon in its name.
pub fn is_data(uri: &str) -> bool {
    uri.get(..5).is_some_and(|scheme| scheme.eq_ignore_ascii_case("data:")) && uri.contains(',')
}

pub fn refuse_lfs_pointer(bytes: &[u8]) -> Parsed<()> {
    if bytes.starts_with(b"version https://git-lfs") {
        return Err("this is a Git LFS pointer, not the file itself; run `git lfs pull`".into());
    }
    Ok(())
}

pub fn read_data(uri: &str) -> Parsed<Vec<u8>> {
    let (header, data) = uri.split_once(',').ok_or("there is no comma before the data")?;
    let mut bytes: Vec<_> = percent_decode_str(data).collect();
    if !header.to_ascii_lowercase().ends_with(";base64") {
        return Ok(bytes);
    }
    bytes.retain(|byte| !byte.is_ascii_whitespace());
    BASE64.decode(bytes).within(|| "bad base64".into())
}
