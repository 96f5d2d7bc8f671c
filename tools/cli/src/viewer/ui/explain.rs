//! Why the shadows of the selected object and light are as they are, from the library's reports.

use std::fmt::{self, Display};

use antumbra::{CasterReport, Method, Reason, Verdict};
use antumbra_scene::LightKind;
use egui::{Color32, Ui};

use super::palette;
use super::widgets::{facts, heading};
use crate::output;
use crate::units::count;
use crate::viewer::session::Session;

const LONGEST_NAME: usize = 80;

pub struct Explanation {
    pub name: String,
    pub verdict: (Color32, &'static str),
    reason: &'static str,
    details: Vec<(&'static str, String)>,
}

/// The selected object's, then the selected light's. Each is missing until the library's report has
/// arrived, which takes a few frames.
pub fn selection(session: &Session) -> Vec<Explanation> {
    let object = session.selected.and_then(|object| of_object(session, object));
    object.into_iter().chain(session.lamp.and_then(|lamp| of_light(session, lamp))).collect()
}

fn title(name: &str, number: fmt::Arguments<'_>) -> String {
    let name = output::visible(&name.chars().take(LONGEST_NAME).collect::<String>());
    format!("{name} ({number})").trim_start().into()
}

fn of_object(session: &Session, object: usize) -> Option<Explanation> {
    let name = title(&session.scene.objects.get(object)?.name, format_args!("object {object}"));
    let plain = |verdict, reason| {
        let (name, verdict) = (name.clone(), (palette::DIM, verdict));
        Some(Explanation { name, verdict, reason, details: Vec::new() })
    };
    if session.renderer.caster(object).is_none() {
        return plain("not a caster", "It only receives shadows.");
    }
    if session.is_night() && session.lamp.is_none() {
        return plain("unlit", "No lamp reached it when it was chosen.");
    }
    let report = session.report(object)?;
    let (name, reason) = match session.lamp {
        Some(lamp) => (format!("{name} under light {lamp}"), reason_under_light(report.verdict)),
        None => (name, reason(report.verdict)),
    };
    Some(Explanation {
        name,
        verdict: palette::verdict(report.verdict),
        reason,
        details: details(&report),
    })
}

fn of_light(session: &Session, index: usize) -> Option<Explanation> {
    let (light, report) = (session.scene.lights.get(index)?, session.light_report(index)?);
    let reason = match report.verdict {
        Verdict::Drawn => "Its shadows are as the settings ask.",
        Verdict::Coarsened => {
            "Its texels are wider than wanted, so that all lights fit. A larger atlas or pool, or a \
             lower density, ends that."
        }
        Verdict::OutOfView => "It lights nothing in the camera's frustum.",
        Verdict::Hidden => "It reaches no pixel of the depth buffer.",
        Verdict::Off => "It is out.",
        _ => "",
    };
    let kind = match light.kind {
        LightKind::Sun => "a further sun".into(),
        LightKind::Point => "a point".into(),
        LightKind::Spot { outer, .. } => format!("a spot, to {:.0}°", outer.to_degrees()),
    };
    let mut details = vec![("Kind", kind)];
    if light.is_lamp() {
        details
            .push(("Range", light.range.map_or("none".into(), |metres| format!("{metres:.1} m"))));
    }
    details.push(("Tiles", count(report.tiles)));
    details.extend((report.dropped > 0).then(|| ("Dropped", count(report.dropped))));
    details
        .push(("Pages", format!("{}, {} drawn", count(report.pages), count(report.pages_drawn))));
    let name = title(&light.name, format_args!("light {index}"));
    Some(Explanation { name, verdict: palette::verdict(report.verdict), reason, details })
}

fn reason_under_light(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::OutOfView => "Its shadow from this light misses the camera's frustum.",
        Verdict::BeyondReach => "It is outside the light's range or cone.",
        Verdict::Off => "The light is out.",
        _ => reason(verdict),
    }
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
    // A light's pages have no one texel.
    if report.texel_size == 0.0 {
        return details;
    }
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
        facts(ui, &self.name, &self.details);
    }
}

impl Display for Explanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: {}. {}", self.name, self.verdict.1, self.reason)?;
        self.details.iter().try_for_each(|(name, value)| write!(out, " {name}: {value}."))
    }
}
