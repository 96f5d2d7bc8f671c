//! The interface's colours, and what those in the picture mean.

use antumbra::{Technique, Verdict};
use antumbra_stage::Output;
use egui::{Color32, Sense, Ui, vec2};

use crate::viewer::session::Session;

pub const PANEL: Color32 = Color32::from_rgb(24, 27, 33);
pub const WELL: Color32 = Color32::from_rgb(14, 16, 20);
pub const TEXT: Color32 = Color32::from_rgb(218, 222, 230);
pub const DIM: Color32 = Color32::from_rgb(146, 155, 170);

// As in the stage's `palette.glsl`.
pub const RED: Color32 = Color32::from_rgb(237, 69, 61);
pub const ORANGE: Color32 = Color32::from_rgb(250, 145, 51);
pub const YELLOW: Color32 = Color32::from_rgb(247, 217, 64);
pub const GREEN: Color32 = Color32::from_rgb(89, 204, 97);
pub const CYAN: Color32 = Color32::from_rgb(64, 204, 217);
pub const BLUE: Color32 = Color32::from_rgb(77, 128, 247);
pub const VIOLET: Color32 = Color32::from_rgb(179, 107, 242);

const VERDICTS: [(Verdict, Color32, &str); 8] = [
    (Verdict::Drawn, GREEN, "drawn"),
    (Verdict::Coarsened, YELLOW, "coarsened"),
    (Verdict::OutOfView, RED, "out of view"),
    (Verdict::BeyondReach, ORANGE, "beyond reach"),
    (Verdict::Hidden, BLUE, "hidden"),
    (Verdict::Dropped, VIOLET, "dropped"),
    (Verdict::Invalid, CYAN, "invalid"),
    (Verdict::Off, DIM, "off"),
];

/// A verdict's colour and name.
pub fn verdict(verdict: Verdict) -> (Color32, &'static str) {
    let found = VERDICTS.iter().find(|(known, ..)| *known == verdict);
    found.map_or((DIM, "unknown"), |&(_, color, name)| (color, name))
}

/// The colour of the nth pass. Steps of the golden angle keep neighbours apart.
pub fn pass(index: usize) -> Color32 {
    egui::ecolor::Hsva::new((0.58 + index as f32 * 0.382).fract(), 0.78, 0.72, 1.0).into()
}

pub struct Legend {
    title: &'static str,
    keys: Vec<(Color32, &'static str)>,
}

impl Legend {
    pub fn show(&self, ui: &mut Ui) {
        ui.weak(self.title);
        if self.keys.is_empty() {
            return;
        }
        ui.horizontal(|ui| {
            for &(color, meaning) in &self.keys {
                swatch(ui, color, meaning);
            }
        });
    }
}

/// A coloured square and its meaning, in a row.
pub fn swatch(ui: &mut Ui, color: Color32, meaning: &str) {
    let (square, _) = ui.allocate_exact_size(vec2(5.0, 9.0), Sense::hover());
    ui.painter().rect_filled(square.with_max_x(square.min.x + 9.0), 2.0, color);
    ui.label(meaning);
}

/// The keys to the colours that the picture has now.
pub fn legends(session: &Session) -> Vec<Legend> {
    let legend = |title, colors: &[Color32], meanings: &[&'static str]| Legend {
        title,
        keys: colors.iter().copied().zip(meanings.iter().copied()).collect(),
    };
    let levels = |title| {
        let colors = [RED, ORANGE, YELLOW, GREEN, CYAN, BLUE, VIOLET];
        legend(title, &colors, &["full", "1", "2", "3", "4", "5", "6+"])
    };
    let (four, five) = ([RED, YELLOW, GREEN, BLUE], [BLUE, GREEN, YELLOW, ORANGE, RED]);
    let output = session.options.picture.output();
    let mut legends = match output {
        Output::Lit | Output::Mask => vec![],
        _ if session.is_night() => {
            vec![legend("This view explains the sun, and it is night", &[], &[])]
        }
        Output::Atlas => vec![levels("The atlas's tiles, by level of detail")],
        Output::Level => vec![levels("The level of detail of the caster over each pixel")],
        Output::TexelsPerPixel => {
            vec![legend("Texels across a pixel", &four, &["½", "1", "2", "8+"])]
        }
        Output::Lookups => vec![legend("Lookups for a pixel", &five, &["1", "2", "3", "4", "5+"])],
        Output::Cascades => {
            vec![legend("Cascades, from near to far", &four, &["1", "2", "3", "4"])]
        }
        Output::Pages => {
            let title = "Pages by their texels in mm, repeating; striped if just drawn";
            let colors = [YELLOW, GREEN, CYAN, BLUE, VIOLET, RED, ORANGE];
            vec![legend(title, &colors, &["0.24", "0.49", "1", "2", "3.9", "7.8", "16"])]
        }
    };
    if session.frozen_camera().is_some() && output != Output::Atlas {
        let title = match session.options.shadows.technique {
            _ if session.lamp.is_some() => "Each caster's box, under the selected lamp",
            _ if session.is_night() => "Select a lamp to see the boxes of its casters",
            Technique::Planar => "Planar shadows follow the moving camera, and so do these boxes",
            _ => "Each caster's box, as the frozen camera clips it",
        };
        // The last two verdicts have no box.
        let keys = VERDICTS[..6].iter().map(|&(_, color, name)| (color, name)).collect();
        legends.push(Legend { title, keys });
    }
    legends
}
