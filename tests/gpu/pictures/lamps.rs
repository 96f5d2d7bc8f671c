//! Lamps and further suns, and the faults that they are known for elsewhere.

use antumbra::Method;
use antumbra::Technique::Auto;
use antumbra_scene::{Camera, Lens, Light, Mesh, Reference, Scene};
use glam::{Mat4, Quat, Vec3, vec3};

use super::limits::{Limit, sharp};
use super::measure::{differing, excuse};
use super::scenes::{SUN, camera, ground, group, group_at_night, group_on, lens, transform};
use super::trial::{EVERY, FILTERS, GOOD, Trial};

/// Stops counting the pixels where two walls of a room around the origin meet. A wide filter rightly
/// finds the one wall in front of the other there.
fn excuse_corners(truth: &mut Reference, camera: &Camera, sides: Vec3) {
    let [width, height] = truth.size;
    let wall_at = |x: u32, y: u32| {
        let ray = camera.ray([x.min(width - 1), y.min(height - 1)], truth.size).direction;
        ((sides / 2.0 * ray.signum() - camera.position.as_vec3()) / ray).min_position()
    };
    let corners = (0..width * height).filter(|at| {
        let (x, y) = (at % width, at / width);
        [wall_at(x + 1, y), wall_at(x, y + 1)] != [wall_at(x, y); 2]
    });
    for pixel in corners.collect::<Vec<_>>() {
        truth.mask[pixel as usize] = Reference::NOT_COUNTED;
    }
}

#[test]
fn no_line_shows_along_the_cubes_edges_in_a_room_under_any_filter() {
    let (sides, bulb) = (vec3(8.0, 5.0, 7.0), vec3(0.7, 0.3, -0.4));
    let diagonal = vec3(1.0, -1.0, -1.0);
    // A ball shades two of the cube's corners, where a line would be bright. The rest is bare.
    let scene = Scene::default()
        .box_at(Vec3::ZERO, sides)
        .sphere_at(bulb + 0.15 * diagonal, 0.07)
        .sphere_at(bulb - 0.15 * diagonal, 0.07)
        .lit_by(Light::point(bulb, None));
    let mut trial = Trial::new(scene);
    for (name, way) in [("ahead", 1.0), ("back", -1.0)] {
        let eye = way * vec3(-2.5, 0.0, 2.2);
        trial.shot.camera = Camera { lens: lens(90.0, 0.1, 50.0), ..camera(eye, -eye) };
        let mut truth = trial.light_truths()[0].only(|object| object == 0);
        excuse_corners(&mut truth, &trial.shot.camera, sides);
        trial.with_both_methods(name, |trial| {
            for filter in FILTERS {
                trial.settings.filter = filter;
                trial.expect_lights_within(Auto, std::slice::from_ref(&truth), |_| {
                    vec![Limit::Leaks(0.0), Limit::Blotches(0.0), Limit::Strays(1), Limit::Dimming]
                });
            }
        });
    }
}

#[test]
fn a_spot_of_any_half_angle_from_1_to_180_degrees_has_shadows_out_to_its_rim() {
    let mut trial = Trial::new(group_at_night());
    for degrees in [1.0_f32, 20.0, 85.0, 89.0, 90.0, 91.0, 135.0, 179.0, 180.0] {
        let bulb = vec3(-3.0, 4.0, 2.0) * if degrees == 1.0 { 25.0 } else { 1.0 };
        // It is turned away until the middle of the group is close to its rim.
        let turn = Quat::from_axis_angle(
            bulb.cross(Vec3::Y).normalize(),
            (degrees - 10.0).max(0.0).to_radians(),
        );
        trial.scene.lights = vec![Light::spot(bulb, turn * -bulb, degrees.to_radians(), None)];
        let truths = trial.light_truths();
        trial.with_both_methods(&format!("{degrees}"), |trial| {
            trial.expect_lights(Auto, &truths, GOOD)
        });
    }
}

#[test]
fn casters_2_cm_and_170_m_from_a_bulb_both_cast_with_a_range_of_300_m_or_none() {
    // The bulb is at the origin, where floats can say what lies 2 cm from it.
    let mut scene = group();
    transform(&mut scene, Mat4::from_translation(vec3(-110.0, -130.0, 0.0)));
    let middle = scene.objects[0].world_from_model.w_axis.truncate();
    // The edge of this ball's shadow, which is 17 m across, runs beside the group.
    let ball = (middle + Vec3::Z * -11.0).normalize() * 0.021;
    let scene =
        Scene { sun: None, ..scene }.sphere_at(ball, 0.001).lit_by(Light::point(Vec3::ZERO, None));
    let mut trial = Trial::new(scene.seen_from(middle + vec3(1.5, 4.5, 5.0), middle - Vec3::Z));
    let (truths, bulb) = (trial.light_truths(), &trial.scene.lights[0]);
    // The ball's shadow is far the larger, and would hide a fault in the figures'.
    let parts = [true, false].map(|is_ball| {
        let mut part = trial.sight().trace_with(bulb, |_, by| (by == 10) == is_ball);
        excuse(&mut part, &truths[0]);
        assert!(part.shadowed_pixels() > 1500);
        part
    });
    for range in [Some(300.0), None] {
        trial.scene.lights[0].range = range;
        trial.with_both_methods(&format!("{range:?}"), |trial| {
            let masks = trial.expect_lights_within(Auto, &truths, |truth| sharp(truth, GOOD));
            parts.iter().for_each(|part| trial.hold(part, &masks[0], &[Limit::Error(GOOD)]));
        });
    }
}

#[test]
fn a_lamp_that_lies_on_a_ceiling_lights_the_room_and_one_over_20_km_of_ground_leaves_no_acne() {
    let bulb = vec3(-1.0, 4.0, 1.0);
    let ceiling = group().box_at(vec3(0.3, 4.25, 0.2), vec3(20.0, 0.5, 20.0));
    let mut plain = group_on(ground(20_000.0));
    plain.objects[0].casts = true;
    for (name, scene) in [("ceiling", ceiling), ("plain", plain)] {
        let mut trial = Trial::new(Scene { sun: None, ..scene }.lit_by(Light::point(bulb, 15.0)));
        let truths = trial.light_truths();
        trial.case = name.into();
        trial.expect_lights(Auto, &truths, GOOD);
        if name == "ceiling" {
            trial.with_both_methods(name, |trial| trial.expect_lights(Auto, &truths, GOOD));
        }
    }
}

#[test]
fn a_beam_across_a_face_is_drawn_only_into_the_pages_that_it_crosses() {
    let beams = (0..60_u8).fold(Scene { sun: None, ..ground(40.0) }, |scene, at| {
        let turn = Mat4::from_rotation_y(0.8);
        let place = turn * Mat4::from_translation(vec3(0.0, 2.0, 0.1 * f32::from(at) - 3.0));
        scene.mesh_at(Mesh::cuboid(vec3(12.0, 0.02, 0.04)), place)
    });
    let scene = beams.lit_by(Light::point(Vec3::Y * 5.0, 20.0));
    let mut trial = Trial::new(scene.seen_from(vec3(0.0, 1.8, 2.0), Vec3::ZERO));
    let truths = trial.light_truths();
    trial.expect_lights(Auto, &truths, GOOD);
    // A page meets a few of the 60, and most of their rectangles.
    let stats = trial.stats();
    let beams_a_page = stats.triangles_drawn as f64 / 12.0 / f64::from(stats.pages_drawn);
    trial.expect("the count of beams in a page", beams_a_page, ..12.0);
}

#[test]
fn a_lamp_casts_alike_under_every_technique_and_from_planar_and_projector_casters() {
    let mut trial = Trial::new(group().lit_by(Light::point(vec3(2.5, 3.5, 1.5), 15.0)));
    let truths = trial.light_truths();
    let first = trial.expect_lights_within(Auto, &truths, |truth| sharp(truth, GOOD));
    let expect_the_same = |trial: &mut Trial, technique| {
        let masks = trial.expect_lights_within(technique, &truths, |truth| sharp(truth, GOOD));
        let changed = differing(&first[0], &masks[0], 64) as f64;
        trial.expect("the count of pixels that change", changed, ..20.0);
    };
    for technique in EVERY {
        expect_the_same(&mut trial, technique);
    }
    for method in [Method::Planar, Method::Projector, Method::SceneMap] {
        trial.set_methods(method);
        trial.case = format!("{method:?}");
        expect_the_same(&mut trial, Auto);
    }
}

#[test]
fn a_further_sun_and_a_lamp_have_their_own_shadows_beside_those_of_the_frames_sun() {
    let scene = group_at_night().box_at(vec3(4.5, 1.5, -1.0), vec3(1.0, 3.0, 4.0));
    let lamp = scene.lights[0].clone();
    let lights = [Light::sun(SUN), Light::sun(vec3(-0.8, -0.6, 0.2)), lamp];
    let mut trial =
        Trial::new(lights.into_iter().fold(Scene { lights: Vec::new(), ..scene }, Scene::lit_by));
    let truths = trial.light_truths();
    trial.expect_lights(Auto, &truths, GOOD);
    trial.with_both_methods("", |trial| trial.expect_lights(Auto, &truths, GOOD));

    // Along an axis, and from far away through a long lens.
    trial.scene.lights[1].direction = Vec3::NEG_Y;
    let distant = camera(vec3(300.0, 700.0, 1000.0), Vec3::ZERO);
    trial.shot.camera = Camera { lens: lens(0.25, 100.0, 2000.0), ..distant };
    let truths = trial.light_truths();
    trial.with_both_methods("distant", |trial| trial.expect_lights(Auto, &truths, 2.0 * GOOD));
}

#[test]
fn lamps_cast_for_any_camera_and_whatever_the_host_tells_of_its_scene_25_km_out_too() {
    for offset in [Vec3::ZERO, vec3(20_000.0, 100.0, -15_000.0)] {
        let spot = Light::spot(vec3(5.5, 6.0, 2.0), vec3(-1.0, -1.2, -0.4), 0.7, 20.0);
        let mut scene =
            group_at_night().box_at(vec3(3.2, 1.0, -0.5), vec3(0.4, 2.0, 3.5)).lit_by(spot);
        scene.objects[0].casts = true;
        transform(&mut scene, Mat4::from_translation(offset));
        scene.lights.iter_mut().for_each(|light| light.position += offset);
        let mut usual = scene.camera.unwrap();
        usual.position += offset.as_dvec3();
        let parallel =
            Camera { lens: Lens::Orthographic { half_height: 3.0, near: 0.0, far: 40.0 }, ..usual };
        let mut trial = Trial::new(scene);
        for (name, camera) in [("usual", usual), ("parallel", parallel)] {
            trial.shot.camera = camera;
            let truths = trial.light_truths();
            for (told, bounds, depth) in
                [("bounded", true, false), ("unbounded", false, false), ("surveyed", true, true)]
            {
                (trial.shot.scene_bounds, trial.shot.use_depth) = (bounds, depth);
                trial.case = format!("{} {name} {told}", offset.x);
                trial.expect_lights(Auto, &truths, GOOD);
            }
        }
    }
}
