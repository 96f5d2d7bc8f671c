//! A true hard shadow, and the error of a mask against it.

use std::path::Path;

use crate::Error;

/// A mask is too bright for a shadow above this.
pub(super) const LEAK_ABOVE: u8 = 32;
/// A mask is too dark for light below this.
pub(super) const BLOTCH_BELOW: u8 = 223;

/// The true shadow at the centre of each pixel of a picture. It is hard, whatever the light's radius.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reference {
    /// The width and the height.
    pub size: [u32; 2],
    /// Rows from the top. Each pixel is [`SHADOWED`](Self::SHADOWED), [`LIT`](Self::LIT) or
    /// [`NOT_COUNTED`](Self::NOT_COUNTED).
    pub mask: Vec<u8>,
    /// For each pixel, the index in [`Scene::objects`](crate::Scene::objects) of what is seen there. A mask from a file knows of none.
    pub objects: Vec<Option<u32>>,
}

impl Reference {
    /// Something that casts is between this pixel and the light.
    pub const SHADOWED: u8 = 0;
    /// The sky, or a surface whose geometric n·l is 0.2 or less, or that is outside a lamp's range or cone.
    pub const NOT_COUNTED: u8 = 128;
    /// The light reaches this pixel.
    pub const LIT: u8 = 255;

    /// Reads a grey picture with the values of [`mask`](Self::mask). Any other grey is kept, and not counted.
    pub fn from_png(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let image = crate::gltf::load_image(path).map_err(|cause| Error::file(path, cause))?;
        let mask: Vec<_> = image.rgba.into_iter().step_by(4).collect();
        Ok(Self { size: [image.width, image.height], objects: vec![None; mask.len()], mask })
    }

    /// The same picture, counting only the pixels that show a chosen object.
    #[must_use]
    pub fn only(&self, chosen: impl Fn(usize) -> bool) -> Self {
        let mask = self.mask.iter().zip(&self.objects).map(|(&value, object)| {
            if object.is_some_and(|object| chosen(object as usize)) {
                value
            } else {
                Self::NOT_COUNTED
            }
        });
        Self { size: self.size, mask: mask.collect(), objects: self.objects.clone() }
    }

    /// How many pixels are truly shadowed.
    pub fn shadowed_pixels(&self) -> usize {
        self.mask.iter().filter(|&&value| value == Self::SHADOWED).count()
    }

    /// How many counted pixels of a mask are on the wrong side of 128, which itself reads as lit.
    ///
    /// # Panics
    /// If the mask is of another size. So do the other methods that take one.
    pub fn wrong_pixels(&self, mask: &[u8]) -> usize {
        let is_wrong = |&(truth, value): &(u8, u8)| {
            truth == if value < 128 { Self::LIT } else { Self::SHADOWED }
        };
        self.beside(mask).filter(is_wrong).count()
    }

    /// [Wrong pixels](Self::wrong_pixels) over truly shadowed ones, or over one if there are none. Drawing no
    /// shadows scores 1.
    pub fn error_of(&self, mask: &[u8]) -> f64 {
        self.wrong_pixels(mask) as f64 / self.shadowed_pixels().max(1) as f64
    }

    /// The mean of a mask where it is truly lit and reads as lit, or 0 if that is nowhere. Faint acne lowers it from 255.
    pub fn lit_mean(&self, mask: &[u8]) -> f64 {
        let lit = self.beside(mask).filter(|&(truth, value)| truth == Self::LIT && value >= 128);
        let (sum, count) =
            lit.fold((0.0, 0.0), |(sum, count), (_, value)| (sum + f64::from(value), count + 1.0));
        sum / f64::max(count, 1.0)
    }

    /// Light where no edge explains it: truly shadowed pixels above 32, with no truly lit pixel in the 7×7
    /// square around them. A thin bright line has too few pixels to move the error, but not this.
    pub fn leaks(&self, mask: &[u8]) -> usize {
        let is_leak = |&(pixel, (truth, value)): &(usize, (u8, u8))| {
            truth == Self::SHADOWED
                && value > LEAK_ABOVE
                && self.around(pixel).all(|near| near != Self::LIT)
        };
        self.beside(mask).enumerate().filter(is_leak).count()
    }

    /// Shadow where no edge explains it: truly lit pixels below 223, with only truly lit pixels in the 7×7
    /// square around them.
    pub fn blotches(&self, mask: &[u8]) -> usize {
        let is_blotch = |&(pixel, (_, value)): &(usize, (u8, u8))| {
            value < BLOTCH_BELOW && self.around(pixel).all(|near| near == Self::LIT)
        };
        self.beside(mask).enumerate().filter(is_blotch).count()
    }

    fn around(&self, pixel: usize) -> impl Iterator<Item = u8> {
        square_around(&self.mask, self.size, pixel)
    }

    pub(super) fn beside(&self, mask: &[u8]) -> impl Iterator<Item = (u8, u8)> {
        assert_eq!(mask.len(), self.mask.len(), "the mask is not of size {:?}", self.size);
        self.mask.iter().copied().zip(mask.iter().copied())
    }
}

/// A picture's 7×7 square around a pixel, as far as the picture goes.
pub(super) fn square_around<T: Copy>(
    picture: &[T],
    size: [u32; 2],
    pixel: usize,
) -> impl Iterator<Item = T> {
    let [width, height] = size.map(|side| side as usize);
    let span = |at: usize, end: usize| at.saturating_sub(3)..(at + 4).min(end);
    let columns = span(pixel % width, width);
    span(pixel / width, height)
        .flat_map(move |row| picture[row * width..][columns.clone()].iter().copied())
}
