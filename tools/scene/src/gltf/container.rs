//! From a file's bytes to its JSON: GLB chunks, text encodings, and telling what a wrong file is.

use std::ops::Range;

use chardet::DetectOptions;
use serde::Deserialize;
use serde_json::Value;

use super::json::Root;
use crate::error::Parsed;

/// The document, and where in the file a GLB's binary chunk is.
pub fn parse(bytes: &[u8]) -> Parsed<(Root, Option<Range<usize>>)> {
    let (json, binary) = if bytes.starts_with(b"glTF") { chunks(bytes)? } else { (bytes, None) };
    let text = to_utf8(json).ok_or_else(|| identify(bytes, bytes))?;
    let text = String::from_utf8_lossy(&text);
    // Exporters pad with zeros, and old editors end a file with Ctrl-Z.
    let text =
        text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\x1a' | '\u{feff}'));
    if !text.starts_with('{') {
        return Err(identify(bytes, text.as_bytes()));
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

/// A later 2.x stays readable, unless its `minVersion` says otherwise.
fn check_version(asset: &Value) -> Parsed<()> {
    let member = |name| match &asset[name] {
        Value::String(version) => Some(version.clone()),
        Value::Number(version) => Some(version.to_string()),
        _ => None,
    };
    let version = member("version").ok_or("this is JSON but not glTF: it has no asset.version")?;
    if version.split('.').next() != Some("2") {
        return Err(format!("this is glTF version {version:?}; convert it to glTF 2.0"));
    }
    let is_later = |least: &String| {
        least.split('.').map_while(|number| number.parse::<u64>().ok()).take(2).gt([2, 0])
    };
    member("minVersion").filter(is_later).map_or(Ok(()), |least| {
        Err(format!(
            "it needs a reader of glTF {least:?}, by its minVersion; convert it to glTF 2.0"
        ))
    })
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

/// glTF is UTF-8, but editors also save these others. With every code page to choose from, a detector would misread a
/// file whose only accent is in the name of its buffer.
fn to_utf8(json: &[u8]) -> Option<Vec<u8>> {
    let encodings = ["ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"];
    let options = DetectOptions {
        include_encodings: Some(encodings.map(String::from).into()),
        // All of the document, and none of its padding.
        max_bytes: json.iter().rposition(|&byte| byte == b'}').map_or(json.len(), |last| last + 1),
        compat_names: false,
        ..DetectOptions::default()
    };
    let encoding = chardet::detect_with(json, &options).ok()?.encoding?;
    chardet::codecs::decode_to_utf8_lossy(json, &encoding)
}

/// What a file that is not glTF seems to be.
fn identify(bytes: &[u8], text: &[u8]) -> String {
    const OTHERS: [(&str, &str); 7] = [
        ("Kaydara FBX", "an FBX file"),
        ("; FBX", "an FBX file"),
        ("BLENDER", "a Blender file"),
        ("PXR-USDC", "a USD file"),
        ("#usda", "a USD file"),
        ("PK\x03\x04", "a ZIP archive"),
        ("<", "HTML or XML"),
    ];
    let starts_with =
        |start: &str| [bytes, text].iter().any(|all| all.starts_with(start.as_bytes()));
    if text.is_empty() && !bytes.starts_with(b"glTF") {
        "the file is empty".into()
    } else if let Err(pointer) = super::uri::refuse_lfs_pointer(bytes) {
        pointer
    } else if let Some((_, kind)) = OTHERS.iter().find(|(start, _)| starts_with(start)) {
        format!("this is {kind}, not glTF; export the model as .glb or .gltf")
    } else {
        "this is not glTF: it holds neither a GLB header and its JSON, nor a JSON object".into()
    }
}
