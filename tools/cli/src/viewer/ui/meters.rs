//! The panel of counts and times.

use antumbra::Stats;
use egui::{Align, Align2, FontId, Grid, Layout, Rect, Sense, Stroke, Ui, pos2, vec2};

use super::palette;
use super::widgets::{facts, heading};
use crate::units::{count, mebibytes, milliseconds};
use crate::viewer::history::{self, History};
use crate::viewer::session::Session;

const COUNTS_WIDTH: f32 = 236.0;
const LIGHTS_WIDTH: f32 = 116.0;
const LEGEND_ROWS: usize = 8;

pub fn show(ui: &mut Ui, session: &Session) {
    let Ok(Some(stats)) = session.renderer.stats() else { return };
    ui.horizontal_top(|ui| {
        ui.vertical(|ui| {
            ui.set_width(COUNTS_WIDTH);
            heading(ui, &format!("{} casters", count(stats.casters)));
            facts(ui, "counts", &counts(stats));
        });
        if stats.lights > 0 {
            ui.vertical(|ui| {
                ui.set_width(LIGHTS_WIDTH);
                heading(ui, &format!("{} lights", count(stats.lights)));
                facts(ui, "lights", &lights(stats));
            });
        }
        ui.vertical(|ui| {
            ui.horizontal(|ui| {
                let total: f64 = session.history.means().map(|(_, mean)| mean).sum();
                heading(ui, &format!("Shadow passes {}", milliseconds(total)));
                let frame = milliseconds(session.step.as_secs_f64() * 1e3);
                let note = format!("frame {frame} on {}", session.gpu.info().name);
                ui.add(egui::Label::new(egui::RichText::new(note).weak()).truncate());
            });
            if stats.passes.is_empty() {
                ui.weak("This device's queue has no timestamps.");
                return;
            }
            ui.horizontal_top(|ui| {
                legend(ui, &session.history);
                graph(ui, &session.history);
            });
        });
    });
}

fn counts(stats: &Stats) -> [(&'static str, String); 9] {
    let percent = |part: u64, whole: u64| 100.0 * part as f64 / whole.max(1) as f64;
    let mut atlas = format!("{:.1} M texels", stats.tile_texels as f64 / 1e6);
    if stats.coarsening > 1.0 {
        atlas += &format!(", {:.1}× coarser", stats.coarsening);
    }
    let mut pages = format!("{}, {} drawn", count(stats.pages), count(stats.pages_drawn));
    if stats.page_coarsening > 1.0 {
        pages += &format!(", {:.1}× coarser", stats.page_coarsening);
    }
    let share = percent(stats.triangles_drawn, stats.triangles_scene);
    [
        ("Sun's tiles", count(stats.tiles + stats.self_tiles)),
        ("Culled", count(stats.culled)),
        ("Dropped", count(stats.dropped)),
        ("Invalid", count(stats.invalid)),
        ("Triangles", format!("{} ({share:.1}%)", count(stats.triangles_drawn))),
        ("Atlas", atlas),
        ("Pages", pages),
        ("Memory", mebibytes(stats.gpu_bytes)),
        ("Commands", count(stats.commands)),
    ]
}

/// Of the lamps and further suns. Their pages and triangles are among the casters' counts.
fn lights(stats: &Stats) -> [(&'static str, String); 3] {
    [
        ("In view", count(stats.lights.saturating_sub(stats.lights_culled))),
        ("Culled", count(stats.lights_culled)),
        ("Tiles", count(stats.lamp_tiles)),
    ]
}

fn legend(ui: &mut Ui, history: &History) {
    // A night has over 30 passes, and most take no time worth the room.
    let mut means: Vec<_> = history.means().collect();
    means.sort_by(|a, b| b.1.total_cmp(&a.1));
    means.truncate(2 * LEGEND_ROWS);
    means.sort_by_key(|&(pass, _)| pass);
    ui.style_mut().override_font_id = Some(FontId::proportional(11.5));
    ui.spacing_mut().interact_size.y = 14.0;
    for (column, means) in means.chunks(LEGEND_ROWS).enumerate() {
        Grid::new(("passes", column)).spacing([2.0, 2.0]).show(ui, |ui| {
            for &(pass, mean) in means {
                ui.horizontal(|ui| palette::swatch(ui, palette::pass(pass), history.names[pass]));
                // Of one width, so that the graph stays still while the figures change.
                let right = Layout::right_to_left(Align::Center);
                ui.allocate_ui_with_layout(vec2(54.0, 14.0), right, |ui| {
                    ui.weak(milliseconds(mean))
                });
                ui.end_row();
            }
        });
    }
}

/// A stacked bar for each frame, with the latest on the right.
fn graph(ui: &mut Ui, history: &History) {
    let (area, painter) =
        ui.allocate_painter(ui.available_size().max(vec2(0.0, 0.0)), Sense::hover());
    let area = area.rect;
    painter.rect_filled(area, 3.0, palette::WELL);
    let mut totals: Vec<f64> =
        history.frames.iter().map(|frame| frame.iter().flatten().sum()).collect();
    totals.sort_by(f64::total_cmp);
    // A frame that compiled a pipeline may run off the top, or it would flatten all the others.
    let usual = totals.get(totals.len().saturating_sub(1) * 9 / 10).copied().unwrap_or(0.0);
    let top = round_up(usual * 1.1);
    let height_of = |time: f64| area.bottom() - (time / top) as f32 * area.height();

    let width = area.width() / history::FRAMES as f32;
    // A mesh has no soft edges, which would show as seams between the bars.
    let mut bars = egui::Mesh::default();
    for (age, frame) in history.frames.iter().rev().enumerate() {
        let (right, mut below) = (area.right() - age as f32 * width, 0.0);
        for (pass, time) in frame.iter().enumerate().filter_map(|(pass, &time)| Some((pass, time?)))
        {
            let bar = Rect::from_x_y_ranges(
                right - width..=right,
                height_of(below + time)..=height_of(below),
            );
            bars.add_colored_rect(bar, palette::pass(pass));
            below += time;
        }
    }
    painter.add(bars);
    for time in [top, top / 2.0] {
        let y = height_of(time);
        painter.hline(area.x_range(), y, Stroke::new(1.0, palette::DIM.gamma_multiply(0.35)));
        let label =
            painter.layout_no_wrap(milliseconds(time), FontId::proportional(11.0), palette::DIM);
        let place = Align2::LEFT_TOP.anchor_size(pos2(area.left() + 4.0, y + 3.0), label.size());
        painter.rect_filled(place.expand(2.0), 2.0, palette::WELL);
        painter.galley(place.min, label, palette::DIM);
    }
}

/// The next of 1, 2, 3, 5, 10, 20 and so on, at any scale.
fn round_up(value: f64) -> f64 {
    let unit = 10f64.powf(value.max(1e-3).log10().floor());
    [1.0, 2.0, 3.0, 5.0].into_iter().find(|step| step * unit >= value).unwrap_or(10.0) * unit
}
