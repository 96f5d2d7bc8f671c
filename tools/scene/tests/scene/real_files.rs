//! Artists' files, and masks from another ray tracer, in the directory that `ANTUMBRA_TEST_DATA` names.

use std::fs;
use std::path::{Path, PathBuf};

use antumbra_scene::{Aabb, Camera, Character, Light, Reference, Scene, Sight, SoftReference};
use glam::{Mat4, Vec3};
use proptest::prelude::*;
use proptest::sample::Index;

use crate::crowd::through_the_walk;
use crate::file::{corners, saved};
use crate::mutation::{exercise, seeded};

fn data(path: &str) -> PathBuf {
    let root = std::env::var_os("ANTUMBRA_TEST_DATA").expect("ANTUMBRA_TEST_DATA is not set");
    Path::new(&root).join(path)
}

fn find_models(directory: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path());
    let is_model =
        |path: &PathBuf| path.extension().is_some_and(|end| end == "glb" || end == "gltf");
    let below = paths.flat_map(|path| if path.is_dir() { find_models(&path) } else { vec![path] });
    below.filter(is_model).collect()
}

fn models_in(directory: &Path) -> Vec<PathBuf> {
    let models = find_models(directory);
    assert!(!models.is_empty(), "{directory:?} holds no model");
    models
}

#[test]
#[ignore = "needs ANTUMBRA_TEST_DATA"]
fn the_reference_agrees_with_embree() {
    let scenes = data("scenes");
    let (mut compared, mut lamps) = (0, 0);
    for path in models_in(&scenes) {
        let scene = Scene::load(&path).unwrap();
        // Those with several lamps have no mask.
        let [light] = &scene.lights[..] else { continue };
        compared += 1;
        lamps += usize::from(light.is_lamp());
        let embree = Reference::from_png(path.with_extension("png")).unwrap();
        let ours = Reference::trace_light(&scene, &scene.camera.unwrap(), embree.size, light);
        let differing = ours.mask.iter().zip(&embree.mask).filter(|(a, b)| a != b).count();
        // Two tracers differ on 1 to 4% of edge pixels. The shadows of cut-out leaves are nearly all
        // edge, so there the edges set the limit.
        let edges = embree.mask.windows(2).filter(|pair| pair[0].abs_diff(pair[1]) == 255).count();
        let most =
            if scene.textures.is_empty() { embree.shadowed_pixels() / 300 } else { edges / 30 };
        assert!(differing < most, "{path:?}: {differing} pixels differ, for {most}");
    }
    assert!(compared >= 17 && lamps >= 4);
}

#[test]
#[ignore = "needs ANTUMBRA_TEST_DATA"]
fn the_soft_reference_agrees_with_embree() {
    // The centre of a pixel at a fifth of the size is that of the middle one of 5×5.
    let size = [256, 144];
    let fifth = |file: String| -> Vec<u8> {
        let whole = Reference::from_png(data(&file)).unwrap().mask;
        (0..256 * 144).map(|at| whole[(at / 256 * 5 + 2) * 1280 + at % 256 * 5 + 2]).collect()
    };
    for (name, hard_error) in [("high-beam", 1.01), ("crowd-100", 0.19)] {
        let hard = Reference { size, mask: fifth(format!("scenes/{name}.png")), objects: vec![] };
        let embree = SoftReference::from_grey(&fifth(format!("scenes/{name}.soft.png")), &hard);
        let scene = Scene::load(data(&format!("scenes/{name}.glb"))).unwrap();
        let sun = Light::sun(scene.sun_or_default()).radius(2.0);
        let ours = Sight::new(&scene, &scene.camera.unwrap(), size).trace_soft(&sun);

        let error = embree.error_of(&ours.mask());
        let shadow = ours.shadowed_pixels() / embree.shadowed_pixels();
        assert!(error < 0.06 && (shadow - 1.0).abs() < 0.01, "{name}: {error}, {shadow}");
        assert!((ours.error_of(&hard.mask) / hard_error - 1.0).abs() < 0.1, "{name}");
    }
}

#[test]
#[ignore = "needs ANTUMBRA_TEST_DATA"]
fn every_model_loads_whole_and_can_be_seen() {
    let models = data("models");
    for path in models_in(&models) {
        let mut scene = Scene::load(&path).unwrap();
        assert!(
            scene.warnings.iter().all(|warning| warning.contains("points and lines")),
            "{:?}",
            scene.warnings
        );
        scene.set_time(0.4);
        let (camera, whole) = (scene.camera_or_default(1.0), scene.bounds().unwrap());
        assert_eq!(camera, scene.camera.unwrap_or(Camera::framing(whole, 1.0)), "{path:?}");
        let picture = Reference::trace(&scene, &camera, [64, 64]);
        assert!(picture.objects.iter().flatten().count() > 40, "{path:?}");
    }
}

#[test]
#[ignore = "needs ANTUMBRA_TEST_DATA"]
fn a_compressed_file_gives_its_plain_twins_picture() {
    let models = data("models");
    for twins in [
        ["features/AnimatedMorphCube.glb", "extensions/quantized/AnimatedMorphCube.gltf"],
        ["extensions/meshopt/Box.glb", "extensions/meshopt/BoxMeshopt.glb"],
        ["characters/RiggedFigure.glb", "extensions/draco/RiggedFigure.gltf"],
    ] {
        let scenes = twins.map(|name| Scene::load(models.join(name)).unwrap());
        // Quantized keyframes move a surface by millimetres, so the animated twins are compared corner by corner.
        let [plain, packed] = scenes.clone().map(|mut scene| {
            scene.set_time(0.8);
            corners(&scene)
        });
        let tolerance = Aabb::around(plain.iter().copied()).size().max_element() / 255.0;
        let has_twin =
            |corner: &Vec3| packed.iter().any(|other| other.distance(*corner) < tolerance);
        assert!(plain.len() == packed.len() && plain.iter().all(has_twin), "{twins:?}");

        let (camera, base) =
            (scenes[0].camera_or_default(1.0), scenes[0].bounds().unwrap().min.with_x(0.0));
        let [plain, packed] = scenes.map(|mut scene| {
            let ground = scene.add_ground(50.0);
            scene.objects[ground].world_from_model = Mat4::from_translation(base - 0.01);
            Reference::trace(&scene, &camera, [200, 200])
        });
        let (shadowed, error) = (plain.shadowed_pixels(), plain.error_of(&packed.mask));
        assert!(shadowed > 300 && error < 0.01, "{twins:?}: {error} of {shadowed} pixels");
    }
}

#[test]
#[ignore = "needs ANTUMBRA_TEST_DATA"]
fn every_character_is_one_caster_of_a_persons_height_on_the_ground() {
    let characters = data("models/characters");
    for path in models_in(&characters) {
        let mut scene = Scene::default();
        scene.add_crowd(&Character::load(&path).unwrap(), 1).unwrap();
        assert_eq!(scene.objects.len(), 2);
        scene.objects[1].world_from_model = Mat4::IDENTITY;
        let walk = through_the_walk(&mut scene);
        for bounds in walk {
            let stands =
                (-0.1..0.25).contains(&bounds.min.y) && (1.55..1.95).contains(&bounds.max.y);
            assert!(stands && bounds.center().with_y(0.0).length() < 0.5, "{path:?}: {bounds:?}");
        }
        assert!(walk[0] != walk[5], "{path:?} stands still");
    }
}

#[test]
#[ignore = "needs ANTUMBRA_TEST_DATA"]
fn no_change_to_draco_data_panics() {
    let model = data("models/extensions/draco/RiggedFigure.gltf");
    let text = fs::read(&model).unwrap();
    let json: serde_json::Value = serde_json::from_slice(&text).unwrap();
    let name = json["buffers"][0]["uri"].as_str().unwrap();
    let buffer = fs::read(model.with_file_name(name)).unwrap();
    proptest!(seeded(200), |(place: Index, byte: u8)| {
        let mut buffer = buffer.clone();
        *place.get_mut(&mut buffer) = byte;
        saved(&text, |path| {
            fs::write(path.with_file_name(name), &buffer).unwrap();
            exercise(path);
        });
    });
}
