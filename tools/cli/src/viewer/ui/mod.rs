//! The panels, and what is drawn over the picture.

mod asked;
mod controls;
mod explain;
mod input;
mod meters;
mod overlay;
mod palette;
mod widgets;

use std::time::Duration;

use antumbra_stage::Output;
use egui::{Align2, Frame, Panel, Rect, RichText, Sense, Ui, vec2};

pub use self::asked::Asked;
use self::controls::Controls;
use self::explain::Explanation;
use super::session::Session;

/// Below this size in points, the panels would leave no room for the picture.
const LEAST_FOR_PANELS: egui::Vec2 = vec2(560.0, 360.0);
const MESSAGE_TIME: Duration = Duration::from_secs(8);

#[derive(Default)]
pub struct Interface {
    controls: Controls,
    hide_panels: bool,
    /// The names and the verdicts that the terminal has been told of.
    printed: Vec<(String, &'static str)>,
}

pub fn context() -> egui::Context {
    let context = egui::Context::default();
    context.set_theme(egui::Theme::Dark);
    context.global_style_mut(|style| {
        style.visuals.panel_fill = palette::PANEL;
        style.visuals.widgets.noninteractive.fg_stroke.color = palette::TEXT;
        style.visuals.widgets.inactive.fg_stroke.color = palette::TEXT;
        style.visuals.weak_text_color = Some(palette::DIM);
        style.visuals.slider_trailing_fill = true;
        style.interaction.selectable_labels = false;
        style.spacing.slider_width = 104.0;
        style.spacing.combo_width = 160.0;
        style.animation_time = 0.0;
    });
    context
}

impl Interface {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, asked: &mut Asked) {
        input::keys(ui, session, asked, &mut self.hide_panels);
        let room = ui.available_size();
        if !self.hide_panels && room.x >= LEAST_FOR_PANELS.x && room.y >= LEAST_FOR_PANELS.y {
            let frame = Frame::new().fill(palette::PANEL).inner_margin(12);
            Panel::left("controls").resizable(false).exact_size(272.0).frame(frame).show(
                ui,
                |ui| {
                    egui::ScrollArea::vertical()
                        .show(ui, |ui| self.controls.show(ui, session, asked));
                },
            );
            let meters = Panel::bottom("meters").resizable(false).exact_size(200.0).frame(frame);
            meters.show(ui, |ui| meters::show(ui, session));
        }

        let place = ui.available_rect_before_wrap();
        asked.place = Some(place);
        let picture = ui.allocate_rect(place, Sense::CLICK | Sense::DRAG);
        input::pointer(ui, &picture, session);
        let output = session.options.picture.output();
        if output != Output::Atlas {
            overlay::draw(&ui.painter_at(place), place, session);
        }
        let explanations = explain::selection(session);
        let answer = |it: &Explanation| (it.name.clone(), it.verdict.1);
        let news = explanations.iter().filter(|it| !self.printed.contains(&answer(it)));
        news.for_each(crate::output::print);
        self.printed = explanations.iter().map(answer).collect();
        if !self.hide_panels {
            cards(ui, place, session, &explanations);
        }
    }
}

fn cards(ui: &Ui, place: Rect, session: &Session, explanations: &[Explanation]) {
    let legends = palette::legends(session);
    if !legends.is_empty() {
        card(ui, place, Align2::LEFT_TOP, |ui| legends.iter().for_each(|legend| legend.show(ui)));
    }
    if let Some((first, others)) = explanations.split_first() {
        card(ui, place, Align2::RIGHT_TOP, |ui| {
            first.show(ui);
            for other in others {
                ui.separator();
                other.show(ui);
            }
        });
    }
    if let Some(message) = session.message.as_ref().filter(|it| it.since.elapsed() < MESSAGE_TIME) {
        let color = if message.is_error { palette::ORANGE } else { palette::TEXT };
        card(ui, place, Align2::LEFT_BOTTOM, |ui| {
            ui.set_max_width(place.width() * 0.7);
            ui.label(RichText::new(&message.text).color(color));
        });
    }
}

/// A box in a corner of the picture, which the mouse goes through.
fn card(ui: &Ui, place: Rect, corner: Align2, contents: impl FnOnce(&mut Ui)) {
    let area = egui::Area::new(egui::Id::new(corner)).interactable(false).fade_in(false);
    area.pivot(corner).fixed_pos(corner.pos_in_rect(&place.shrink(10.0))).show(ui.ctx(), |ui| {
        let frame = Frame::new().fill(palette::PANEL.gamma_multiply(0.92));
        frame.corner_radius(5).inner_margin(10).show(ui, contents);
    });
}
