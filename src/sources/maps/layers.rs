//! The scene map's image and layers, as `shaders/include/antumbra_maps.glsl` declares and explains them.

use ash::vk::Format;
use bytemuck::Zeroable;
use glam::DMat4;

use crate::draw::Canvas;
use crate::gpu::{Device, ImageDesc, constants, shared};
use crate::math::scene_maps::Maps;
use crate::settings::{Settings, Technique};
use crate::view::{NO_FADE, Viewpoint, fade};

constants! {
    ANTUMBRA_BASE_SLACK: f32 = 0.25;
    ANTUMBRA_ERROR_SLACK: f32 = 2.0;
}

shared! {
    struct AntumbraLayer {
        u: [f32; 4], v: [f32; 4], depth: [f32; 4], w: [f32; 4], fade: [f32; 2], near: f32, far: f32,
    }

    struct AntumbraMapLookup {
        slack: f32, size: f32, depth_step: f32, layer_count: u32, layers: [AntumbraLayer; 4], drawn: u32,
    }
}

fn is_single(settings: &Settings) -> bool {
    [Technique::Uniform, Technique::Lispsm, Technique::Psm].contains(&settings.technique)
}

/// Whether 16 bits of depth serve. Stable cascades span little; a single map or a warp spans the scene.
fn is_shallow(settings: &Settings) -> bool {
    !is_single(settings) && !settings.warp_cascades
}

/// A frame may fill fewer layers than the image has.
pub(super) fn describe(device: &Device, settings: &Settings) -> ImageDesc {
    let format = if is_shallow(settings) { Format::D16_UNORM } else { device.deep_format() };
    let layers = if is_single(settings) { 1 } else { settings.cascades };
    Canvas::describe("scene map", format, settings.map_size, Some(layers))
}

pub(super) fn lookup(maps: &Maps, viewpoint: &Viewpoint) -> AntumbraMapLookup {
    let settings = &viewpoint.settings;
    let mut lookup = AntumbraMapLookup {
        slack: ANTUMBRA_BASE_SLACK + ANTUMBRA_ERROR_SLACK * settings.mesh_error,
        size: settings.map_size as f32,
        depth_step: if is_shallow(settings) { 1.0 / 65535.0 } else { 4.0 * f32::EPSILON },
        layer_count: maps.layers.len() as u32,
        ..Zeroable::zeroed()
    };
    // With a distance in the settings, the fade of all shadows already ends the last layer.
    let last_fades = maps.fades && settings.distance.is_none();
    let world_from_light = DMat4::from_mat3(viewpoint.light_from_world.transpose());
    let half = 0.5 * f64::from(settings.map_size);
    let mut near = -1e30;
    for (index, (layer, out)) in maps.layers.iter().zip(&mut lookup.layers).enumerate() {
        let clip_from_light = layer.clip_from_relative * world_from_light;
        let [x, y, depth, w] = [0, 1, 2, 3].map(|row| clip_from_light.row(row));
        let [u, v, depth, w] =
            [(x + w) * half, (y + w) * half, depth, w].map(|row| row.as_vec4().into());
        let ends = last_fades || index + 1 < maps.layers.len();
        let end = layer.depths[1];
        let (fade, far) = if ends { (fade(layer.fade_start, end), end) } else { (NO_FADE, 1e30) };
        *out = AntumbraLayer { u, v, depth, w, fade, near, far: far as f32 };
        near = layer.fade_start as f32;
    }
    lookup
}
