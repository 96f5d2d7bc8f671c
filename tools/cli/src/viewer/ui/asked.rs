//! What the interface cannot do by itself.

use egui::Rect;

/// What a frame's interface wants of the window.
#[derive(Default)]
pub struct Asked {
    /// Where the picture goes.
    pub place: Option<Rect>,
    pub screenshot: bool,
    pub capture: bool,
    pub quit: bool,
}
