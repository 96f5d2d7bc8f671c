//! From a file's bytes to its JSON: GLB chunks, text encodings, and telling what a wrong file is.

use std::borrow::Cow;
use std::ops::Range;

use serde::Deserialize;
use serde_json::Value;

use super::json::Root;
use crate::error::Parsed;

/// The document, and where in the file a GLB's binary chunk is.
pub fn parse(bytes: &[u8]) -> Parsed<(Root, Option<Range<usize>>)> {
    let (json, binary) = if bytes.starts_with(b"glTF") { chunks(bytes)? } else { (bytes, None) };
    let text = decode_text(json);
    // Exporters pad with zeros, and old editors end a file with Ctrl-Z.
    let text =
        text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\x1a' | '\u{feff}'));
    if !text.starts_with('{') {
        return Err(identify(bytes, text));
    }
    match serde_json::from_str::<Root>(text) {
        Ok(root) => check_version(&root.asset).map(|()| (root, binary)),
        Err(error) if error.is_eof() => Err(format!("the file is truncated: {error}")),
        Err(error) => {
            #[derive(Deserialize)]
            struct Header {
                #[serde(default)]
                asset: Value,
            }
            // Another version's schema differs throughout, so the version is the better explanation.
            if let Ok(header) = serde_json::from_str::<Header>(text) {
                check_version(&header.asset)?;
            }
            Err(format!("its JSON is not valid glTF: {error}"))
        }
    }
}

fn check_version(asset: &Value) -> Parsed<()> {
    let version = match &asset["version"] {
        Value::String(version) => version.clone(),
        Value::Number(version) => version.to_string(),
        _ => return Err("this is JSON but not glTF: it has no asset.version".into()),
    };
    match version.split('.').next() {
        Some("2") => Ok(()),
        _ => Err(format!("this is glTF version {version:?}; convert it to glTF 2.0")),
    }
}

fn chunks(bytes: &[u8]) -> Parsed<(&[u8], Option<Range<usize>>)> {
    let truncated = |needed: usize| {
        format!("the file is truncated: it has {} bytes, and needs {needed}", bytes.len())
    };
    let word = |at: usize| {
        let word = bytes.get(at..).and_then(<[u8]>::first_chunk).ok_or_else(|| truncated(at + 4));
        word.map(|&word| u32::from_le_bytes(word) as usize)
    };
    let (version, length) = (word(4)?, word(8)?);
    if version != 2 {
        return Err(format!("this is GLB version {version}; convert it to glTF 2.0"));
    }
    if length > bytes.len() {
        return Err(truncated(length));
    }
    let (mut json, mut binary, mut at) = (None, None, 12);
    while at + 8 <= length && (json.is_none() || binary.is_none()) {
        let range = at + 8..at + 8 + word(at)?;
        let chunk = bytes.get(range.clone()).ok_or_else(|| truncated(range.end))?;
        match &bytes[at + 4..at + 8] {
            b"JSON" => json = json.or(Some(chunk)),
            b"BIN\0" => binary = binary.or(Some(range.clone())),
            _ => {}
        }
        at = range.end;
    }
    Ok((json.ok_or("this GLB has no JSON chunk")?, binary))
}

/// glTF is UTF-8, but editors also save UTF-16 and Latin-1.
fn decode_text(bytes: &[u8]) -> Cow<'_, str> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let units: Vec<_> = bytes.as_chunks().0.iter().copied().map(unit).collect();
        String::from_utf16_lossy(&units).into()
    };
    match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => utf16(u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, ..] => String::from_utf8_lossy(bytes),
        _ => str::from_utf8(bytes)
            .map_or_else(|_| bytes.iter().copied().map(char::from).collect(), Cow::Borrowed),
    }
}

/// What a file that is not glTF seems to be.
fn identify(bytes: &[u8], text: &str) -> String {
    const OTHERS: [(&str, &str); 7] = [
        ("Kaydara FBX", "an FBX file"),
        ("; FBX", "an FBX file"),
        ("BLENDER", "a Blender file"),
        ("PXR-USDC", "a USD file"),
        ("#usda", "a USD file"),
        ("PK\x03\x04", "a ZIP archive"),
        ("<", "HTML or XML"),
    ];
    if text.is_empty() && !bytes.starts_with(b"glTF") {
        "the file is empty".into()
    } else if let Err(pointer) = super::uri::refuse_lfs_pointer(bytes) {
        pointer
    } else if let Some((_, kind)) = OTHERS.iter().find(|(start, _)| text.starts_with(start)) {
        format!("this is {kind}, not glTF; export the model as .glb or .gltf")
    } else {
        "this is not glTF: it holds neither a GLB header and its JSON, nor a JSON object".into()
    }
}
