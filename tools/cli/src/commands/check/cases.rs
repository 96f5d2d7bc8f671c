//! The scenes that every technique draws. To check another, add it to [`CASES`].

use antumbra_scene::{Alpha, Material, Mesh, Part, Pose, Scene, Texture, Wrap};
use antumbra_stage::FRAMES_IN_FLIGHT;
use glam::{Mat4, Quat, Vec2, Vec3, vec3};

use super::score::Errors;

/// Small, so that tracing every frame takes seconds in all.
pub const SIZE: [u32; 2] = [480, 270];

pub struct Case {
    pub name: &'static str,
    /// The scene in each frame. Only its poses, transforms, camera and light may differ between them.
    pub scene: fn(frame: usize) -> Scene,
    /// They are submitted without waiting for each other, and every one is scored.
    pub frames: usize,
    pub use_depth: bool,
    pub self_shadows: bool,
    pub errors: Errors,
}

/// An edge that is half a pixel out of place, all around a figure that is 60 pixels tall, scores
/// about 0.1. A scene map's texels are larger than a pixel, so it gets twice that.
const PLAIN: Case = Case {
    name: "",
    scene: crowd,
    frames: 1,
    use_depth: false,
    self_shadows: false,
    errors: Errors { sharp: 0.1, coarse: 0.2 },
};

pub const CASES: &[Case] = &[
    Case { name: "crowd", scene: crowd, ..PLAIN },
    Case { name: "yard", scene: yard, use_depth: true, ..PLAIN },
    Case { name: "close-up", scene: close_up, self_shadows: true, ..PLAIN },
    // Each frame's buffers are used a second time.
    Case { name: "in-flight", scene: parade, frames: 2 * FRAMES_IN_FLIGHT, ..PLAIN },
];

const SUN: Vec3 = vec3(0.7, -0.68, -0.3);

fn ground() -> Scene {
    let mut scene = Scene::default().sun(SUN);
    scene.add_ground(30.0);
    scene
}

/// A square of figures around the origin, 1.5 m apart.
pub fn figures(side: u8) -> Scene {
    let along = |step: u8| (f32::from(step) - f32::from(side - 1) / 2.0) * 1.5;
    let spot = |index| vec3(along(index % side), 0.0, along(index / side));
    (0..side * side).map(spot).fold(ground(), Scene::figure_at)
}

/// Skinned figures, some of them out of view, under a sun that is low enough for shadows to overlap.
fn crowd(_: usize) -> Scene {
    figures(7).sun(vec3(0.8, -0.45, 0.3)).seen_from(vec3(1.0, 4.0, 6.0), vec3(0.5, 0.0, 1.0))
}

/// A ground that casts, a building, a cut-out, a morph target and a mirrored figure.
fn yard(_: usize) -> Scene {
    let mut scene = ground()
        .box_at(vec3(-5.0, 2.0, -1.5), vec3(4.0, 4.0, 3.0))
        .figure_at(vec3(-1.0, 0.0, 1.5))
        .figure_at(vec3(-0.5, 0.0, -2.5))
        .seen_from(vec3(1.0, 4.5, 6.0), vec3(0.0, 0.3, 0.0));
    scene.objects[0].casts = true;
    scene.objects[2].world_from_model *= Mat4::from_scale(vec3(-1.0, 1.0, 1.0));

    let is_solid = |texel: usize| (texel % 32 / 8 + texel / 32 / 8).is_multiple_of(2);
    let rgba = (0..32 * 32).flat_map(|texel| [255, 255, 255, 255 * u8::from(is_solid(texel))]);
    let texture = Some(scene.textures.len());
    let wrap = [Wrap::default(); 2];
    scene.textures.push(Texture {
        width: 32,
        height: 32,
        rgba: rgba.collect(),
        wrap,
        nearest: false,
    });
    let holed = Material { texture, alpha: Alpha::Mask(0.5), ..Material::default() };
    let place = Mat4::from_rotation_translation(Quat::from_rotation_y(-1.2), vec3(1.5, 1.0, 0.0));
    let screen = scene.add_object(Mesh::quad(Vec2::splat(2.0)), holed, place);

    let mut ball = Mesh::sphere(0.4);
    ball.morphs = vec![ball.positions.iter().map(|at| vec3(0.0, 0.8, at.z)).collect()];
    let (mesh, place) = (scene.meshes.len(), Mat4::from_translation(vec3(0.8, 0.0, 2.5)));
    let ball = scene.add_object(ball, Material::default(), place);
    scene.objects[ball].parts = [Part { first_weight: Some(0), ..Part::rigid(mesh) }].into();
    scene.objects[ball].pose = Some(scene.poses.len());
    scene.poses.push(Pose { morph_weights: vec![1.0], ..Pose::default() });

    // So that they cast under the techniques that are for characters alone.
    for object in [screen, ball] {
        scene.objects[object].character = true;
    }
    scene
}

/// Figures that shadow themselves and each other.
fn close_up(_: usize) -> Scene {
    figures(2).seen_from(vec3(0.2, 2.2, 2.8), vec3(0.3, 0.6, 0.0))
}

/// Poses, transforms, the camera and the sun all move so far that no frame passes for another.
fn parade(frame: usize) -> Scene {
    let turn = |radians: f32| Quat::from_rotation_y(radians * frame as f32);
    let mut scene =
        figures(3).sun(turn(0.15) * SUN).seen_from(turn(-0.1) * vec3(1.0, 3.5, 4.5), Vec3::X * 0.5);
    for figure in &mut scene.objects[1..] {
        figure.world_from_model = Mat4::from_quat(turn(0.3)) * figure.world_from_model;
    }
    scene.set_time(0.19 * frame as f64);
    scene
}
