//! Base colours, textures and cut-outs.

use glam::{Vec2, Vec4};

/// What a surface looks like, and where it has holes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Material {
    /// Linear colour and opacity, multiplied by the texture.
    pub base_color: Vec4,
    /// An index into [`Scene::textures`](crate::Scene::textures).
    pub texture: Option<usize>,
    /// What opacity does.
    pub alpha: Alpha,
}

impl Default for Material {
    fn default() -> Self {
        Self { base_color: Vec4::ONE, texture: None, alpha: Alpha::Opaque }
    }
}

/// What a material's opacity, `base_color.w` times the texture's alpha, does.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Alpha {
    /// Nothing.
    #[default]
    Opaque,
    /// The surface has a hole wherever opacity is below this.
    Mask(f32),
    /// Drawn, and casts, as `Mask(0.5)`.
    Blend,
}

impl Alpha {
    /// The opacity below which the surface has a hole, if it can have any.
    pub fn cutoff(self) -> Option<f32> {
        match self {
            Self::Opaque => None,
            Self::Mask(cutoff) => Some(cutoff),
            Self::Blend => Some(0.5),
        }
    }
}

/// An image of at least one texel.
#[derive(Clone, Debug, PartialEq)]
pub struct Texture {
    /// In texels.
    pub width: u32,
    /// In texels.
    pub height: u32,
    /// Rows from the top: sRGB colour and linear alpha, four bytes a texel.
    pub rgba: Vec<u8>,
    /// Along u, then along v.
    pub wrap: [Wrap; 2],
    /// Whether a point takes the texel that it lies in, so that cut-outs have square corners, and not a blend of four.
    pub nearest: bool,
}

/// What a texture coordinate outside 0 to 1 reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Wrap {
    /// The image again.
    #[default]
    Repeat,
    /// The image again, flipped every other time.
    Mirror,
    /// The nearest edge.
    Clamp,
}

impl Wrap {
    fn texel(self, index: i64, size: u32) -> usize {
        let size = i64::from(size);
        let inside = match self {
            Self::Repeat => index.rem_euclid(size),
            Self::Mirror => {
                let folded = index.rem_euclid(2 * size);
                folded.min(2 * size - 1 - folded)
            }
            Self::Clamp => index.clamp(0, size - 1),
        };
        inside as usize
    }
}

impl Texture {
    /// Alpha from 0 to 1, filtered as a GPU filters the full-size image.
    pub fn alpha_at(&self, uv: Vec2) -> f32 {
        let in_texels = uv * Vec2::new(self.width as f32, self.height as f32);
        let at = if self.nearest { in_texels.floor() } else { in_texels - 0.5 };
        let (corner, blend) = (at.floor(), at - at.floor());
        let alpha = |dx: f32, dy: f32| {
            let x = self.wrap[0].texel((corner.x + dx) as i64, self.width);
            let y = self.wrap[1].texel((corner.y + dy) as i64, self.height);
            f32::from(self.rgba[(y * self.width as usize + x) * 4 + 3]) / 255.0
        };
        let row = |dy| alpha(0.0, dy) + (alpha(1.0, dy) - alpha(0.0, dy)) * blend.x;
        let (top, bottom) = (row(0.0), row(1.0));
        top + (bottom - top) * blend.y
    }
}
