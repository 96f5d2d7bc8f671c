//! The panel that edits the options.

use antumbra::limits;
use egui::{Button, ComboBox, Grid, Slider, SliderClamping, Ui};
use glam::DVec3;

use super::asked::Asked;
use super::input::{HELP, LARGEST_CROWD, VIEWS};
use super::widgets::{facts, heading};
use crate::args::{FILTERS, ShadowArgs, TECHNIQUES, name_of, technique_summary};
use crate::viewer::navigator::Mode;
use crate::viewer::session::Session;

/// As far as either slider goes. The options go further.
const MOST_LAMPS: u32 = 1024;
/// As far as the slider goes. The option goes further.
const LARGEST_LAMP_METRES: f32 = 1.0;

#[derive(Default)]
pub struct Controls {
    /// The slider's value while it is held: a crowd is too slow to make at every step.
    crowd: Option<u32>,
}

impl Controls {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, asked: &mut Asked) {
        let largest_image = session.gpu.limits().max_image_dimension2_d;
        section(ui, "Shadows", |ui| shadows(ui, &mut session.options.shadows, largest_image));
        section(ui, "Scene", |ui| {
            self.crowd(ui, session);
            lamps(ui, session);
            if !session.is_night() {
                sun(ui, session);
            }
        });
        section(ui, "View", |ui| view(ui, session));

        let buttons = [
            ("Pause", "Space", session.paused),
            ("Freeze camera", "F", session.frozen_camera().is_some()),
            ("Screenshot", "P", false),
            ("RenderDoc", "C", false),
        ];
        let mut clicked = [false; 4];
        for (row, clicked) in buttons.chunks(2).zip(clicked.chunks_mut(2)) {
            ui.columns(2, |columns| {
                for ((ui, &(name, key, on)), clicked) in columns.iter_mut().zip(row).zip(clicked) {
                    *clicked = ui.add(Button::new(name).shortcut_text(key).selected(on)).clicked();
                }
            });
        }
        let [pause, freeze, screenshot, capture] = clicked;
        session.paused ^= pause;
        if freeze {
            session.toggle_frozen();
        }
        asked.screenshot |= screenshot;
        asked.capture |= capture;

        ui.add_space(8.0);
        ui.style_mut().override_font_id = Some(egui::FontId::proportional(11.5));
        facts(ui, "help", &HELP.map(|(keys, meaning)| (keys, meaning.to_owned())));
    }

    fn crowd(&mut self, ui: &mut Ui, session: &mut Session) {
        let scene = &mut session.options.scene;
        let now = scene.crowd_or_implied().unwrap_or(0);
        let mut count = self.crowd.unwrap_or(now);
        let slider = Slider::new(&mut count, 0..=LARGEST_CROWD).logarithmic(true);
        let slider = row(ui, "Crowd", |ui| ui.add(slider.clamping(SliderClamping::Edits)));
        let held = slider.is_pointer_button_down_on() || slider.dragged() || slider.has_focus();
        self.crowd = held.then_some(count);
        if !held && count != now {
            scene.crowd = Some(count);
        }
    }
}

fn shadows(ui: &mut Ui, shadows: &mut ShadowArgs, largest_image: u32) {
    choice(ui, "Technique", TECHNIQUES, &mut shadows.technique)
        .on_hover_text(technique_summary(shadows.technique));
    choice(ui, "Filter", FILTERS, &mut shadows.filter);
    let density = Slider::new(&mut shadows.texels_per_pixel, 0.125..=16.0).logarithmic(true);
    row(ui, "Density", |ui| ui.add(density.clamping(SliderClamping::Edits).max_decimals(2)))
        .on_hover_text(
            "Texels across a pixel: in pages, and where a tile's shadow is seen nearest",
        );
    let largest = largest_image.min(limits::MAX_IMAGE_SIZE);
    for (name, side, least) in [
        ("Atlas size", &mut shadows.atlas_size, 64),
        ("Pool size", &mut shadows.pool_size, limits::MIN_POOL_SIZE),
        ("Map size", &mut shadows.map_size, 64),
    ] {
        row(ui, name, |ui| {
            ComboBox::from_id_salt(name).selected_text(side.to_string()).show_ui(ui, |ui| {
                for power in (least.ilog2()..=largest.ilog2()).map(|exponent| 1 << exponent) {
                    ui.selectable_value(side, power, power.to_string());
                }
            })
        });
    }
    row(ui, "", |ui| {
        ui.vertical(|ui| {
            let mut lod = !shadows.no_lod;
            ui.checkbox(&mut lod, "Levels of detail");
            shadows.no_lod = !lod;
            ui.checkbox(&mut shadows.self_shadow, "Self-shadows");
            ui.checkbox(&mut shadows.use_depth, "Use the depth buffer");
        })
    });
}

fn lamps(ui: &mut Ui, session: &mut Session) {
    let mut night = session.is_night();
    if row(ui, "", |ui| ui.checkbox(&mut night, "Night")).changed() {
        session.toggle_night();
    }
    let scene = &mut session.options.scene;
    for (name, option) in [("Street lamps", &mut scene.lamps), ("Torches", &mut scene.torches)] {
        let mut count = option.unwrap_or(0);
        let slider = Slider::new(&mut count, 0..=MOST_LAMPS).logarithmic(true);
        if row(ui, name, |ui| ui.add(slider.clamping(SliderClamping::Edits))).changed() {
            *option = Some(count);
            scene.no_lamps = false;
            // Lamps that are added by day leave the sun where it is.
            if !night {
                scene.sun.get_or_insert(session.scene.sun_or_default().as_dvec3());
            }
        }
    }
    radius(ui, "Lamp radius", &mut scene.lamp_radius, LARGEST_LAMP_METRES, " m");
}

fn sun(ui: &mut Ui, session: &mut Session) {
    let to_sun = -session.sun().as_dvec3();
    let mut bearing = to_sun.x.atan2(to_sun.z).to_degrees();
    let mut height = to_sun.y.clamp(-1.0, 1.0).asin().to_degrees();
    let mut changed = false;
    // Short of the zenith, where the bearing would be lost.
    let angles =
        [("Sun bearing", &mut bearing, -179.9..=179.9), ("Sun height", &mut height, -10.0..=89.9)];
    for (name, degrees, range) in angles {
        let slider = Slider::new(degrees, range).clamping(SliderClamping::Edits);
        let slider = slider.custom_formatter(|degrees, _| format!("{degrees:.0}")).suffix("°");
        changed |= row(ui, name, |ui| ui.add(slider)).changed();
    }
    if changed {
        let ((x, z), (y, level)) = (bearing.to_radians().sin_cos(), height.to_radians().sin_cos());
        session.options.scene.sun = Some(-DVec3::new(x * level, y, z * level));
    }
    radius(ui, "Sun radius", &mut session.options.scene.sun_radius, limits::SUN_RADIUS, "°");
}

fn radius(ui: &mut Ui, name: &str, radius: &mut f32, largest: f32, unit: &str) {
    // Real lights are at the small end.
    let slider = Slider::new(radius, 0.0..=largest).logarithmic(true).smallest_positive(0.01);
    let slider = slider.clamping(SliderClamping::Edits).max_decimals(2).suffix(unit);
    row(ui, name, |ui| ui.add(slider)).on_hover_text("Above 0, tiles and pages give soft shadows");
}

fn view(ui: &mut Ui, session: &mut Session) {
    let mut smooth = session.shot().antialias > 1;
    choice(ui, "Show", &VIEWS, &mut session.options.picture.debug);
    if row(ui, "", |ui| ui.checkbox(&mut smooth, "Antialias")).changed() {
        session.options.picture.antialias = Some(1 + u32::from(smooth));
    }
    row(ui, "Camera", |ui| {
        ui.horizontal(|ui| {
            ui.selectable_value(&mut session.navigator.mode, Mode::Orbit, "Orbit");
            ui.selectable_value(&mut session.navigator.mode, Mode::Fly, "Fly");
            if ui.add(Button::new("Reset").shortcut_text("R")).clicked() {
                session.reset_camera();
            }
        })
    });
}

fn section(ui: &mut Ui, title: &str, rows: impl FnOnce(&mut Ui)) {
    heading(ui, title);
    Grid::new(title).num_columns(2).min_col_width(72.0).spacing([8.0, 5.0]).show(ui, rows);
    ui.add_space(10.0);
}

fn row<T>(ui: &mut Ui, name: &str, widget: impl FnOnce(&mut Ui) -> T) -> T {
    ui.weak(name);
    let result = widget(ui);
    ui.end_row();
    result
}

fn choice<T: Copy + PartialEq>(
    ui: &mut Ui,
    name: &str,
    table: &[(&'static str, T)],
    value: &mut T,
) -> egui::Response {
    let list = ComboBox::from_id_salt(name).selected_text(name_of(table, *value));
    let entries = |ui: &mut Ui| {
        for &(name, each) in table {
            ui.selectable_value(value, each, name);
        }
    };
    row(ui, name, |ui| list.show_ui(ui, entries).response)
}
