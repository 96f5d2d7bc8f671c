//! Street lamps over a crowd.

use glam::{Vec2, Vec3, Vec3Swizzles, vec2, vec3};

use crate::floors::{Column, Floors};
use crate::random::random;
use crate::{Aabb, Light, Scene};

/// The least side of the area that they cover, so that those over a few characters do not bunch.
const LEAST_SIDE_METRES: f32 = 8.0;
/// Past this a lamp is too dim to see, however far away its neighbours are.
const LONGEST_RANGE_METRES: f32 = 30.0;
/// Lamps that are closer than this are dimmed, so that together they are no brighter.
pub(super) const DENSE_METRES: f32 = 5.0;
/// The places in its cell at which a lamp looks for a floor.
const TRIES: u64 = 4;
/// Linear colours: sodium, tungsten and a cool white.
const COLORS: [Vec3; 3] = [vec3(1.0, 0.62, 0.28), vec3(1.0, 0.8, 0.56), vec3(0.82, 0.9, 1.0)];

/// Where some lamps go.
pub(super) struct Places {
    /// Between neighbours, in metres.
    pub spacing: f32,
    pub places: Vec<Place>,
}

pub(super) struct Place {
    pub foot: Vec3,
    /// From the foot to whatever is above it.
    pub headroom: f32,
    /// Whether it is on the dark squares of a chessboard.
    is_odd: bool,
}

impl Scene {
    /// Adds lamps evenly over the characters, or over the whole scene if it has none. They are points and downward
    /// spots in turn, 3 to 5 m above the floor or else just under the ceiling, and their ranges overlap their
    /// neighbours'. The same scene and count always give the same lamps. They have no posts.
    pub fn add_street_lamps(&mut self, count: usize) {
        let Places { spacing, places } = self.places_for_lamps(count);
        let lamps = places.iter().enumerate().map(|(number, place)| lamp(number, place, spacing));
        self.lights.extend(lamps);
    }

    pub(super) fn places_for_lamps(&self, count: usize) -> Places {
        let whole = self.bounds().unwrap_or(Aabb { min: Vec3::ZERO, max: Vec3::ZERO });
        let objects = self.objects.iter().zip(self.object_bounds());
        let characters = objects.filter(|(object, bounds)| object.character && !bounds.is_empty());
        let area = characters.map(|(_, bounds)| bounds).reduce(Aabb::union).unwrap_or(whole);
        let sides = area.size().xz().max(Vec2::splat(LEAST_SIDE_METRES));
        let corner = area.center().xz() - sides * 0.5;
        let spacing = (sides.element_product() / count as f32).sqrt();
        let rows = ((sides.y / spacing).round() as usize).max(1).min(count);

        let (floors, mut places) = (Floors::new(self, whole), Vec::with_capacity(count));
        for row in 0..rows {
            let columns = (row + 1) * count / rows - row * count / rows;
            let cell = sides / vec2(columns as f32, rows as f32);
            for column in 0..columns {
                let middle = corner + (vec2(column as f32, row as f32) + 0.5) * cell;
                let middle = vec3(middle.x, area.min.y, middle.y);
                let foot = foot(&floors, places.len(), middle, cell);
                let is_odd = (row + column) % 2 == 1;
                places.push(Place { foot, headroom: floors.headroom(foot), is_odd });
            }
        }
        Places { spacing, places }
    }
}

/// A place on a floor near the middle of a cell, or else that middle.
fn foot(floors: &Floors, number: usize, middle: Vec3, cell: Vec2) -> Vec3 {
    let on_floor = (0..TRIES).find_map(|attempt| {
        let stray = (Vec2::from(random((2 + attempt) << 32 | number as u64)) - 0.5) * cell * 0.5;
        match floors.column(middle + vec3(stray.x, 0.0, stray.y)) {
            Column::Floor(spot) | Column::Inverted(spot) => Some(spot),
            Column::Blocked | Column::Empty => None,
        }
    });
    on_floor.unwrap_or(middle)
}

fn lamp(number: usize, place: &Place, spacing: f32) -> Light {
    let [height, color, lean_x, lean_z] = random(1 << 48 | number as u64);
    let height = (3.0 + 2.0 * height).min(0.9 * place.headroom);
    let range = (height + (0.75 * spacing).max(2.0)).min(LONGEST_RANGE_METRES);
    let bulb = place.foot + Vec3::Y * height;
    let light = if place.is_odd {
        let down = vec3(lean_x - 0.5, -2.0, lean_z - 0.5);
        Light::spot(bulb, down, 50f32.to_radians(), range)
    } else {
        Light::point(bulb, range)
    };
    Light {
        name: format!("street lamp {number}"),
        color: COLORS[(color * COLORS.len() as f32) as usize],
        intensity: light.intensity * (spacing / DENSE_METRES).powi(2).min(1.0),
        ..light
    }
}
