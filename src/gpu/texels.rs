//! Images that the CPU fills once.

use std::sync::Arc;

use ash::vk;

use super::device::Device;
use super::image::{Image, ImageDesc};
use super::mirror::Upload;
use super::recorder::Recorder;
use super::staging::Staging;
use super::stamp::Stamp;
use crate::error::Result;

/// An image, and the CPU's copy of it for the case that its upload is discarded.
pub(crate) struct Texels {
    pub image: Image,
    bytes: Vec<u8>,
}

impl Texels {
    /// `bytes` are tightly packed rows, of one layer.
    pub fn new(
        device: &Arc<Device>,
        name: &'static str,
        format: vk::Format,
        size: [u32; 2],
        layers: Option<u32>,
        bytes: &[u8],
    ) -> Result<Self> {
        let usage = vk::ImageUsageFlags::TRANSFER_DST;
        let image =
            Image::new(device, ImageDesc { name, format, size, layers, usage, kept: true })?;
        Ok(Self { image, bytes: bytes.to_vec() })
    }
}

impl Upload for Texels {
    fn due(&mut self, _: &Stamp) -> Option<usize> {
        (!self.image.is_written()).then_some(self.bytes.len())
    }

    fn record(&mut self, rec: &mut Recorder<'_>, staging: &mut Staging) -> Result<()> {
        let row = self.bytes.len() / self.image.desc.size[1] as usize;
        let pieces = staging.push(rec.device, &self.bytes, row)?;
        rec.write_images(&[&self.image], |rec| {
            for piece in pieces {
                let end = piece.start + piece.slice.range.range as usize;
                let rows = (piece.start / row) as u32..(end / row) as u32;
                rec.copy_to_image(piece.slice, &self.image, rows);
            }
            Ok(())
        })
    }
}
