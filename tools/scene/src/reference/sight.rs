//! The surface that each pixel sees, and whether a light gets there.

use glam::DVec3;
use rayon::prelude::*;

use super::{MIN_N_DOT_L, Reference, Segment, Tracer};
use crate::{Camera, Lens, Light, Scene};

/// Shadow rays start this many pixel widths off the surface, clear of any triangle that coincides with it.
const LIFT_PIXELS: f64 = 0.002;
/// A shadow ray ends this share of its length short of the bulb, which may lie on a wall.
const BULB_CLEARANCE: f64 = 1e-6;
/// This many pixels in a row share a box, which a lamp's range usually misses.
const RUN_PIXELS: usize = 64;

/// What a camera sees of a scene. It is traced once, and then gives the true shadows of any number of lights.
pub struct Sight<'a> {
    tracer: Tracer<'a>,
    size: [u32; 2],
    surfaces: Vec<Option<Surface>>,
    /// The lowest and the highest corner around each run of surfaces.
    runs: Vec<[DVec3; 2]>,
}

impl<'a> Sight<'a> {
    /// Traces the ray through each pixel's centre, on all cores. It keeps 64 bytes for each pixel.
    pub fn new(scene: &'a Scene, camera: &Camera, size: [u32; 2]) -> Self {
        let tracer = Tracer::new(scene, |_| true);
        let surfaces: Vec<_> = Surface::all(&tracer, camera, size).collect();
        let around = |run: &[Option<Surface>]| {
            let empty = [DVec3::INFINITY, DVec3::NEG_INFINITY];
            let places = run.iter().flatten().map(|surface| surface.position);
            places.fold(empty, |[low, high], place| [low.min(place), high.max(place)])
        };
        let runs = surfaces.par_chunks(RUN_PIXELS).map(around).collect();
        Self { tracer, size, surfaces, runs }
    }

    /// One light's true shadows. It need not be among the scene's.
    pub fn trace(&self, light: &Light) -> Reference {
        self.trace_with(light, |_, _| true)
    }

    /// As [`trace`](Self::trace). An object that casts shadows another only if `shadows(receiver, occluder)`.
    pub fn trace_with(
        &self,
        light: &Light,
        shadows: impl Fn(usize, usize) -> bool + Sync,
    ) -> Reference {
        Reference { size: self.size, mask: self.mask_with(light, shadows), objects: self.objects() }
    }

    /// The [`mask`](Reference::mask) of [`trace`](Self::trace) alone, which is quicker for many small lamps.
    pub fn mask(&self, light: &Light) -> Vec<u8> {
        self.mask_with(light, |_, _| true)
    }

    /// The [`objects`](Reference::objects) of every light's reference.
    pub fn objects(&self) -> Vec<Option<u32>> {
        self.surfaces.iter().map(|surface| surface.as_ref().map(|it| it.object as u32)).collect()
    }

    fn mask_with(&self, light: &Light, shadows: impl Fn(usize, usize) -> bool + Sync) -> Vec<u8> {
        let bulb = light.position.as_dvec3();
        let range = light.range.filter(|_| light.is_lamp()).map_or(f64::INFINITY, f64::from);
        let mut mask = vec![Reference::NOT_COUNTED; self.surfaces.len()];
        let runs = mask.par_chunks_mut(RUN_PIXELS).zip(self.surfaces.par_chunks(RUN_PIXELS));
        runs.zip(&self.runs)
            .filter(|(_, [low, high])| bulb.max(*low).min(*high).distance(bulb) <= range)
            .for_each(|((values, surfaces), _)| {
                for (value, surface) in values.iter_mut().zip(surfaces) {
                    let Some(surface) = surface else { continue };
                    let counts = |n_dot_l| n_dot_l > MIN_N_DOT_L;
                    *value = surface.under(light, &self.tracer, &shadows, counts);
                }
            });
        mask
    }
}

/// What one pixel sees.
pub(super) struct Surface {
    pub object: usize,
    /// Where its shadow rays start.
    position: DVec3,
    /// The triangle's, on the camera's side.
    normal: DVec3,
}

impl Surface {
    /// That of each pixel, in rows from the top. The sky has none.
    pub fn all(
        tracer: &Tracer,
        camera: &Camera,
        size: [u32; 2],
    ) -> impl IndexedParallelIterator<Item = Option<Self>> {
        let width = size[0] as usize;
        (0..width * size[1] as usize).into_par_iter().map(move |pixel| {
            let ray = camera.ray([(pixel % width) as u32, (pixel / width) as u32], size);
            let (origin, direction) =
                (camera.position + ray.offset.as_dvec3(), ray.direction.as_dvec3());
            let sight = Segment { origin, direction, near: ray.near.into(), far: ray.far.into() };
            let hit = tracer.nearest(sight)?;
            let lift = LIFT_PIXELS * height_seen(camera.lens, hit.t) / f64::from(size[1]);
            let position = origin + direction * hit.t + hit.normal * lift;
            Some(Self { object: hit.object, position, normal: hit.normal })
        })
    }

    /// Its value in a light's [`mask`](Reference::mask). `counts` is given the geometric n·l.
    pub fn under(
        &self,
        light: &Light,
        tracer: &Tracer,
        shadows: impl Fn(usize, usize) -> bool,
        counts: impl Fn(f64) -> bool,
    ) -> u8 {
        let to_bulb = light.position.as_dvec3() - self.position;
        if !light.reaches_offset(-to_bulb.as_vec3()) {
            return Reference::NOT_COUNTED;
        }
        let (to_light, far) = if light.is_lamp() {
            (to_bulb, to_bulb.length() * (1.0 - BULB_CLEARANCE))
        } else {
            (-light.direction.as_dvec3(), f64::INFINITY)
        };
        let ray = Segment { far, ..Segment::endless(self.position, to_light.normalize_or_zero()) };
        let occludes =
            |object: usize| tracer.scene().objects[object].casts && shadows(self.object, object);
        if !counts(self.normal.dot(ray.direction)) {
            Reference::NOT_COUNTED
        } else if tracer.is_blocked(ray, occludes) {
            Reference::SHADOWED
        } else {
            Reference::LIT
        }
    }
}

/// The height of the picture, in world units, at a distance.
fn height_seen(lens: Lens, distance: f64) -> f64 {
    match lens {
        Lens::Perspective { fov_y, .. } => 2.0 * distance * f64::from(fov_y * 0.5).tan(),
        Lens::Orthographic { half_height, .. } => 2.0 * f64::from(half_height),
    }
}
