//! Lamps and further suns: where their light falls, their masks, and how they come and go.

use antumbra_scene::{Light, Reference, Scene, Sight};
use antumbra_stage::{Gpu, Output, Renderer, Shot};
use glam::{Vec3, vec3};

use crate::{SIZE, differing};

/// A ball, as a character, beside a block of scenery, with no light.
pub fn scene() -> Scene {
    let mut scene = Scene::ground()
        .sphere_at(vec3(-1.5, 1.0, 0.0), 0.7)
        .box_at(vec3(2.0, 0.6, 0.0), Vec3::splat(1.2))
        .seen_from(vec3(0.0, 6.0, 5.0), Vec3::ZERO);
    scene.objects[1].character = true;
    scene
}

pub fn renderer(scene: &Scene) -> Renderer {
    let mut renderer = Renderer::new(&Gpu::for_tests(), scene).unwrap();
    let mut settings = renderer.settings().unwrap();
    (settings.atlas_size, settings.pool_size) = (512, 1024);
    renderer.set_settings(&settings).unwrap();
    renderer
}

/// Scores the masks of these lights against ray tracing, and returns all masks.
fn check_masks(renderer: &mut Renderer, scene: &Scene, lights: &[usize]) -> Vec<Vec<u8>> {
    let shot = Shot::new(scene, SIZE, Output::Mask);
    let masks = renderer.render_masks(scene, &shot).unwrap();
    assert_eq!(masks.len(), scene.lights.len());
    let sight = Sight::new(scene, &shot.camera, SIZE);
    for &light in lights {
        let truth = sight.trace(&scene.lights[light]);
        assert!(truth.shadowed_pixels() > 100, "light {light}");
        let error = truth.error_of(&masks[light]);
        assert!(error < 0.15, "light {light}: {error}");
    }
    masks
}

#[test]
fn each_light_keeps_its_own_mask_as_lights_come_move_and_go() {
    let mut scene = scene()
        .lit_by(Light::point(vec3(0.0, 2.5, -1.5), 9.0))
        .lit_by(Light::sun(vec3(0.3, -1.0, 0.6)))
        .lit_by(Light::spot(vec3(-4.0, 4.0, -1.0), vec3(2.5, -3.0, 1.0), 0.5, None))
        .lit_by(Light::sun(vec3(-0.8, -1.0, 0.2)));
    let mut renderer = renderer(&scene);
    let masks = check_masks(&mut renderer, &scene, &[0, 1, 2, 3]);
    assert!(renderer.picture().unwrap().grey() == masks[1], "by day the mask is the sun's");
    assert!(renderer.light_masks().is_err(), "the frame's shadows are gone");

    scene.remove_suns();
    scene.lights[0].position.x = 0.7;
    let masks = check_masks(&mut renderer, &scene, &[0, 1]);
    let least: Vec<_> = masks[0].iter().zip(&masks[1]).map(|(a, b)| *a.min(b)).collect();
    assert!(renderer.picture().unwrap().grey() == least, "at night it is the least");
    assert_eq!(renderer.stats().unwrap().unwrap().lights, 2);

    let shot = Shot { inspect: true, ..Shot::new(&scene, SIZE, Output::Mask) };
    for output in [Output::Pages, Output::Atlas, Output::Mask] {
        renderer.render(&scene, &Shot { output, ..shot }).unwrap();
    }
    assert!(renderer.light_report(1).unwrap().unwrap().pages > 0);
    assert_eq!(renderer.report_under(1, 1).unwrap().unwrap().method, antumbra::Method::Pages);

    let mut too_many = scene.clone();
    too_many.lights.resize(4097, Light::point(Vec3::Y, 1.0));
    let mut broken = scene.clone();
    broken.lights[1].position.x = f32::NAN;
    broken.lights[1].name = "candle".into();
    for (scene, cause) in [(too_many, "the limit is 4096"), (broken, "candle")] {
        let error = renderer.render(&scene, &shot).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    check_masks(&mut renderer, &scene, &[0, 1]);
}

#[test]
fn a_lamp_among_thousands_lights_what_it_reaches_and_nothing_else() {
    let dark = scene();
    let mut renderer = renderer(&dark);
    let shot =
        Shot { night: true, shadows: false, antialias: 1, ..Shot::new(&dark, SIZE, Output::Lit) };
    let unlit = renderer.render(&dark, &shot).unwrap();

    // Its bulb is out of the picture, and so has no glow.
    let spot = Light::spot(vec3(1.0, 7.0, 0.0), vec3(-0.3, -1.0, 0.0), 0.35, 12.0);
    let spot = Light { color: Vec3::X, ..spot };
    let mut scene = dark.clone();
    scene.lights.resize(4095, Light::point(vec3(0.0, 50.0, 0.0), 1.0));
    scene.lights.insert(3999, spot.clone());
    let lit = renderer.render(&scene, &shot).unwrap();

    let reached = Sight::new(&scene, &shot.camera, SIZE).mask(&spot);
    let pixels = || lit.pixels.iter().zip(&unlit.pixels).zip(&reached);
    assert!(pixels().all(|((lit, unlit), _)| lit[1..] == unlit[1..]), "the light is not red");
    let share_lit = |counted: bool| {
        let among = || pixels().filter(|&(_, &value)| (value != Reference::NOT_COUNTED) == counted);
        among().filter(|((lit, unlit), _)| lit[0] > unlit[0]).count() as f32
            / among().count() as f32
    };
    assert!(share_lit(true) > 0.95 && share_lit(false) < 0.01);

    let day = Shot { night: false, ..shot };
    let [with, without] = [&scene, &dark].map(|scene| renderer.render(scene, &day).unwrap());
    assert!(differing(&with, &without) > 100, "lamps shine by day too");
}
