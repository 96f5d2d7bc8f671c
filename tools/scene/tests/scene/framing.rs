//! The view of a scene that has no camera.

use antumbra_scene::{Camera, Mesh, Reference, Scene};
use glam::{Mat4, Vec3, vec3};

/// Nine houses, 50 m across in all, well away from the middle of their ground.
fn town() -> Scene {
    let spot = |house: u8| vec3(f32::from(house % 3), 0.2, f32::from(house / 3)) * 20.0;
    let spots = (0..9).map(|house| spot(house) + vec3(600.0, 0.0, -300.0));
    spots.fold(Scene::default(), |town, spot| town.box_at(spot, vec3(10.0, 8.0, 10.0)))
}

/// Every object's triangles in one mesh.
fn merged(scene: &Scene) -> Scene {
    let mut whole = Mesh::default();
    for object in &scene.objects {
        let (mesh, first) = (&scene.meshes[object.parts[0].mesh], whole.positions.len() as u32);
        let place = |&position| object.world_from_model.transform_point3(position);
        whole.positions.extend(mesh.positions.iter().map(place));
        whole.indices.extend(mesh.indices.iter().map(|index| first + index));
    }
    Scene::default().mesh_at(whole, Mat4::IDENTITY)
}

#[test]
fn a_small_town_fills_the_view_whatever_its_huge_ground_is_made_of() {
    let plane = town().mesh_at(Mesh::ground(4000.0), Mat4::IDENTITY);
    let slab = town().box_at(Vec3::Y * -5.0, vec3(4000.0, 10.0, 4000.0));
    let tiles = (0..100u8).fold(town(), |scene, tile| {
        let at = vec3(f32::from(tile % 10) - 4.5, 0.0, f32::from(tile / 10) - 4.5) * 400.0;
        scene.mesh_at(Mesh::ground(400.0), Mat4::from_translation(at))
    });
    let hill = Mat4::from_translation(Vec3::Y * -60.0) * Mat4::from_scale(vec3(1.0, 0.02, 1.0));
    let hill = town().mesh_at(Mesh::sphere(3000.0), hill);
    let stray = plane.clone().box_at(vec3(-1500.0, 0.5, 900.0), Vec3::ONE);
    for (kind, scene) in [merged(&slab), plane, slab, tiles, hill, stray].iter().enumerate() {
        let camera = scene.camera_or_default(1.0);
        let mut seen = Reference::trace(&town(), &camera, [64, 64]).objects;
        seen.retain(Option::is_some);
        assert!(seen.len() > 64 * 64 / 10, "ground {kind}: {} pixels", seen.len());
        assert!((0..9).all(|house| seen.contains(&Some(house))), "ground {kind}");
        // The far plane does not cut the ground off just behind the town.
        let upper_rows = &Reference::trace(scene, &camera, [16, 16]).objects[32..64];
        assert!(upper_rows.iter().all(Option::is_some), "ground {kind}");
    }
}

#[test]
fn a_scene_without_a_huge_ground_is_seen_whole() {
    let floor = |side| Scene::default().mesh_at(Mesh::ground(side), Mat4::IDENTITY);
    for scene in [
        town(),
        floor(100.0),
        floor(4.0).figure_at(Vec3::ZERO),
        floor(100.0).figure_at(Vec3::splat(40.0).with_y(0.0)).figure_at(Vec3::X * -40.0),
        Scene::default().box_at(Vec3::ZERO, Vec3::splat(10.0)).sphere_at(Vec3::Z * 5.0, 0.05),
    ] {
        assert_eq!(scene.camera_or_default(1.5), Camera::framing(scene.bounds().unwrap(), 1.5));
    }
}
