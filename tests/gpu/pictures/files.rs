//! The scenes and models under `ANTUMBRA_TEST_DATA`. The scenes' true masks come from another tracer.

use std::path::{Path, PathBuf};

use antumbra::Technique::*;
use antumbra::{Config, Filter};
use antumbra_scene::{Character, Mesh, Reference, Scene};
use glam::{Mat4, Quat, Vec3, vec3};

use super::limits::{Limit, sharp};
use super::measure::differing;
use super::scenes::camera;
use super::trial::{GOOD, MAPS, TILED, Trial};

const FULL_SIZE: [u32; 2] = [1280, 720];

pub fn data() -> PathBuf {
    std::env::var_os("ANTUMBRA_TEST_DATA").expect("ANTUMBRA_TEST_DATA is not set").into()
}

pub fn trial(scene: Scene, name: &str) -> Trial {
    let mut trial = Trial::with(scene, FULL_SIZE, Config::default());
    trial.case = name.into();
    trial
}

/// A scene and its true mask. Its ground casts unless it `only_receives`.
fn known(data: &Path, name: &str, only_receives: bool) -> (Trial, Reference) {
    let path = data.join("scenes").join(name);
    let mut scene = Scene::load(path.with_extension("glb")).unwrap();
    if only_receives {
        scene.receive_only("ground").unwrap();
    }
    (trial(scene, name), Reference::from_png(path.with_extension("png")).unwrap())
}

#[test]
#[ignore = "needs ANTUMBRA_TEST_DATA"]
fn every_small_scene_meets_its_limit_and_every_technique_is_roughly_right() {
    let data = data();
    let scenes = [
        ("crowd-100", 0.04),
        ("sun-overhead", 0.04),
        ("sun-low", 0.04),
        ("sun-behind-camera", 0.04),
        ("casters-out-of-view", 0.04),
        ("orthographic", 0.06),
        ("infinite-far-plane", 0.04),
        ("far-from-origin", 0.04),
        ("mirrored", 0.04),
        ("root-motion", 0.04),
        ("close-up", 0.04),
    ];
    for (name, limit) in scenes {
        let (mut trial, truth) = known(&data, name, true);
        for technique in TILED {
            trial.expect_error(technique, &truth, limit);
        }
        for technique in MAPS {
            trial.expect_roughly(technique, &truth);
        }
        let on_ground = trial.within_reach(&trial.truth(), Planar);
        trial.renderer.find_floors(&trial.scene).unwrap();
        if matches!(name, "crowd-100" | "casters-out-of-view") {
            trial.expect_error(Planar, &on_ground, 0.04);
            trial.expect_error(Projector, &on_ground, 0.10);
        } else {
            trial.expect_roughly(Planar, &on_ground);
            trial.expect_roughly(Projector, &on_ground);
        }
        trial.settings.filter = Filter::default();
        trial.expect_error(Auto, &truth, limit);
    }
}

#[test]
#[ignore = "needs ANTUMBRA_TEST_DATA"]
fn every_level_meets_its_limits_in_its_first_frame_and_joints_show_no_line_under_the_widest_filter()
{
    let levels = [
        ("tiled-roof", 0.001, Some(20.0)),
        ("window-room", 0.001, Some(20.0)),
        ("slat-roof", 0.01, Some(20.0)),
        ("sealed-room", 0.001, Some(400.0)),
        ("kit-town", 0.01, Some(100.0)),
        ("far-mountain", 0.002, Some(50.0)),
        ("merged-fence", 0.10, None),
        ("grove", 0.35, None),
        ("terrain", 0.015, None),
        ("colonnade", 0.008, None),
    ];
    for (index, (name, error, leaks)) in levels.into_iter().enumerate() {
        let (mut trial, truth) = known(&data(), name, false);
        let limits = [Limit::Error(error), Limit::Leaks(leaks.unwrap_or(f64::MAX))];
        let mask = trial.compare(Auto, &truth);
        match name {
            // No light enters it, so black is right.
            "sealed-room" => assert!(limits.iter().all(|limit| limit.passes(&truth, &mask))),
            _ => trial.hold(&truth, &mask, &limits),
        }
        assert!(trial.stats().map_bytes <= 96 << 20 && trial.stats().dropped == 0);
        if index < 3 {
            trial.settings.filter = Filter::Tent7;
            let mask = trial.compare(Auto, &truth);
            trial.expect("the count of leaks", truth.leaks(&mask) as f64, ..=20.0);
        }
    }
}

#[test]
#[ignore = "needs ANTUMBRA_TEST_DATA"]
fn the_town_meets_its_limit_at_once_and_after_a_walk_that_draws_few_pages() {
    let (mut trial, truth) = known(&data(), "town", false);
    trial.expect_within(Auto, &truth, &[Limit::Error(0.06)]);
    assert!(trial.stats().map_bytes <= 96 << 20 && trial.stats().dropped == 0);
    let last = trial.shot.camera;
    for back in (0..5_u8).rev().map(f32::from) {
        trial.shot.camera.position = last.position + (Vec3::Z * 0.03 * back).as_dvec3();
        trial.shot.camera.rotation =
            Quat::from_rotation_y((-0.2 * back).to_radians()) * last.rotation;
        let (mask, stats) = (trial.mask(Auto), trial.stats());
        trial.expect(
            "the share of pages drawn",
            f64::from(stats.pages_drawn) / f64::from(stats.pages),
            ..=0.05,
        );
        if back == 0.0 {
            trial.hold(&truth, &mask, &[Limit::Error(0.06)]);
        }
    }
}

#[test]
#[ignore = "needs ANTUMBRA_TEST_DATA"]
fn a_town_in_one_mesh_draws_no_more_triangles_than_it_has() {
    let town = Scene::load(data().join("scenes/town.glb")).unwrap();
    let mut buildings: Vec<_> =
        town.objects.iter().filter(|object| object.pose.is_none()).collect();
    buildings.sort_by_key(|object| object.world_from_model.w_axis.truncate().length() as u32);
    let mut merged = Mesh::default();
    for object in buildings {
        let (mesh, first) = (&town.meshes[object.parts[0].mesh], merged.positions.len() as u32);
        if merged.triangle_count() < 1_000_000 {
            let place = |&position| object.world_from_model.transform_point3(position);
            merged.positions.extend(mesh.positions.iter().map(place));
            merged.indices.extend(mesh.indices.iter().map(|index| first + index));
        }
    }
    let scene = Scene { camera: town.camera, sun: town.sun, ..Scene::default() };
    let mut trial = trial(scene.mesh_at(merged, Mat4::IDENTITY), "merged");
    trial.expect_within(Auto, &trial.truth(), &[Limit::Error(0.06)]);
    let stats = trial.stats();
    trial.expect(
        "the share drawn",
        stats.triangles_drawn as f64 / stats.triangles_scene as f64,
        ..=1.0,
    );
}

#[test]
#[ignore = "needs ANTUMBRA_TEST_DATA"]
fn a_packed_crowd_of_1000_meets_its_limits_on_error_memory_and_triangles() {
    let data = data();
    let (mut trial, truth) = known(&data, "crowd-1000", true);
    trial.expect_error(PerObject, &truth, 0.07);
    let stats = trial.stats();
    assert!(stats.map_bytes <= 32 << 20 && stats.culled > 0 && stats.dropped == 0, "{stats:?}");
    let share = stats.triangles_drawn as f64 / stats.triangles_scene as f64;
    trial.expect("the share of triangles drawn", share, ..=0.12);
    drop(trial);

    let (mut trial, truth) = known(&data, "crowd-1000", false);
    let limits = [(Uniform, 0.20), (Lispsm, 0.12), (Psm, 0.12), (Cascades, 0.14), (Auto, 0.07)];
    for (technique, limit) in limits {
        trial.expect_error(technique, &truth, limit);
    }
    trial.settings.filter = Filter::default();
    trial.expect_error(Auto, &truth, 0.07);
}

#[test]
#[ignore = "needs ANTUMBRA_TEST_DATA"]
fn on_a_wide_field_tiles_meet_their_limit_and_warps_halve_the_uniform_maps_error() {
    let data = data();
    let (mut trial, truth) = known(&data, "field-1000", true);
    for technique in TILED {
        trial.expect_error(technique, &truth, 0.07);
    }
    // Across 290 m a texel is as wide as a limb, so about half of each shadow is out of place.
    let uniform = trial.expect_error(Uniform, &truth, 0.6);
    for technique in [Lispsm, Psm] {
        trial.expect_error(technique, &truth, uniform / 2.0);
    }
    trial.settings.filter = Filter::default();
    trial.expect_error(Auto, &truth, 0.07);
}

#[test]
#[ignore = "needs ANTUMBRA_TEST_DATA"]
fn warps_do_no_harm_with_the_sun_behind_the_camera() {
    let data = data();
    let (mut trial, truth) = known(&data, "sun-behind-camera", false);
    let uniform = trial.expect_error(Uniform, &truth, GOOD);
    for technique in [Lispsm, Psm] {
        trial.expect_error(technique, &truth, uniform * 1.25);
    }
}

#[test]
#[ignore = "needs ANTUMBRA_TEST_DATA"]
fn casters_behind_the_camera_are_in_every_map() {
    let data = data();
    let (mut trial, truth) = known(&data, "casters-out-of-view", false);
    for technique in MAPS {
        trial.expect_error(technique, &truth, 0.15);
    }
}

#[test]
#[ignore = "needs ANTUMBRA_TEST_DATA"]
fn long_planar_shadows_at_half_strength_give_exactly_two_values() {
    let data = data();
    let (mut trial, _) = known(&data, "sun-low", false);
    trial.settings.strength = 0.5;
    assert_eq!(std::collections::BTreeSet::from_iter(trial.mask(Planar)).len(), 2);
}

#[test]
#[ignore = "needs ANTUMBRA_TEST_DATA"]
fn crowds_of_1000_foxes_and_knights_meet_the_limit() {
    let data = data();
    let views = [("Fox", vec3(-20.0, 7.0, 38.0)), ("Knight", vec3(36.0, 9.0, 10.0))];
    for (name, eye) in views {
        let character = Character::load(data.join(format!("models/characters/{name}.glb")));
        let mut scene = Scene::default();
        scene.add_crowd(&character.unwrap(), 1000).unwrap();
        scene.camera = Some(camera(eye, eye.with_y(0.0) * 0.55));
        let mut trial = trial(scene, name);
        trial.expect_error(PerObject, &trial.truth(), 0.08);
    }
}

#[test]
#[ignore = "needs ANTUMBRA_TEST_DATA"]
fn every_character_and_building_seen_whole_meets_the_limit() {
    let data = data();
    let models = [
        ("characters/Knight.glb", GOOD),
        ("characters/Mage.glb", GOOD),
        ("characters/Fox.glb", GOOD),
        ("characters/CesiumMan.glb", GOOD),
        ("characters/RiggedFigure.glb", GOOD),
        ("characters/character-soldier.glb", GOOD),
        ("characters/platformer/character.glb", GOOD),
        ("environment/zdm2.glb", 0.12),
        ("environment/stairs.glb", GOOD),
        ("environment/wall.glb", GOOD),
        ("environment/wall_archedwindow_gated.glb", GOOD),
        ("environment/building_bridge_A.gltf", GOOD),
        ("environment/building_castle_blue.gltf", GOOD),
        ("alpha/AlphaBlendModeTest.glb", GOOD),
        ("alpha/Bush_Common.gltf", GOOD),
        ("alpha/Bush_Common_Flowers.gltf", GOOD),
    ];
    for (name, limit) in models {
        let mut trial = trial(Scene::load(data.join("models").join(name)).unwrap(), name);
        trial.expect_error(Auto, &trial.truth(), limit);
    }
}

#[test]
#[ignore = "needs ANTUMBRA_TEST_DATA"]
fn a_compressed_file_gives_its_plain_twins_mask() {
    let data = data();
    let twins = [
        ["extensions/quantized/AnimatedMorphCube.gltf", "features/AnimatedMorphCube.glb"],
        ["extensions/meshopt/BoxMeshopt.glb", "extensions/meshopt/Box.glb"],
        ["extensions/draco/RiggedFigure.gltf", "characters/RiggedFigure.glb"],
    ];
    for names in twins {
        let [compressed, plain] = names.map(|name| {
            let mut scene = Scene::load(data.join("models").join(name)).unwrap();
            scene.set_time(0.7);
            let ground = scene.add_ground(20.0);
            scene.objects[ground].world_from_model.w_axis.y = -1.1;
            let mut trial = Trial::new(scene.seen_from(vec3(2.0, 3.0, 4.0), Vec3::X));
            trial.case = name.into();
            let truth = trial.truth();
            trial.expect_within(Auto, &truth, &sharp(&truth, GOOD))
        });
        let shadowed = plain.iter().filter(|&&value| value < 128).count();
        assert!(shadowed > 200 && differing(&compressed, &plain, 64) * 50 < shadowed, "{names:?}");
    }
}
