//! What the camera sees, without shadows.

use antumbra::DepthDirection;
use antumbra_scene::{Alpha, Material, Mesh, Part, Pose, Scene, Skin, Texture};
use antumbra_stage::{Gpu, Output, Picture, Renderer, Shot};
use glam::{Mat4, Vec2, Vec3, vec3};

use crate::{SIZE, differing};

fn stage() -> Scene {
    Scene::default().seen_from(vec3(0.0, 0.0, 6.0), Vec3::ZERO)
}

fn picture_with(scene: &Scene, change: impl FnOnce(&mut Shot)) -> Picture {
    let mut shot = Shot { shadows: false, antialias: 1, ..Shot::new(scene, SIZE, Output::Lit) };
    change(&mut shot);
    Renderer::new(&Gpu::for_tests(), scene).unwrap().render(scene, &shot).unwrap()
}

fn picture(scene: &Scene) -> Picture {
    picture_with(scene, |_| {})
}

#[test]
fn sixteen_joints_and_two_morph_targets_move_a_mesh_as_they_do_on_the_cpu() {
    let mut mesh = Mesh { normals: Vec::new(), ..Mesh::sphere(1.0) };
    let count = mesh.positions.len();
    let weights = mesh.positions.iter().flat_map(|position| {
        let top = 0.5 + 0.5 * position.y;
        (0..16).map(move |joint| if joint < 8 { top } else { 1.0 - top } / 8.0)
    });
    mesh.skin = Some(Skin {
        influences: 16,
        joints: (0..16).cycle().take(16 * count).collect(),
        weights: weights.collect(),
        joint_count: 16,
    });
    mesh.morphs = vec![
        vec![Vec3::X; count],
        mesh.positions.iter().map(|position| Vec3::Y * position.y).collect(),
    ];
    let joint = |index| {
        Mat4::from_translation(Vec3::X * (index as f32 - 9.0) * 0.3)
            * Mat4::from_rotation_z(index as f32 * 0.05)
    };
    let pose =
        Pose { model_from_bind: (0..18).map(joint).collect(), morph_weights: vec![9.0, -0.7, 0.6] };
    let part = Part { mesh: 1, first_joint: Some(2), first_weight: Some(1) };
    let baked = Mesh {
        positions: mesh.posed_positions(&part, Some(&pose)),
        skin: None,
        morphs: Vec::new(),
        ..mesh.clone()
    };

    // Another mesh and another pose come first, so that no offset is zero.
    let scene_of =
        |mesh| stage().box_at(Vec3::X * 4.0, Vec3::ONE).mesh_at(mesh, Mat4::from_rotation_y(0.3));
    let mut scene = scene_of(mesh);
    let at_rest = picture(&scene);
    scene.poses =
        vec![Pose { model_from_bind: vec![Mat4::IDENTITY], morph_weights: vec![1.0] }, pose];
    (scene.objects[1].parts, scene.objects[1].pose) = ([part].into(), Some(1));
    let posed = picture(&scene);
    assert!(differing(&posed, &at_rest) > 500);
    assert!(differing(&posed, &picture(&scene_of(baked))) < 10);
}

#[test]
fn a_cut_out_shows_the_sky_through_its_holes_from_both_sides() {
    let half = stage().mesh_at(Mesh::quad(Vec2::new(2.0, 4.0)), Mat4::from_translation(Vec3::X));
    let mut cut = stage();
    cut.textures.push(Texture {
        width: 2,
        height: 1,
        rgba: vec![255, 255, 255, 0, 255, 255, 255, 255],
        wrap: [antumbra_scene::Wrap::Clamp; 2],
        nearest: false,
    });
    let material = Material { texture: Some(0), alpha: Alpha::Mask(0.5), ..half.materials[0] };
    cut.add_object(Mesh::quad(Vec2::splat(4.0)), material, Mat4::IDENTITY);
    for side in [6.0, -6.0] {
        let seen = |scene: &Scene| picture(&scene.clone().seen_from(Vec3::Z * side, Vec3::ZERO));
        assert!(differing(&seen(&cut), &seen(&stage())) > 1_000);
        assert_eq!(differing(&seen(&cut), &seen(&half)), 0);
    }
}

#[test]
fn a_scene_looks_the_same_25_km_away_and_with_forward_depth() {
    let scene_at = |at: Vec3| {
        stage()
            .sphere_at(at, 1.0)
            .box_at(at + Vec3::X, Vec3::ONE)
            .seen_from(at + vec3(2.0, 2.0, 4.0), at)
    };
    let near = picture(&scene_at(Vec3::ZERO));
    assert_eq!(differing(&near, &picture(&scene_at(vec3(25_000.0, 0.0, -25_000.0)))), 0);
    assert!(
        differing(
            &near,
            &picture_with(&scene_at(Vec3::ZERO), |shot| shot.depth = DepthDirection::Forward)
        ) < 5
    );
}

#[test]
fn an_object_whose_centre_is_out_of_view_is_not_culled() {
    let sky = picture(&stage());
    for center in
        [Vec3::X * 5.5, Vec3::NEG_X * 5.5, Vec3::Y * 3.3, Vec3::NEG_Y * 3.3, Vec3::Z * 6.5]
    {
        assert!(differing(&picture(&stage().sphere_at(center, 1.0)), &sky) > 30, "{center}");
    }
}

#[test]
fn an_index_out_of_range_is_refused_in_a_mesh_that_only_receives() {
    let mut scene = Scene::ground();
    scene.meshes[0].indices[0] = 4;
    let error = Renderer::new(&Gpu::for_tests(), &scene).err().unwrap().to_string();
    assert_eq!(error, "mesh \"ground\" uses vertex 4, but has only 4");
}
