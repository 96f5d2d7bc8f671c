//! Generated scenes that several tests share. The ground is always object 0.

use antumbra_scene::{Camera, Lens, Light, Mesh, Scene};
use glam::{Mat4, Vec3, vec3};

/// From the left and from behind the usual camera, 42° above the horizon.
pub const SUN: Vec3 = vec3(0.7, -0.68, -0.3);

pub fn ground(side: f32) -> Scene {
    let mut scene = Scene::default().sun(SUN);
    scene.add_ground(side);
    scene
}

/// Nine figures around the origin, seen from the front.
pub fn group() -> Scene {
    group_on(ground(40.0))
}

/// The group with no sun, and a lamp to its left.
pub fn group_at_night() -> Scene {
    Scene { sun: None, ..group() }.lit_by(Light::point(vec3(-3.0, 4.0, 2.0), 15.0))
}

pub fn group_on(ground: Scene) -> Scene {
    let spot = |i: u8| vec3(f32::from(i % 3) - 1.0, 0.0, f32::from(i / 3) - 1.0) * 1.6;
    let scene = (0..9).fold(ground, |scene, i| scene.figure_at(spot(i)));
    scene.seen_from(vec3(1.5, 3.5, 5.0), vec3(0.5, 0.3, 0.0))
}

/// Makes every caster a character, since the stage gives only those a planar or projected shadow.
pub fn all_characters(mut scene: Scene) -> Scene {
    for object in &mut scene.objects {
        object.character = object.casts;
    }
    scene
}

/// One mesh of boxes, each given by its centre and its sides.
pub fn boxes(boxes: &[(Vec3, Vec3)]) -> Mesh {
    let mut all = Mesh::default();
    for &(centre, sides) in boxes {
        let (one, first) = (Mesh::cuboid(sides), all.positions.len() as u32);
        all.positions.extend(one.positions.iter().map(|&position| position + centre));
        all.indices.extend(one.indices.iter().map(|index| index + first));
    }
    all
}

pub fn transform(scene: &mut Scene, by: Mat4) {
    for object in &mut scene.objects {
        object.world_from_model = by * object.world_from_model;
    }
}

pub fn camera(eye: Vec3, target: Vec3) -> Camera {
    Camera::look_at(eye, target, 50f32.to_radians())
}

pub fn lens(degrees: f32, near: f32, far: f32) -> Lens {
    Lens::Perspective { fov_y: degrees.to_radians(), near, far: Some(far) }
}
