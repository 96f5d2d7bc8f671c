//! The keys, and the mouse in the picture.

use antumbra_stage::Output;
use egui::{Event, Key, PointerButton, Response, Ui};
use glam::{Vec2, vec3};

use super::asked::Asked;
use crate::args::{FILTERS, TECHNIQUES};
use crate::viewer::navigator::Mode;
use crate::viewer::session::Session;

/// As far as the keys and the slider go. `--crowd` goes further.
pub const LARGEST_CROWD: u32 = 100_000;

/// In the order of their keys.
pub const VIEWS: [(&str, Option<Output>); 8] = [
    ("lit", None),
    ("atlas", Some(Output::Atlas)),
    ("mask", Some(Output::Mask)),
    ("texels per pixel", Some(Output::TexelsPerPixel)),
    ("lookups per pixel", Some(Output::Lookups)),
    ("level of detail", Some(Output::Level)),
    ("cascades", Some(Output::Cascades)),
    ("pages", Some(Output::Pages)),
];

const RADIANS_PER_POINT: f32 = 0.005;
const ZOOM_PER_POINT: f32 = 0.003;
const VIEW_KEYS: [Key; VIEWS.len()] =
    [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5, Key::Num6, Key::Num7, Key::Num8];

pub const HELP: [(&str, &str); 9] = [
    ("Click", "explain a shadow or a lamp"),
    ("N, L", "night, next lamp"),
    ("Drag, right drag", "turn, pan"),
    ("Wheel", "zoom, or set the speed"),
    ("W A S D, Q E", "move; faster with Shift"),
    ("1 to 8", "view"),
    ("T, B, + and -", "technique, filter, crowd"),
    ("O, H", "orbit or fly, hide panels"),
    ("Esc", "deselect, then quit"),
];

pub fn keys(ui: &Ui, session: &mut Session, asked: &mut Asked, hide_panels: &mut bool) {
    // A widget that is being typed into has the keys, and an open list closes on Escape.
    if ui.ctx().egui_wants_keyboard_input() || egui::Popup::is_any_open(ui.ctx()) {
        return;
    }
    let input = ui.input(Clone::clone);
    let pressed = input.events.iter().filter_map(|event| match *event {
        Event::Key { key, pressed: true, repeat: false, modifiers, .. } => {
            (!modifiers.command && !modifiers.alt).then_some(key)
        }
        _ => None,
    });
    for key in pressed {
        let options = &mut session.options;
        let crowd = options.scene.crowd_or_implied().unwrap_or(0);
        match key {
            Key::Space => session.paused ^= true,
            Key::T => cycle(TECHNIQUES, &mut options.shadows.technique),
            Key::B => cycle(FILTERS, &mut options.shadows.filter),
            Key::Plus | Key::Equals => {
                options.scene.crowd = Some((crowd * 2).clamp(1, LARGEST_CROWD.max(crowd)));
            }
            Key::Minus if crowd > 0 => options.scene.crowd = Some(crowd / 2),
            Key::O => {
                let mode = &mut session.navigator.mode;
                *mode = if *mode == Mode::Orbit { Mode::Fly } else { Mode::Orbit };
            }
            Key::N => session.toggle_night(),
            Key::L => session.next_lamp(),
            Key::F => session.toggle_frozen(),
            Key::R => session.reset_camera(),
            Key::H => *hide_panels ^= true,
            Key::P => asked.screenshot = true,
            Key::C => asked.capture = true,
            Key::Escape => asked.quit = !session.deselect(),
            _ => {
                if let Some(index) = VIEW_KEYS.iter().position(|&known| known == key) {
                    options.picture.debug = VIEWS[index].1;
                }
            }
        }
    }

    let axis = |less, more| f32::from(input.key_down(more)) - f32::from(input.key_down(less));
    let direction = vec3(axis(Key::A, Key::D), axis(Key::Q, Key::E), axis(Key::S, Key::W));
    let speed = if input.modifiers.shift { 2.0 } else { 0.5 };
    session.navigator.travel(direction * speed * session.step.as_secs_f32().min(0.25));
}

pub fn pointer(ui: &Ui, picture: &Response, session: &mut Session) {
    if session.options.picture.output() == Output::Atlas {
        return;
    }
    let drag = Vec2::from(<[f32; 2]>::from(picture.drag_delta()));
    if picture.dragged_by(PointerButton::Primary) {
        session.navigator.turn(drag * RADIANS_PER_POINT);
    } else if picture.dragged() {
        session.navigator.pan(drag / picture.rect.height());
    }
    if picture.hovered() {
        let (scroll, pinch) = ui.input(|input| (input.smooth_scroll_delta.y, input.zoom_delta()));
        let closer = (scroll * ZOOM_PER_POINT).exp() * pinch;
        // In flight, the distance is the speed, and the same turn of the wheel means faster.
        let flies = session.navigator.mode == Mode::Fly;
        session.navigator.zoom(if flies { closer } else { closer.recip() });
    }
    if let Some(at) = picture.interact_pointer_pos().filter(|_| picture.clicked()) {
        let pixel = (at - picture.rect.min) * ui.ctx().pixels_per_point();
        session.select_at([pixel.x as u32, pixel.y as u32]);
    }
}

fn cycle<T: Copy + PartialEq>(table: &[(&str, T)], value: &mut T) {
    let index = table.iter().position(|(_, known)| known == value).unwrap_or(0);
    *value = table[(index + 1) % table.len()].1;
}
