//! Every technique and light, on whichever driver runs the tests. `tools/run matrix` runs this on several.

use std::path::PathBuf;
use std::{env, fs};

use antumbra::{Filter, Method, Technique};
use antumbra_scene::{Alpha, Light, Material, Mesh, Reference, Scene, Sight, Texture, Wrap};
use antumbra_stage::{Gpu, Output, Renderer, Shot};
use glam::{Mat4, Vec2, vec3};

use super::support::differing;

const SIZE: [u32; 2] = [256, 160];

/// Three skinned figures, a block and a chequered cut-out.
fn scene() -> Scene {
    let mut scene = Scene::ground()
        .figure_at(vec3(-1.6, 0.0, 1.0))
        .figure_at(vec3(0.0, 0.0, 1.5))
        .figure_at(vec3(1.4, 0.0, 0.8))
        .box_at(vec3(-3.0, 0.6, -1.5), vec3(4.0, 1.2, 0.4))
        .sun(vec3(0.6, -1.0, 0.5))
        .seen_from(vec3(0.0, 4.0, 5.5), vec3(0.0, 0.3, 0.5));
    let rgba = (0..16).flat_map(|at| [255, 255, 255, 255 * ((at + at / 4) % 2)]).collect();
    let texture = Some(scene.textures.len());
    scene.textures.push(Texture {
        width: 4,
        height: 4,
        rgba,
        wrap: [Wrap::default(); 2],
        nearest: false,
    });
    let material = Material { texture, alpha: Alpha::Mask(0.5), ..Material::default() };
    let place = Mat4::from_translation(vec3(1.5, 1.0, -1.5));
    let screen = scene.add_object(Mesh::quad(Vec2::splat(2.0)), material, place);
    // So that it casts under the techniques that are for characters alone.
    scene.objects[screen].character = true;
    scene
}

/// With `ANTUMBRA_MASKS`, the first driver leaves its mask there and the others compare with it.
fn compare_with_the_first_driver(name: &str, size: [u32; 2], mask: &[u8]) {
    let Some(directory) = env::var_os("ANTUMBRA_MASKS").map(PathBuf::from) else { return };
    let path = directory.join(format!("{name}.pgm"));
    let header = format!("P5 {} {} 255\n", size[0], size[1]);
    if path.exists() {
        let first = fs::read(&path).unwrap().split_off(header.len());
        let share = differing(&first, mask);
        assert!(share <= 0.005, "{name}: {share} of the pixels differ from the first driver's");
    } else {
        fs::create_dir_all(directory).unwrap();
        fs::write(path, [header.as_bytes(), mask].concat()).unwrap();
    }
}

#[test]
fn every_driver_matches_ray_tracing_with_every_technique() {
    use Technique::*;
    let scene = scene();
    let shot = Shot::new(&scene, SIZE, Output::Mask);
    let is_character = |object: usize| scene.objects[object].character;
    let trace = |sun, shadows: &(dyn Fn(usize, usize) -> bool + Sync)| {
        Reference::trace_with(&scene, &shot.camera, SIZE, sun, shadows)
    };
    let everything = trace(shot.sun, &|_, _| true);
    let on_the_ground = trace(shot.sun, &|_, occluder| is_character(occluder)).only(|at| at == 0);

    let mut renderer = Renderer::new(&Gpu::for_tests(), &scene).unwrap();
    let mut settings = renderer.settings().unwrap();
    (settings.atlas_size, settings.map_size, settings.distance) = (1024, 1024, Some(15.0));
    // With all of the light's direction, a self-shadow is the sun's own.
    settings.self_shadow_blend = 1.0;
    for (name, technique, filter, truth) in [
        ("auto", Auto, Filter::Tent3, &everything),
        ("per-object", PerObject, Filter::Bilinear, &everything),
        ("per-object-hard", PerObject, Filter::Hard, &everything),
        ("per-object-tent7", PerObject, Filter::Tent7, &everything),
        ("pages", Pages, Filter::Bilinear, &everything),
        ("uniform", Uniform, Filter::Bilinear, &everything),
        ("lispsm", Lispsm, Filter::Bilinear, &everything),
        ("psm", Psm, Filter::Bilinear, &everything),
        ("cascades", Cascades, Filter::Tent5, &everything),
        ("projector", Projector, Filter::Bilinear, &on_the_ground),
        ("planar", Planar, Filter::Bilinear, &on_the_ground),
        ("depth-buffer", Auto, Filter::Bilinear, &everything),
        ("self-shadow", PerObject, Filter::Bilinear, &everything),
    ] {
        (settings.technique, settings.filter) = (technique, filter);
        renderer.set_settings(&settings).unwrap();
        renderer.set_self_shadows(&scene, name == "self-shadow").unwrap();
        let shot = Shot { use_depth: name == "depth-buffer", ..shot };
        let mask = renderer.render(&scene, &shot).unwrap().grey();
        compare_with_the_first_driver(name, SIZE, &mask);

        let self_tiles = renderer.stats().unwrap().unwrap().self_tiles;
        assert_eq!(self_tiles, if name == "self-shadow" { 4 } else { 0 });
        assert!(truth.shadowed_pixels() > 1000);
        let error = truth.error_of(&mask);
        println!("{name}: {error:.3}");
        assert!(error < 0.12, "{name}: the error is {error}");
    }
}

#[test]
fn every_driver_matches_ray_tracing_with_every_kind_of_light() {
    // The first bulb is so near the figures that they take several tiles each.
    let scene = Scene { sun: None, ..scene() }
        .lit_by(Light::sun(vec3(0.6, -1.0, 0.5)))
        .lit_by(Light::point(vec3(-0.7, 2.1, 0.6), 12.0))
        .lit_by(Light::spot(vec3(3.0, 5.0, -5.0), vec3(-0.6, -1.0, 1.0), 0.6, None))
        .lit_by(Light::sun(vec3(-0.5, -1.0, 0.7)));
    // Drivers round edges apart, and a lamp's long shadows have twice as much edge as the sun's.
    let size = SIZE.map(|side| 2 * side);
    let shot = Shot::new(&scene, size, Output::Mask);
    let sight = Sight::new(&scene, &shot.camera, size);
    let truths: Vec<_> = scene.lights.iter().map(|light| sight.trace(light)).collect();

    let mut renderer = Renderer::new(&Gpu::for_tests(), &scene).unwrap();
    let mut settings = renderer.settings().unwrap();
    (settings.atlas_size, settings.pool_size) = (2048, 2048);
    for (name, method, filter, use_depth) in [
        ("auto", Method::FromView, Filter::Tent3, true),
        ("tiles", Method::Tile, Filter::Bilinear, false),
        ("pages", Method::Pages, Filter::Bilinear, false),
    ] {
        settings.filter = filter;
        renderer.set_settings(&settings).unwrap();
        for object in 1..scene.objects.len() {
            let caster = renderer.caster(object).unwrap();
            renderer.shadows().set_method(caster, method).unwrap();
        }
        let masks = renderer.render_masks(&scene, &Shot { use_depth, ..shot }).unwrap();
        for (light, (truth, mask)) in truths.iter().zip(masks).enumerate() {
            let name = format!("light-{light}-{name}");
            compare_with_the_first_driver(&name, size, &mask);
            assert!(truth.shadowed_pixels() > 1000 && truth.error_of(&vec![0; mask.len()]) > 0.5);
            let error = truth.error_of(&mask);
            println!("{name}: {error:.3}");
            assert!(error < 0.12, "{name}: the error is {error}");
        }
    }
}

#[test]
fn every_driver_matches_ray_tracing_with_soft_lights() {
    let scene = Scene { sun: None, ..scene() }
        .lit_by(Light::sun(vec3(0.6, -1.0, 0.5)).radius(4.0))
        .lit_by(Light::point(vec3(-0.7, 3.1, 0.6), 12.0).radius(0.15));
    let shot = Shot::new(&scene, SIZE, Output::Mask);
    let mut renderer = Renderer::new(&Gpu::for_tests(), &scene).unwrap();
    let mut settings = renderer.settings().unwrap();
    (settings.atlas_size, settings.pool_size) = (2048, 2048);
    renderer.set_settings(&settings).unwrap();
    let sight = Sight::new(&scene, &shot.camera, SIZE);
    for (light, mask) in renderer.render_masks(&scene, &shot).unwrap().iter().enumerate() {
        compare_with_the_first_driver(&format!("soft-{light}"), SIZE, mask);
        let truth = sight.trace_soft(&scene.lights[light]);
        let error = truth.error_of(mask);
        assert!(truth.error_of(&vec![0; mask.len()]) > 0.5);
        assert!(error < 0.12, "light {light}: the error is {error}");
    }
}
