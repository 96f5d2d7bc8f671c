//! Why the selected object's shadow is as it is, from [`antumbra::Shadows::report`].

use std::fmt::{self, Display};

use antumbra::{CasterReport, Method, Reason, Verdict};
use egui::{Color32, Ui};

use super::palette;
use super::widgets::{facts, heading};
use crate::output;
use crate::viewer::session::Session;

const LONGEST_NAME: usize = 80;

pub struct Explanation {
    name: String,
    pub verdict: (Color32, &'static str),
    reason: &'static str,
    details: Vec<(&'static str, String)>,
}

/// Nothing until the library's report has arrived, which takes a few frames.
pub fn of(session: &Session, object: usize) -> Option<Explanation> {
    let name = session.scene.objects.get(object)?.name.chars().take(LONGEST_NAME);
    let name = format!("{} (object {object})", output::visible(&name.collect::<String>()));
    if session.renderer.caster(object).is_none() {
        let (verdict, reason) = ((palette::DIM, "not a caster"), "It only receives shadows.");
        return Some(Explanation { name, verdict, reason, details: Vec::new() });
    }
    let report = session.report(object)?;
    let verdict = palette::verdict(report.verdict);
    Some(Explanation { name, verdict, reason: reason(report.verdict), details: details(&report) })
}

fn reason(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Drawn => "Its shadow is as the settings ask.",
        Verdict::Coarsened => {
            "Its texels are wider than wanted, so that all tiles fit. A larger atlas or a lower \
             density ends that."
        }
        Verdict::OutOfView => {
            "Its shadow misses the camera's frustum or the scene, or is past the shadow distance."
        }
        Verdict::BeyondReach => "Its shadow points into the view, but ends before it gets there.",
        Verdict::Hidden => "Its shadow falls on no pixel of the depth buffer.",
        Verdict::Dropped => {
            "Even the smallest tiles do not all fit, and it is among the least important. It needs \
             a larger atlas."
        }
        Verdict::Invalid => "Its transform or its pose has a NaN or a huge value.",
        Verdict::Off => "Under this technique, only characters cast.",
        _ => "",
    }
}

fn details(report: &CasterReport) -> Vec<(&'static str, String)> {
    if !matches!(report.verdict, Verdict::Drawn | Verdict::Coarsened) {
        return Vec::new();
    }
    let method = match report.method {
        Method::Tile => "a tile in the atlas",
        Method::Pages => "the pages",
        Method::SceneMap => "the scene map",
        Method::Projector => "the projector",
        Method::Planar => "flattened onto a plane",
        _ => "none",
    };
    let because = match report.reason {
        Reason::Still => "it stands still",
        Reason::Large => "it is large",
        Reason::Moving => "it has just moved",
        Reason::Character => "it is a character",
        _ => "the technique says so",
    };
    let mut details = vec![("Method", method.to_owned()), ("Because", because.to_owned())];
    details.extend(report.tile.map(|ash::vk::Rect2D { offset, extent }| {
        ("Tile", format!("{}×{} at ({}, {})", extent.width, extent.height, offset.x, offset.y))
    }));
    details.push(("Texel", format!("{:.1} mm", report.texel_size * 1e3)));
    let level =
        if report.level == 0 { "full mesh".into() } else { format!("level {}", report.level) };
    details.push(("Detail", level));
    details
}

impl Explanation {
    pub fn show(&self, ui: &mut Ui) {
        ui.set_width(210.0);
        heading(ui, &self.name);
        ui.horizontal(|ui| palette::swatch(ui, self.verdict.0, self.verdict.1));
        ui.weak(self.reason);
        facts(ui, "details", &self.details);
    }
}

impl Display for Explanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: {}. {}", self.name, self.verdict.1, self.reason)?;
        self.details.iter().try_for_each(|(name, value)| write!(out, " {name}: {value}."))
    }
}
