//! Tiles leave out the far side of a closed mesh. That must never show.

use antumbra::Technique::PerObject;
use antumbra::{Aabb, CasterDesc, MeshDesc, Part};
use antumbra_scene::{Camera, Lens, Mesh};
use glam::{Mat4, Vec3, vec3};

use super::limits::sharp;
use super::measure::{differing, is_dark};
use super::scenes::{camera, ground, group};
use super::trial::{GOOD, Trial};

#[test]
fn a_closed_room_is_dark_inside_however_it_is_wound_or_mirrored() {
    // The ground runs through the room, so only the faces toward the light can shadow it.
    let scene = ground(40.0).box_at(Vec3::ZERO, Vec3::splat(8.0));
    let mut trial = Trial::new(scene.seen_from(vec3(0.0, 2.0, 1.0), Vec3::ZERO));
    let truth = trial.truth();
    assert_eq!(truth.shadowed_pixels(), truth.mask.len());
    // This camera is inside too, but sees the ground on both sides of the walls.
    let lens = Lens::Orthographic { half_height: 6.0, near: 0.0, far: 10.0 };
    let (inside, across) =
        (trial.shot.camera, Camera { lens, ..camera(Vec3::Y * 2.0, Vec3::ZERO) });
    trial.shot.camera = across;
    let both_sides = trial.truth();

    let room = Mesh::cuboid(Vec3::splat(8.0));
    let inward: Vec<_> = room.indices.iter().rev().copied().collect();
    let [same, mirror] = [1.0, -1.0].map(|x| Mat4::from_scale(vec3(x, 1.0, 1.0)));
    for indices in [&room.indices, &inward] {
        for case in 0..8 {
            let [transform, joint] = [1, 2].map(|bit| if case & bit == 0 { same } else { mirror });
            trial.scene.objects[1].world_from_model = transform;
            let (caster, shadows) = (trial.caster(1), trial.renderer.shadows());
            let desc = MeshDesc::new(bytemuck::cast_slice(&room.positions), indices);
            let small = room.positions.iter().map(|&corner| (corner / 100.0 - Vec3::Y).to_array());
            let buried = shadows.add_mesh(&MeshDesc::new(&small.collect::<Vec<_>>(), indices));
            let parts = [
                Part::new(shadows.add_mesh(&desc).unwrap()).first_joint(0),
                Part::new(buried.unwrap()).first_joint(1),
            ];
            let pose = shadows.add_pose(2, 0).unwrap();
            shadows.set_pose(pose, bytemuck::cast_slice(&[joint, same])).unwrap();
            let mut desc = CasterDesc::from_parts(&parts).pose(pose);
            if case & 4 != 0 {
                desc = desc.bounds(Aabb::new([-4.0; 3], [4.0; 3]));
            }
            shadows.set_caster(caster, &desc).unwrap();
            (trial.shot.camera, trial.case) = (inside, format!("case {case}"));
            assert!(trial.mask(PerObject).into_iter().all(is_dark), "case {case}");
            trial.shot.camera = across;
            trial.expect_no_strays(PerObject, &both_sides, 2);
        }
    }
}

#[test]
fn a_solid_casts_what_it_does_with_both_faces_in_one_more_command() {
    let mut opened = group();
    for mesh in &mut opened.meshes[1..] {
        // A loose copy of a triangle adds no shadow, but the mesh is no longer closed.
        mesh.indices.extend_from_within(..3);
    }
    let [(culled, more), (both, fewer)] = [group(), opened].map(|scene| {
        let mut trial = Trial::new(scene);
        trial.settings.mesh_error = 0.0;
        let truth = trial.truth();
        let mask = trial.expect_within(PerObject, &truth, &sharp(&truth, GOOD));
        (mask, trial.stats().commands)
    });
    assert_eq!(more, fewer + 1);
    // A sliver at an outline may change sides when its corners are snapped.
    assert!(differing(&culled, &both, 16) < 10, "{}", differing(&culled, &both, 16));
}
