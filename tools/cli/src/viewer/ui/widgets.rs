//! The pieces that several panels are made of.

use egui::{Color32, RichText, Ui};

pub fn heading(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text).color(Color32::WHITE).size(14.0));
}

/// Rows of a name and a value.
pub fn facts<'a>(ui: &mut Ui, id: &str, rows: impl IntoIterator<Item = &'a (&'a str, String)>) {
    egui::Grid::new(id).spacing([14.0, 2.0]).min_row_height(14.0).show(ui, |ui| {
        for (name, value) in rows {
            ui.weak(*name);
            ui.label(value);
            ui.end_row();
        }
    });
}
