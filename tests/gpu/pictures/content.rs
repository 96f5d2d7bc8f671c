//! What artists' meshes hold: holes, morph targets and large skins.

use antumbra::Technique::Auto;
use antumbra::{CasterDesc, MeshDesc};
use antumbra_scene::{
    Alpha, Light, Material, Mesh, Part, Pose, Reference, Scene, Skin, Texture, Wrap,
};
use glam::{Mat4, Vec2, Vec3, vec3};

use super::scenes::{all_characters, boxes, ground};
use super::trial::{EVERY, GOOD, Trial};

fn expect_all(trial: &mut Trial) {
    let truth = trial.truth();
    for technique in EVERY {
        trial.expect_error(technique, &trial.within_reach(&truth, technique), GOOD);
    }
}

/// A screen with nine round holes, whose opacity rises from their centres.
fn screen(alpha: Alpha, wrap: Wrap) -> Scene {
    let texel = |i: u16| {
        let from_centre =
            Vec2::new(f32::from(i % 32), f32::from(i / 32)).distance(Vec2::splat(13.0));
        [255, 255, 255, ((from_centre - 8.0) * 40.0) as u8]
    };
    let mut scene = ground(12.0).seen_from(vec3(2.5, 3.5, 1.5), vec3(0.8, 0.3, -0.8));
    let rgba = (0..32 * 32).flat_map(texel).collect();
    scene.textures.push(Texture { width: 32, height: 32, rgba, wrap: [wrap; 2], nearest: false });
    let mut quad = Mesh::quad(Vec2::splat(2.0));
    quad.uvs.iter_mut().for_each(|uv| *uv *= 3.0);
    let material = Material { texture: Some(0), alpha, ..Material::default() };
    scene.add_object(quad, material, Mat4::from_translation(Vec3::Y));
    all_characters(scene.sun(vec3(0.5, -0.8, -0.7)))
}

#[test]
fn cut_outs_cast_their_holes_in_every_technique() {
    let solid = Trial::new(screen(Alpha::Opaque, Wrap::Repeat)).truth().mask;
    for (alpha, wrap) in [(Alpha::Mask(0.3), Wrap::Repeat), (Alpha::Blend, Wrap::Mirror)] {
        let mut trial = Trial::new(screen(alpha, wrap));
        let holed = trial.truth().mask;
        let is_hole = |pair: &(&u8, &u8)| *pair == (&Reference::SHADOWED, &Reference::LIT);
        assert!(solid.iter().zip(&holed).filter(is_hole).count() > 500);
        trial.case = format!("{wrap:?}");
        expect_all(&mut trial);
    }
}

#[test]
fn a_cut_out_casts_its_holes_under_a_lamp() {
    let scene = Scene { sun: None, ..screen(Alpha::Mask(0.3), Wrap::Repeat) };
    let mut trial = Trial::new(scene.lit_by(Light::point(vec3(-1.0, 3.5, 1.8), None)));
    let truths = trial.light_truths();
    trial.with_both_methods("", |trial| trial.expect_lights(Auto, &truths, GOOD));
}

/// A scene whose one caster is `mesh` in `pose`.
fn posed(mesh: Mesh, pose: Pose) -> Scene {
    let first_joint = mesh.skin.as_ref().map(|_| 0);
    let first_weight = mesh.morphs.first().map(|_| 0);
    let mut scene = ground(12.0).mesh_at(mesh, Mat4::IDENTITY);
    scene.objects[1].parts = [Part { mesh: 1, first_joint, first_weight }].into();
    scene.objects[1].pose = Some(0);
    scene.poses.push(pose);
    all_characters(scene.seen_from(vec3(1.0, 4.5, 4.5), vec3(1.0, 0.5, 0.0)))
}

#[test]
fn morph_targets_move_the_shadow_far_outside_the_bind_pose() {
    let mut ball = Mesh::sphere(0.4);
    let offsets = |offset: fn(Vec3) -> Vec3| ball.positions.iter().map(|&p| offset(p)).collect();
    ball.morphs = vec![
        offsets(|_| Vec3::Y),
        offsets(|p| Vec3::Z * p.z.max(0.0) * 3.0),
        // Spikes that the bind pose gives no hint of, which a level of detail must keep.
        offsets(|p| p * (p.x.atan2(p.z) * 6.0).sin().max(0.0) * 1.5),
    ];
    let mut trial =
        Trial::new(posed(ball, Pose { morph_weights: vec![0.0; 3], ..Pose::default() }));
    for weights in [[1.0, 1.0, 0.0], [1.5, -1.5, 0.0], [1.2, 0.0, 1.0]] {
        trial.scene.poses[0].morph_weights = weights.into();
        trial.case = format!("{weights:?}");
        expect_all(&mut trial);
    }
}

/// A straight column of short boxes, and a pose that winds it into a spiral. Each vertex follows
/// `influences` neighbouring joints.
fn snake(joints: u16, influences: u16) -> (Mesh, Pose) {
    let link = |i: u16| (Vec3::Y * f32::from(i) / 100.0, vec3(0.25, 0.02, 0.25));
    let mut mesh = boxes(&(0..200).map(link).collect::<Vec<_>>());
    let mut skin = Skin { influences: influences.into(), ..Skin::default() };
    skin.joint_count = joints.into();
    for position in &mesh.positions {
        let first = (position.y / 2.0 * f32::from(joints - influences)) as u16;
        skin.joints.extend(first..first + influences);
        skin.weights.extend((0..influences).map(|_| 1.0 / f32::from(influences)));
    }
    mesh.skin = Some(skin);
    let joint = |i: u16| {
        Mat4::from_rotation_y(8.0 * f32::from(i) / f32::from(joints))
            * Mat4::from_translation(Vec3::X * 1.2)
    };
    (mesh, Pose { model_from_bind: (0..joints).map(joint).collect(), ..Pose::default() })
}

#[test]
fn every_one_of_eight_or_sixteen_joints_pulls_on_a_vertex() {
    for influences in [8, 16] {
        let (mesh, pose) = snake(64, influences);
        let mut trial = Trial::new(posed(mesh, pose));
        trial.case = format!("{influences}");
        expect_all(&mut trial);
    }
}

#[test]
fn a_skeleton_of_700_joints_casts_its_pose() {
    let (mesh, pose) = snake(700, 4);
    expect_all(&mut Trial::new(posed(mesh, pose)));
}

#[test]
fn weights_that_do_not_sum_to_one_are_scaled() {
    let (mesh, pose) = snake(64, 8);
    let mut trial = Trial::new(posed(mesh.clone(), pose.clone()));
    // The scene's own weights sum to one, so its caster gives way to one whose weights do not.
    let skin = mesh.skin.unwrap();
    let uneven = |(i, weight): (usize, &f32)| weight * [0.2, 3.0, 255.0][i / 8 % 3];
    let weights: Vec<_> = skin.weights.iter().enumerate().map(uneven).collect();
    let desc = MeshDesc::new(bytemuck::cast_slice(&mesh.positions), &mesh.indices);
    let (caster, shadows) = (trial.caster(1), trial.renderer.shadows());
    let uneven = shadows.add_mesh(&desc.skin(&skin.joints, &weights)).unwrap();
    let own_pose = shadows.add_pose(64, 0).unwrap();
    shadows.set_pose(own_pose, bytemuck::cast_slice(&pose.model_from_bind)).unwrap();
    shadows.set_caster(caster, &CasterDesc::new(uneven).pose(own_pose)).unwrap();
    expect_all(&mut trial);
}
