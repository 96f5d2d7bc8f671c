//! The surface that each pixel sees, and whether a light gets there.

use glam::DVec3;
use rayon::prelude::*;

use super::{MIN_N_DOT_L, Reference, Segment, SoftReference, Tracer, disc};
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

    /// The width and the height.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// One light's true shadows, as if it had no radius. It need not be among the scene's.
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

    /// The true share of a light at each pixel, from 128 rays to its disc. A sun is a disc of its angular radius,
    /// and a lamp is one that faces the pixel. The pixels that count are those of [`trace`](Self::trace).
    pub fn trace_soft(&self, light: &Light) -> SoftReference {
        self.trace_soft_with(light, |_, _| true)
    }

    /// As [`trace_soft`](Self::trace_soft), with the choice of [`trace_with`](Self::trace_with).
    pub fn trace_soft_with(
        &self,
        light: &Light,
        shadows: impl Fn(usize, usize) -> bool + Sync,
    ) -> SoftReference {
        let hard = self.mask_with(light, &shadows);
        // Pixels differ a thousandfold in cost, so the cores take them in short runs.
        let pixels = self.surfaces.par_iter().zip(hard).enumerate().with_max_len(RUN_PIXELS);
        let shares = pixels.map(|(pixel, (surface, hard))| {
            let surface = surface.as_ref().filter(|_| hard != Reference::NOT_COUNTED)?;
            let is_soft = light.radius > 0.0;
            Some(if is_soft {
                surface.share_of(light, pixel, &self.tracer, &shadows)
            } else {
                hard
            })
        });
        SoftReference { size: self.size, shares: shares.collect() }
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
        let ray = self.ray(light, self.to_centre(light));
        if !counts(self.normal.dot(ray.direction)) {
            Reference::NOT_COUNTED
        } else if self.is_blocked(ray, tracer, shadows) {
            Reference::SHADOWED
        } else {
            Reference::LIT
        }
    }

    /// How much of a light's disc it sees, from 0 to 255. The pixel's number seeds the rays.
    fn share_of(
        &self,
        light: &Light,
        pixel: usize,
        tracer: &Tracer,
        shadows: impl Fn(usize, usize) -> bool,
    ) -> u8 {
        let (to_centre, radius) = (self.to_centre(light), f64::from(light.radius));
        let radius = if light.is_lamp() { radius } else { radius.to_radians().tan() };
        let (across, up) = to_centre.normalize().any_orthonormal_pair();
        let rays = disc::points(pixel)
            .map(|point| self.ray(light, to_centre + (across * point.x + up * point.y) * radius));
        let clear = rays.filter(|&ray| !self.is_blocked(ray, tracer, &shadows)).count();
        ((clear * 255 + disc::RAYS / 2) / disc::RAYS) as u8
    }

    /// The way to a bulb, or a step of 1 towards a sun.
    fn to_centre(&self, light: &Light) -> DVec3 {
        if light.is_lamp() {
            light.position.as_dvec3() - self.position
        } else {
            -light.direction.as_dvec3().normalize_or_zero()
        }
    }

    /// The shadow ray to a point of a light, which is given as [`to_centre`](Self::to_centre) gives the middle one.
    fn ray(&self, light: &Light, to_point: DVec3) -> Segment {
        let far = if light.is_lamp() {
            to_point.length() * (1.0 - BULB_CLEARANCE)
        } else {
            f64::INFINITY
        };
        Segment { far, ..Segment::endless(self.position, to_point.normalize_or_zero()) }
    }

    fn is_blocked(
        &self,
        ray: Segment,
        tracer: &Tracer,
        shadows: impl Fn(usize, usize) -> bool,
    ) -> bool {
        let objects = &tracer.scene().objects;
        tracer.is_blocked(ray, |object| objects[object].casts && shadows(self.object, object))
    }
}

/// The height of the picture, in world units, at a distance.
fn height_seen(lens: Lens, distance: f64) -> f64 {
    match lens {
        Lens::Perspective { fov_y, .. } => 2.0 * distance * f64::from(fov_y * 0.5).tan(),
        Lens::Orthographic { half_height, .. } => 2.0 * f64::from(half_height),
    }
}
