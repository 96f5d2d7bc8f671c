//! The view of a scene that has no camera.

use glam::Vec3;

use crate::{Aabb, Camera, Lens, Object, Scene};

/// What is this many times as wide as it is high lies flat, and is ground.
const FLAT: f32 = 20.0;
/// The cosine of the steepest slope that is ground.
const GENTLE: f32 = 0.7;
/// What stands on the ground is framed alone if the whole scene is this many times as large.
const HUGE: f32 = 4.0;
/// On each side, things that make up less than this share of what stands may be left out as strays.
const STRAYS: f64 = 0.01;
/// The most objects that are taken apart into triangles, and the most triangles taken from each.
const SEARCHED: (usize, usize) = (64, 1 << 18);

impl Scene {
    /// The scene's own camera, or one that sees all of it in a picture of `aspect`, width over height. If what stands
    /// on a huge ground would be a speck in that picture, the camera frames that alone.
    pub fn camera_or_default(&self, aspect: f32) -> Camera {
        self.camera.unwrap_or_else(|| {
            let whole = self.bounds().unwrap_or(Aabb { min: Vec3::NEG_ONE, max: Vec3::ONE });
            let Some(speck) = self.speck(whole) else { return Camera::framing(whole, aspect) };
            let mut camera = Camera::framing(speck, aspect);
            // The rest of the scene is still the background.
            if let Lens::Perspective { far: Some(far), .. } = &mut camera.lens {
                let eye = camera.position.as_vec3();
                *far = whole.corners().map(|at| eye.distance(at)).into_iter().fold(*far, f32::max);
            }
            camera
        })
    }

    /// A box around what stands on the ground, with room for its shadow, if that is lost in the whole scene.
    fn speck(&self, whole: Aabb) -> Option<Aabb> {
        // A tall scene is more than a ground, and a small part of it is only a detail.
        if whole.size().y * HUGE > width(whole) {
            return None;
        }
        let standing = without_strays(&self.standing(whole));
        let is_lost =
            !standing.is_empty() && standing.size().length() * HUGE < whole.size().length();
        let margin = Vec3::new(0.5, 0.0, 0.5) * standing.size().y;
        is_lost.then_some(Aabb { min: standing.min - margin, max: standing.max + margin })
    }

    /// Boxes around all that is not ground. An object as wide as a ground may hold a town too, so it is taken apart.
    fn standing(&self, whole: Aabb) -> Vec<Aabb> {
        let (mut boxes, mut searched) = (Vec::new(), 0);
        for (object, bounds) in self.objects.iter().zip(self.object_bounds()) {
            if width(bounds) * HUGE > width(whole) && searched < SEARCHED.0 {
                searched += 1;
                self.add_steep_triangles(object, &mut boxes);
            } else if stands(bounds) {
                boxes.push(bounds);
            }
        }
        boxes
    }

    fn add_steep_triangles(&self, object: &Object, boxes: &mut Vec<Aabb>) {
        let meshes = object.parts.iter().map(|part| &self.meshes[part.mesh]);
        let step = meshes.clone().map(|mesh| mesh.triangle_count()).sum::<usize>() / SEARCHED.1 + 1;
        for (part, mesh) in object.parts.iter().zip(meshes) {
            let positions = mesh.posed_positions(part, self.pose_of(object));
            for indices in mesh.indices.as_chunks::<3>().0.iter().step_by(step) {
                let [a, b, c] = indices.map(|index| {
                    object.world_from_model.transform_point3(positions[index as usize])
                });
                let (normal, bounds) = ((b - a).cross(c - a), Aabb::around([a, b, c]));
                if normal.y.abs() < GENTLE * normal.length() && stands(bounds) {
                    boxes.push(bounds);
                }
            }
        }
    }
}

fn width(bounds: Aabb) -> f32 {
    bounds.size().x.max(bounds.size().z)
}

fn stands(bounds: Aabb) -> bool {
    !bounds.is_empty() && bounds.size().is_finite() && bounds.size().y * FLAT > width(bounds)
}

/// The box around those of these that are with the bulk of them, by how large they look from the side.
fn without_strays(boxes: &[Aabb]) -> Aabb {
    let area = |bounds: &Aabb| f64::from(width(*bounds)) * f64::from(bounds.size().y);
    let spared = STRAYS * boxes.iter().map(area).sum::<f64>();
    let mut sorted = boxes.to_vec();
    let mut edge = |outwards: Vec3| {
        let reach = |bounds: &Aabb| bounds.min.dot(outwards).max(bounds.max.dot(outwards));
        sorted.sort_unstable_by(|a, b| reach(b).total_cmp(&reach(a)));
        let mut passed = 0.0;
        let first_kept = sorted.iter().find(|bounds| {
            passed += area(bounds);
            passed > spared
        });
        first_kept.copied().unwrap_or(Aabb::EMPTY)
    };
    let bulk = [Vec3::X, Vec3::NEG_X, Vec3::Z, Vec3::NEG_Z].map(&mut edge);
    let bulk = bulk.into_iter().fold(Aabb::EMPTY, Aabb::union);
    let is_near =
        |bounds: &Aabb| (bounds.center() - bulk.center()).with_y(0.0).length() <= width(bulk);
    boxes.iter().copied().filter(is_near).fold(bulk, Aabb::union)
}
