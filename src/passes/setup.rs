//! The CPU's share of a frame: the camera, the light and the settings as the shaders want them.

use ash::vk;
use bytemuck::Zeroable;
use glam::{DMat3, DMat4, DVec3, DVec4, Vec3, dvec4};

use crate::casters::Store;
use crate::casters::caster_desc::Method;
use crate::error::Result;
use crate::frame::{Camera, DepthDirection, Frame, HostImage};
use crate::geometry::{Aabb, Matrix};
use crate::layout::{self, ANTUMBRA_CELLS, AntumbraLayer, AntumbraView, BASE_SLACK, ERROR_SLACK};
use crate::math::frustum::Frustum;
use crate::math::light_space::light_from_world;
use crate::math::scene_maps::{self, Maps};
use crate::settings::{Config, Filter, Settings, Technique};

/// A fade that never starts.
const NO_FADE: [f32; 2] = [1e30, 1.0];

/// The kinds of shadow that a view's technique or any caster's method calls for.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Uses {
    pub tiles: bool,
    pub maps: bool,
    pub projector: bool,
    pub planar: bool,
}

pub(crate) struct Setup {
    pub view: layout::View,
    pub uses: Uses,
    /// The layers that the scene map's image has. The view may fill fewer.
    pub map_layers: u32,
    /// Whether 16 bits of depth serve the scene map. Stable cascades span little; a single map or a
    /// warp spans the scene.
    pub shallow_maps: bool,
    pub warp_fell_back: bool,
    pub viewport: vk::Viewport,
    pub depth_buffer: Option<HostImage>,
}

impl Setup {
    /// With `gathered`, shaders weigh depth comparisons themselves.
    pub fn new(
        frame: &Frame,
        settings: &Settings,
        config: &Config,
        store: &Store,
        gathered: bool,
    ) -> Result<Self> {
        let frustum = Frustum::new(&frame.camera)?;
        let light = light_from_world(frame.light, config.up)?;
        frame.bounds.map_or(Ok(()), |bounds| bounds.check("the scene's bounds"))?;
        frame.depth_buffer.map_or(Ok(()), |image| image.check("depth buffer"))?;

        let (method, uses) = choose(settings.technique, store);
        let metre = f64::from(config.units_per_metre);
        let maps = match uses.maps {
            true => scene_maps::fit(&frustum, light, frame.bounds, settings, metre),
            false => Maps::default(),
        };
        let single = [Technique::Uniform, Technique::Lispsm, Technique::Psm];
        let single = single.contains(&settings.technique);
        let shallow_maps = !single && !settings.warp_cascades;
        let distance = settings.distance.map(|metres| f64::from(metres) * metre);
        let slots = store.casters.end() as u32;
        let gridded = uses.tiles || frame.depth_buffer.is_some();
        let buckets = if gridded { (slots * ANTUMBRA_CELLS as u32).next_power_of_two() } else { 1 };
        let (taps, filter_reach) = footprint(settings.filter);
        let eye = frustum.origin - DVec3::from(frame.camera.origin);
        let [light_x, light_y, light_z] = [0, 1, 2].map(|row| narrow(light.row(row)));
        let mut lookup = AntumbraView {
            light_x,
            light_y,
            light_z,
            strength: settings.strength,
            atlas_size: settings.atlas_size as f32,
            map_size: settings.map_size as f32,
            eye: narrow(eye),
            map_step: if shallow_maps { 1.0 / 65535.0 } else { 4.0 * f32::EPSILON },
            depth_plane: frustum.depth_plane.as_vec4().into(),
            pixel: frustum.pixel.map(|size| size as f32),
            fade: distance.map_or(NO_FADE, |end| fade(end * f64::from(1.0 - settings.fade), end)),
            taps,
            filter_reach,
            gathered: gathered.into(),
            map_slack: BASE_SLACK + ERROR_SLACK * settings.mesh_error,
            layer_count: maps.layers.len() as u32,
            caster_slots: slots,
            tile_count: if store.totals.self_shadows != 0 { 2 * slots } else { slots },
            bucket_mask: buckets - 1,
            layers: Zeroable::zeroed(),
        };
        // With a distance in the settings, the fade of all shadows already ends the last layer.
        set_layers(&mut lookup, &maps, light, maps.fades && distance.is_none());

        let mut targets = 0;
        // The atlas's second target is for solids.
        let of_atlas = if uses.tiles { 2 } else { 0 };
        let counts = [of_atlas, lookup.layer_count, uses.projector.into(), uses.planar.into()];
        let first_target = counts.map(|count: u32| {
            targets += count;
            targets - count
        });
        let travel = -light.row(2);
        let self_travel = frustum.forward().lerp(travel, settings.self_shadow_blend.into());
        let host_array = |array: Option<(_, _)>| array.map_or(Zeroable::zeroed(), |array| array.1);
        let mut view = layout::View {
            lookup,
            host_transforms: host_array(store.host_transforms),
            host_joints: host_array(store.host_joints),
            first_target,
            targets,
            method,
            commands: store.meshes.templates.values().len() as u32,
            origin: narrow(frustum.origin),
            up: narrow(Vec3::from(config.up).as_dvec3().normalize()),
            inspect: frame.inspect.into(),
            surveyed: frame.depth_buffer.is_some().into(),
            self_travel: narrow(self_travel.normalize_or(travel)),
            self_angles: settings.self_shadow_angles.map(|degrees| degrees.to_radians().cos()),
            metre: config.units_per_metre,
            texels_per_pixel: settings.texels_per_pixel,
            mesh_error: settings.mesh_error,
            near_hint: settings.near_hint * config.units_per_metre,
            large_caster: settings.large_caster * config.units_per_metre,
            plane_lift: eye.abs().max_element() as f32 * f32::EPSILON,
            ..Zeroable::zeroed()
        };
        set_frustum(&mut view, &frustum, distance);
        let viewport = set_screen(&mut view, &frustum, &frame.camera);
        if let Some(bounds) = frame.bounds {
            set_bounds(&mut view, bounds, &frustum, metre);
        }
        Ok(Self {
            view,
            uses,
            map_layers: if single { 1 } else { settings.cascades },
            shallow_maps,
            warp_fell_back: maps.fell_back,
            viewport,
            depth_buffer: frame.depth_buffer,
        })
    }
}

/// The method of casters that leave it to the view, and all that is in use.
fn choose(technique: Technique, store: &Store) -> (u32, Uses) {
    let own = match technique {
        Technique::Auto => None,
        Technique::PerObject => Some(Method::Tile),
        Technique::Projector => Some(Method::Projector),
        Technique::Planar => Some(Method::Planar),
        Technique::Uniform | Technique::Lispsm | Technique::Psm | Technique::Cascades => {
            Some(Method::SceneMap)
        }
    };
    let used = |method| own == Some(method) || store.totals.any(method);
    let uses = Uses {
        tiles: own.is_none() || used(Method::Tile) || store.totals.self_shadows != 0,
        maps: own.is_none() || used(Method::SceneMap),
        projector: used(Method::Projector),
        planar: used(Method::Planar),
    };
    (own.map_or(layout::METHOD_AUTO, Method::code), uses)
}

/// A filter's fetches along each axis, and the texels that it sees past its sample.
fn footprint(filter: Filter) -> (u32, f32) {
    match filter {
        Filter::Hard => (1, 0.0),
        Filter::Bilinear => (1, 0.5),
        Filter::Tent3 => (2, 1.5),
        Filter::Tent5 => (3, 2.5),
        Filter::Tent7 => (4, 3.5),
    }
}

fn narrow(vector: DVec3) -> [f32; 3] {
    vector.as_vec3().into()
}

fn narrow_matrix(matrix: DMat4) -> Matrix {
    matrix.as_mat4().to_cols_array_2d()
}

/// The arguments of `antumbra_fade` for a weight that falls from 1 at `start` to 0 at `end`.
fn fade(start: f64, end: f64) -> [f32; 2] {
    [end as f32, (1.0 / (end - start).max(1e-6 * end.abs()).max(1e-20)) as f32]
}

fn set_layers(lookup: &mut AntumbraView, maps: &Maps, light: DMat3, last_fades: bool) {
    let half = 0.5 * f64::from(lookup.map_size);
    let mut near = -1e30;
    for (index, (layer, out)) in maps.layers.iter().zip(&mut lookup.layers).enumerate() {
        let clip_from_light = layer.clip_from_relative * DMat4::from_mat3(light.transpose());
        let [x, y, depth, w] = [0, 1, 2, 3].map(|row| clip_from_light.row(row));
        let [u, v, depth, w] =
            [(x + w) * half, (y + w) * half, depth, w].map(|row| row.as_vec4().into());
        let ends = last_fades || index + 1 < maps.layers.len();
        let end = layer.depths[1];
        let (fade, far) = if ends { (fade(layer.fade_start, end), end) } else { (NO_FADE, 1e30) };
        *out = AntumbraLayer { u, v, depth, w, fade, near, far: far as f32 };
        near = layer.fade_start as f32;
    }
}

fn set_frustum(view: &mut layout::View, frustum: &Frustum, distance: Option<f64>) {
    let far = frustum.far.min(distance.unwrap_or(f64::INFINITY)).max(frustum.near);
    view.planes = frustum.planes(far).map(|plane| plane.as_vec4().into());
    view.near = frustum.near as f32;
    let (near, far) = (frustum.near_corners, frustum.corners_at(far));
    // The sides start at the near plane, where a float is precise.
    let edges = (0..4).flat_map(|i| {
        let next = (i + 1) % 4;
        [(near[i], far[i]), (near[i], near[next]), (far[i], far[next])]
    });
    for (edge, (start, end)) in edges.enumerate() {
        let (direction, length) = (end - start).normalize_and_length();
        view.edge_starts[edge] = start.extend(1.0).as_vec4().into();
        view.edge_steps[edge] = direction.extend(length).as_vec4().into();
    }
}

/// Sets what the passes over the host's images need, and returns the host's viewport.
fn set_screen(view: &mut layout::View, frustum: &Frustum, camera: &Camera) -> vk::Viewport {
    let [width, height] = camera.size.map(|side| side as f32);
    let [x, y, width, height] = camera.viewport.unwrap_or([0.0, 0.0, width, height]);
    view.viewport = [x, y.min(y + height), width, height.abs()];
    let far_depth = if camera.depth == DepthDirection::Forward { 1.0 } else { 0.0 };
    view.far_depth = far_depth as f32;

    let [x_scale, y_scale] = [width, height].map(|side| 2.0 / f64::from(side));
    let clip_from_pixel = DMat4::from_cols(
        DVec4::X * x_scale,
        DVec4::Y * y_scale,
        DVec4::Z * (1.0 - 2.0 * far_depth),
        dvec4(-1.0 - f64::from(x) * x_scale, -1.0 - f64::from(y) * y_scale, far_depth, 1.0),
    );
    let relative_from_clip = frustum.clip_from_relative.inverse();
    view.clip_from_relative = narrow_matrix(frustum.clip_from_relative);
    view.relative_from_clip = narrow_matrix(relative_from_clip);
    view.relative_from_pixel = narrow_matrix(relative_from_clip * clip_from_pixel);
    vk::Viewport { x, y, width, height, min_depth: 0.0, max_depth: 1.0 }
}

fn set_bounds(view: &mut layout::View, bounds: Aabb, frustum: &Frustum, metre: f64) {
    let [low, high] = [bounds.min, bounds.max].map(|corner| Vec3::from(corner).as_dvec3());
    // The ground usually lies exactly on a face, and rounding must not put it outside.
    let padding = low.abs().max(high.abs()).max(frustum.origin.abs()) * 1e-6 + 1e-3 * metre;
    view.has_bounds = 1;
    view.bounds_low = narrow(low - padding - frustum.origin);
    view.bounds_high = narrow(high + padding - frustum.origin);
}
