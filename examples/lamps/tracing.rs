//! Checks the pictures against rays that are traced through the yard.

use glam::{Mat4, Vec3, Vec4, vec2};

use crate::common::{Picture, Result, SIZE};
use crate::mask::{LAMPS, MOONLIGHT};
use crate::yard::{LANTERN, LANTERN_LAMP, Yard};

/// The share of the true shadows by which a picture may differ. Filtered edges account for it.
const MOST_ERROR: f32 = 0.15;

#[derive(Clone, Copy)]
struct Surface {
    position: Vec3,
    normal: Vec3,
}

/// Where the segment from `start` to `start + step` first enters a box other than `ignored`.
fn trace(yard: &Yard, start: Vec3, step: Vec3, ignored: Option<usize>) -> Option<Surface> {
    let (mut nearest, mut hit) = (1.0, None);
    for (index, cube) in yard.boxes.iter().enumerate() {
        let centre = (cube.w_axis.truncate() - start) / step;
        let half = (cube.transform_vector3(Vec3::splat(0.5)) / step).abs();
        let (entry, exit) = ((centre - half).max_element(), (centre + half).min_element());
        if Some(index) != ignored && entry < exit && exit > 0.0 && entry < nearest {
            let normal = -Vec3::AXES[(centre - half).max_position()] * step.signum();
            // Lifted, so that rays from it do not meet the same face.
            let position = start + step * entry + normal * 1e-3;
            (nearest, hit) = (entry, Some(Surface { position, normal }));
        }
    }
    hit
}

/// The share of a lamp's colour that a surface would get with no shadow, as in `lamps.frag`.
fn share(yard: &Yard, lamp: usize, surface: Surface) -> f32 {
    let to_lamp = yard.lamps[lamp].position - surface.position;
    let falloff = (1.0 - to_lamp.length() / yard.lamps[lamp].range).max(0.0);
    falloff * falloff * surface.normal.dot(to_lamp.normalize()).max(0.0)
}

fn visibility(yard: &Yard, lamp: usize, surface: Surface) -> f32 {
    let to_lamp = yard.lamps[lamp].position - surface.position;
    let ignored = (lamp == LANTERN_LAMP).then_some(LANTERN);
    trace(yard, surface.position, to_lamp, ignored).is_none().into()
}

/// The colour and the surface of every other pixel in every other row.
fn samples(picture: &Picture, clip_from_world: Mat4, yard: &Yard) -> Vec<(Vec4, Surface)> {
    let world_from_clip = clip_from_world.inverse();
    let sample = |(column, row)| {
        let clip = (vec2(column as f32, row as f32) + 0.5) / SIZE as f32 * 2.0 - 1.0;
        let [near, far] = [0.0, 1.0].map(|z| world_from_clip.project_point3(clip.extend(z)));
        Some((picture.pixel(column, row), trace(yard, near, far - near, None)?))
    };
    let evens = || (0..SIZE).step_by(2);
    evens().flat_map(|row| evens().map(move |column| (column, row))).filter_map(sample).collect()
}

fn judge(name: &str, error: f32, shadow: f32) -> Result {
    println!("{name} differs from ray tracing by {:.3} of its shadows", error / shadow);
    if error < MOST_ERROR * shadow { Ok(()) } else { Err(format!("{name} is wrong").into()) }
}

pub fn check_picture(picture: &Picture, clip_from_world: Mat4, yard: &Yard) -> Result {
    let (mut error, mut shadow) = (0.0, 0.0);
    for (found, surface) in samples(picture, clip_from_world, yard) {
        let mut light = Vec3::ZERO;
        for (index, lamp) in yard.lamps.iter().enumerate() {
            let color = lamp.color * share(yard, index, surface);
            if color != Vec3::ZERO {
                let lit = visibility(yard, index, surface);
                light += color * lit;
                shadow += color.element_sum() * (1.0 - lit);
            }
        }
        error += (found.truncate() - light.min(Vec3::ONE)).abs().element_sum();
    }
    judge("the picture", error, shadow)
}

/// A light's visibility matters only where it would add light.
pub fn check_mask(mask: &Picture, clip_from_world: Mat4, yard: &Yard) -> Result {
    let samples = samples(mask, clip_from_world, yard);
    for (channel, name) in ["red", "green", "blue", "alpha"].into_iter().enumerate() {
        let (mut error, mut shadow) = (0.0, 0.0);
        for &(found, surface) in &samples {
            let lit = match LAMPS.get(channel) {
                Some(&lamp) if share(yard, lamp, surface) > 0.0 => visibility(yard, lamp, surface),
                None if surface.normal.dot(MOONLIGHT) < 0.0 => {
                    trace(yard, surface.position, MOONLIGHT * -100.0, None).is_none().into()
                }
                _ => continue,
            };
            error += (found[channel] - lit).abs();
            shadow += 1.0 - lit;
        }
        judge(&format!("the mask's {name}"), error, shadow)?;
    }
    Ok(())
}
