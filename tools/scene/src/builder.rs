//! Small scenes in one expression, for tests and examples.

use glam::{Mat4, Vec3, Vec4, vec4};

use crate::{Camera, Light, Material, Mesh, Object, Part, Scene};

const GROUND_COLOR: Vec4 = vec4(0.56, 0.52, 0.45, 1.0);
const SHAPE_COLOR: Vec4 = vec4(0.7, 0.7, 0.72, 1.0);

impl Scene {
    /// A level square of 200 m around the origin, named `ground`, that receives shadows and casts none.
    pub fn ground() -> Self {
        let mut scene = Self::default();
        scene.add_ground(200.0);
        scene
    }

    /// Adds a box with these side lengths.
    #[must_use]
    pub fn box_at(self, center: Vec3, size: Vec3) -> Self {
        self.mesh_at(Mesh::cuboid(size), Mat4::from_translation(center))
    }

    /// Adds a sphere.
    #[must_use]
    pub fn sphere_at(self, center: Vec3, radius: f32) -> Self {
        self.mesh_at(Mesh::sphere(radius), Mat4::from_translation(center))
    }

    /// Adds a mesh as a light grey object of its own.
    #[must_use]
    pub fn mesh_at(mut self, mesh: Mesh, world_from_model: Mat4) -> Self {
        self.add_object(
            mesh,
            Material { base_color: SHAPE_COLOR, ..Material::default() },
            world_from_model,
        );
        self
    }

    /// Sets the direction in which the light travels.
    #[must_use]
    pub fn sun(mut self, direction: Vec3) -> Self {
        self.sun = Some(direction.normalize_or_zero());
        self
    }

    /// Adds a lamp, or a sun. Lamps make it [night](Self::is_night) unless [`sun`](Self::sun()) is called too.
    #[must_use]
    pub fn lit_by(mut self, light: Light) -> Self {
        if !light.is_lamp() {
            self.sun.get_or_insert(light.direction);
        }
        self.lights.push(light);
        self
    }

    /// Sets a perspective camera with a vertical field of view of 50°.
    #[must_use]
    pub fn seen_from(mut self, eye: Vec3, target: Vec3) -> Self {
        self.camera = Some(Camera::look_at(eye, target, 50f32.to_radians()));
        self
    }

    /// Adds a mesh, its material and an object named after it. Returns the object's index.
    pub fn add_object(&mut self, mesh: Mesh, material: Material, world_from_model: Mat4) -> usize {
        self.objects.push(Object::new(
            mesh.name.clone(),
            [Part::rigid(self.meshes.len())],
            world_from_model,
        ));
        self.meshes.push(Mesh { material: self.materials.len(), ..mesh });
        self.materials.push(material);
        self.objects.len() - 1
    }

    /// Adds a level square around the origin, named `ground`, that casts no shadow. Returns the object's index.
    pub fn add_ground(&mut self, side: f32) -> usize {
        let material = Material { base_color: GROUND_COLOR, ..Material::default() };
        let ground = self.add_object(Mesh::ground(side), material, Mat4::IDENTITY);
        self.objects[ground].casts = false;
        ground
    }
}
