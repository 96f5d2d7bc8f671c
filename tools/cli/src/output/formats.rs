//! What a file's name says that it holds.

use std::path::Path;

use antumbra_stage::Picture;
use anyhow::Result;
use jpeg_encoder::{ColorType, Encoder};

use super::terminal::note;

/// From 90 up, the encoder keeps colour at full size, which the debug views need.
const JPEG_QUALITY: u8 = 92;

/// Endings that promise a format. Any other, such as `.tmp`, may hold anything.
const FORMATS: [&str; 21] = [
    "avif", "bmp", "csv", "exr", "gif", "hdr", "html", "jpeg", "jpg", "json", "pdf", "pgm", "png",
    "ppm", "rdc", "svg", "tga", "tif", "tiff", "webp", "xml",
];

/// The bytes of a picture's file: a JPEG if its name says so, and otherwise a PNG.
pub fn picture_file(path: &Path, picture: &Picture) -> Result<Vec<u8>> {
    if !matches!(promised(path), Some("jpg" | "jpeg")) {
        warn_if_misnamed(path, "png");
        return Ok(picture.png()?);
    }
    let ([width, height], mut file) = (picture.size.map(u16::try_from), Vec::new());
    let samples = picture.pixels.as_flattened();
    Encoder::new(&mut file, JPEG_QUALITY).encode(samples, width?, height?, ColorType::Rgb)?;
    Ok(file)
}

/// The bytes of a mask's file, from one byte for each pixel.
pub fn mask_file(size: [u32; 2], mask: &[u8]) -> Result<Vec<u8>> {
    Ok(Picture { size, pixels: mask.iter().map(|&grey| [grey; 3]).collect() }.grey_png()?)
}

/// Warns if the name promises another format than the one with this ending. Scripts may rely on
/// any name being written, so it is no error.
pub fn warn_if_misnamed(path: &Path, ending: &str) {
    if promised(path).is_some_and(|promised| promised != ending) {
        let (path, format) = (path.display(), ending.to_uppercase());
        note(format_args!("warning: {path} is written as {format}; end its name in .{ending}"));
    }
}

fn promised(path: &Path) -> Option<&'static str> {
    let ending = path.extension()?;
    FORMATS.into_iter().find(|known| ending.eq_ignore_ascii_case(known))
}
