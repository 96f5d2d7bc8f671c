//! Rays against a posed scene: a tree of objects, and a tree of triangles for each distinct shape.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use glam::{DMat3, DVec3, Vec2, Vec3};

use super::tree::{Segment, Tree};
use crate::rig::inverse_if_sound;
use crate::{Mesh, Object, Scene};

pub(crate) struct Tracer<'a> {
    scene: &'a Scene,
    tree: Tree,
    instances: Vec<Instance>,
    /// Built when a ray first comes near, so what is out of sight costs nothing.
    shapes: Vec<OnceLock<Shape>>,
}

pub(crate) struct Hit {
    pub object: usize,
    /// Along the segment.
    pub t: f64,
    /// The triangle's, at unit length, on the side that the segment came from.
    pub normal: DVec3,
    /// Whether that is the side from which it is wound anticlockwise, in model space.
    pub front: bool,
}

struct Instance {
    object: usize,
    shape: usize,
    origin: DVec3,
    /// Absent if the object's transform has no inverse. Its shape is then its own, and has the world's axes.
    shape_from_world: Option<DMat3>,
}

/// An object's triangles in its pose.
struct Shape {
    tree: Tree,
    /// For each part.
    positions: Vec<Vec<Vec3>>,
    /// The part, and the triangle in its mesh.
    triangles: Vec<[u32; 2]>,
}

impl<'a> Tracer<'a> {
    /// Rays pass through the objects that are not `included`.
    pub fn new(scene: &'a Scene, included: impl Fn(&Object) -> bool) -> Self {
        let (mut instances, mut boxes, mut shapes) = (Vec::new(), Vec::new(), HashMap::new());
        for (index, (object, bounds)) in scene.objects.iter().zip(scene.object_bounds()).enumerate()
        {
            if !included(object) || bounds.is_empty() || !bounds.size().is_finite() {
                continue;
            }
            let world_from_model = object.world_from_model.as_dmat4();
            let shape_from_world = inverse_if_sound(&world_from_model).map(DMat3::from_mat4);
            let key = (
                Arc::as_ptr(&object.parts),
                object.pose,
                shape_from_world.is_none().then_some(index),
            );
            let next = shapes.len();
            let shape = *shapes.entry(key).or_insert(next);
            instances.push(Instance {
                object: index,
                shape,
                origin: world_from_model.w_axis.truncate(),
                shape_from_world,
            });
            // The bounds were rounded to `f32` where they stand.
            let rounding = f64::from(bounds.min.abs().max(bounds.max.abs()).max_element()) * 1e-6;
            boxes.push([bounds.min.as_dvec3() - rounding, bounds.max.as_dvec3() + rounding]);
        }
        let shapes = (0..shapes.len()).map(|_| OnceLock::new()).collect();
        Self { scene, tree: Tree::new(&boxes), instances, shapes }
    }

    pub fn scene(&self) -> &'a Scene {
        self.scene
    }

    /// The nearest surface.
    pub fn nearest(&self, segment: Segment) -> Option<Hit> {
        self.find(segment, false, |_| true)
    }

    /// Whether any object that is `wanted` is in the way.
    pub fn is_blocked(&self, segment: Segment, wanted: impl Fn(usize) -> bool) -> bool {
        self.find(segment, true, wanted).is_some()
    }

    fn find(
        &self,
        segment: Segment,
        first_only: bool,
        wanted: impl Fn(usize) -> bool,
    ) -> Option<Hit> {
        let mut best: Option<Hit> = None;
        self.tree.search(&segment, first_only, |instance| {
            let instance =
                Some(&self.instances[instance]).filter(|instance| wanted(instance.object))?;
            let object = &self.scene.objects[instance.object];
            let shape = self.shapes[instance.shape].get_or_init(|| {
                Shape::new(self.scene, object, instance.shape_from_world.is_none())
            });
            let shape_from_world = instance.shape_from_world.unwrap_or_default();
            let in_shape = Segment {
                origin: shape_from_world * (segment.origin - instance.origin),
                direction: shape_from_world * segment.direction,
                near: segment.near,
                far: best.as_ref().map_or(segment.far, |hit| hit.t),
            };
            let (t, normal) = shape.find(self.scene, object, in_shape, first_only)?;
            let normal = (shape_from_world.transpose() * normal).normalize_or_zero();
            let front = normal.dot(segment.direction) < 0.0;
            let normal = if front { normal } else { -normal };
            best = Some(Hit { object: instance.object, t, normal, front });
            Some(t)
        });
        best
    }
}

impl Shape {
    fn new(scene: &Scene, object: &Object, in_world_axes: bool) -> Self {
        let (mut positions, mut triangles, mut boxes) = (Vec::new(), Vec::new(), Vec::new());
        for (number, part) in object.parts.iter().enumerate() {
            let mesh = &scene.meshes[part.mesh];
            let mut posed = mesh.posed_positions(part, scene.pose_of(object));
            if in_world_axes {
                for position in &mut posed {
                    *position = object.world_from_model.transform_vector3(*position);
                }
            }
            for (triangle, indices) in mesh.indices.as_chunks::<3>().0.iter().enumerate() {
                let [a, b, c] = indices.map(|index| posed[index as usize].as_dvec3());
                // This also leaves out what is not finite.
                if (b - a).cross(c - a).length_squared().is_normal() {
                    triangles.push([number as u32, triangle as u32]);
                    boxes.push([a.min(b).min(c), a.max(b).max(c)]);
                }
            }
            positions.push(posed);
        }
        Self { tree: Tree::new(&boxes), positions, triangles }
    }

    /// The `t` of a hit, and its triangle's normal at any length.
    fn find(
        &self,
        scene: &Scene,
        object: &Object,
        segment: Segment,
        first_only: bool,
    ) -> Option<(f64, DVec3)> {
        let mut best = None;
        self.tree.search(&segment, first_only, |triangle| {
            let [part, triangle] = self.triangles[triangle].map(|index| index as usize);
            let mesh = &scene.meshes[object.parts[part].mesh];
            let vertices = mesh.indices.as_chunks::<3>().0[triangle].map(|index| index as usize);
            let [a, b, c] = vertices.map(|vertex| self.positions[part][vertex].as_dvec3());
            let (t, weights) = intersect(&segment, a, b - a, c - a)?;
            let far = best.map_or(segment.far, |(t, _)| t);
            (t >= segment.near && t < far && is_solid(scene, mesh, vertices, weights)).then(|| {
                best = Some((t, (b - a).cross(c - a)));
                t
            })
        });
        best
    }
}

/// Where a line meets either face of a triangle, and the weights of the triangle's corners there.
fn intersect(line: &Segment, corner: DVec3, edge_u: DVec3, edge_v: DVec3) -> Option<(f64, DVec3)> {
    // Neighbours overlap by this much, so that no ray slips between them.
    const OVERLAP: f64 = 1e-12;
    let (normal, to_corner) = (edge_u.cross(edge_v), corner - line.origin);
    let (per_facing, swept) = (normal.dot(line.direction).recip(), to_corner.cross(line.direction));
    let (u, v) = (swept.dot(edge_v) * per_facing, -swept.dot(edge_u) * per_facing);
    let inside = u >= -OVERLAP && v >= -OVERLAP && u + v <= 1.0 + OVERLAP;
    inside.then(|| (normal.dot(to_corner) * per_facing, DVec3::new(1.0 - u - v, u, v)))
}

/// Whether a point of a triangle is not in one of its material's holes.
fn is_solid(scene: &Scene, mesh: &Mesh, vertices: [usize; 3], weights: DVec3) -> bool {
    let material = &scene.materials[mesh.material];
    material.alpha.cutoff().is_none_or(|cutoff| {
        let uv = |corner: usize| {
            mesh.uvs.get(vertices[corner]).unwrap_or(&Vec2::ZERO) * weights[corner] as f32
        };
        let texture = material.texture.map(|texture| &scene.textures[texture]);
        material.base_color.w
            * texture.map_or(1.0, |texture| texture.alpha_at(uv(0) + uv(1) + uv(2)))
            >= cutoff
    })
}
