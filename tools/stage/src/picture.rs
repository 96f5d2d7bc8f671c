//! A frame's pixels on the host.

use png::{ColorType, EncodingError};

/// Pixels in rows from the top.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    /// Width and height.
    pub size: [u32; 2],
    /// In sRGB, except that a mask is linear.
    pub pixels: Vec<[u8; 3]>,
}

impl Picture {
    /// From four bytes a pixel, of which the last is dropped.
    pub fn from_rgba(size: [u32; 2], rgba: &[u8]) -> Self {
        let pixels = rgba.as_chunks().0.iter().map(|&[red, green, blue, _]| [red, green, blue]);
        Self { size, pixels: pixels.collect() }
    }

    /// One byte a pixel, for a mask.
    pub fn grey(&self) -> Vec<u8> {
        self.pixels.iter().map(|pixel| pixel[0]).collect()
    }

    /// The bytes of a colour PNG file.
    pub fn png(&self) -> Result<Vec<u8>, EncodingError> {
        self.encode(ColorType::Rgb, self.pixels.as_flattened())
    }

    /// The bytes of an 8-bit grey PNG file, for a mask.
    pub fn grey_png(&self) -> Result<Vec<u8>, EncodingError> {
        self.encode(ColorType::Grayscale, &self.grey())
    }

    fn encode(&self, color: ColorType, samples: &[u8]) -> Result<Vec<u8>, EncodingError> {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, self.size[0], self.size[1]);
        encoder.set_color(color);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(samples)?;
        writer.finish()?;
        Ok(file)
    }
}
