//! Levels in the pages: joints, seams, small pools and a moving camera.

use antumbra::Technique::{Auto, PerObject};
use antumbra::{Filter, Settings};
use antumbra_scene::{Camera, Lens, Mesh, Object, Part, Scene};
use glam::{Mat4, Quat, Vec3, vec3};

use super::limits::Limit;
use super::measure::differing;
use super::scenes::{boxes, camera, ground, lens, transform};
use super::trial::{FILTERS, Trial};

/// A roof 3 m up, of so many abutting copies of a mesh of this size, turned off every axis.
fn roof_of(piece: Mesh, size: Vec3, [across, along]: [u16; 2]) -> Scene {
    let mut scene = ground(400.0).mesh_at(piece, Mat4::IDENTITY);
    let parts = scene.objects.pop().unwrap().parts;
    let roof = Mat4::from_rotation_translation(Quat::from_rotation_y(0.4), Vec3::Y * 3.0);
    for (x, z) in (0..across).flat_map(|x| (0..along).map(move |z| (x, z))) {
        let cell = vec3(x.into(), 0.0, z.into()) - vec3(across.into(), 0.0, along.into()) / 2.0;
        let place = roof * Mat4::from_translation(cell * size);
        scene.objects.push(Object::new("piece", parts.clone(), place));
    }
    scene
}

/// A sheet of 2 m with waves that repeat from one copy to the next, in 3,200 triangles.
fn wavy_sheet() -> Mesh {
    let wave = |step: u32| ((step % 20) as f32 * std::f32::consts::TAU / 20.0).sin();
    let corner = |at: u32| {
        let (x, z) = (at % 41, at / 41);
        vec3(x as f32 / 20.0, 0.04 * wave(x) + 0.03 * wave(2 * z + 3), z as f32 / 20.0)
    };
    let cells = (0..40 * 41).filter(|at| at % 41 != 40);
    Mesh {
        positions: (0..41 * 41).map(corner).collect(),
        indices: cells.flat_map(|at| [at, at + 41, at + 1, at + 1, at + 41, at + 42]).collect(),
        ..Mesh::default()
    }
}

#[test]
fn no_light_comes_through_the_joints_of_a_roof_from_near_or_far() {
    let slat = vec3(0.02, 0.01, 2.5);
    let roofs = [
        ("quads", roof_of(Mesh::ground(2.0), vec3(2.0, 0.0, 2.0), [9, 9])),
        ("slats", roof_of(Mesh::cuboid(slat), slat, [700, 6])),
        ("sheets", roof_of(wavy_sheet(), vec3(2.0, 0.0, 2.0), [9, 9])),
    ];
    for (name, scene) in roofs {
        let mut trial = Trial::new(scene);
        // Only the ground is counted, and all of it is seen from under the roof.
        for (back, filter) in [
            (2.0, Filter::Tent7),
            (9.0, Filter::Bilinear),
            (9.0, Filter::Tent7),
            (30.0, Filter::Bilinear),
        ] {
            (trial.case, trial.settings.filter) = (format!("{name} from {back}"), filter);
            trial.shot.camera = camera(vec3(3.0, 2.8, back), vec3(3.0, 0.0, -2.0));
            let truth = trial.truth().only(|object| object == 0);
            let mask = trial.expect_within(Auto, &truth, &[Limit::Leaks(0.0), Limit::Extra]);
            trial.hold(&truth, &mask, &[Limit::Strays(2)]);
        }
        // From far above, the roof is left to the shadows' camera and the picture's stays under it.
        trial.shot.camera = camera(vec3(1.0, 2.5, 2.0), vec3(1.0, 0.0, 0.0));
        let truth = trial.truth().only(|object| object == 0);
        for height in [40.0, 150.0] {
            trial.case = format!("{name} from {height} above");
            trial.shot.shadow_camera = Some(camera(vec3(3.0, height, 9.0), Vec3::ZERO));
            let mask = trial.compare(Auto, &truth);
            trial.expect("the count of leaks", truth.leaks(&mask) as f64, ..=0.0);
        }
        assert!(truth.shadowed_pixels() > 50_000);
        if name == "sheets" {
            assert!(trial.report(1).level > 0);
        }
        // The measure sees the lines that tiles leave.
        trial.shot.shadow_camera = None;
        let tiled = trial.mask(PerObject);
        assert!(truth.leaks(&tiled) > 100, "{name}");
    }
}

/// A beam whose shadow runs from the camera's feet to the horizon, over a ground that casts.
fn avenue() -> Scene {
    let mut scene = ground(700.0).box_at(vec3(-3.1, 3.0, -140.0), vec3(2.0, 0.1, 300.0));
    scene.objects[0].casts = true;
    scene.seen_from(vec3(0.3, 2.0, 0.0), vec3(0.0, 0.0, -5.0))
}

#[test]
fn no_line_shows_between_pages_or_levels_under_any_filter_or_lens() {
    let mut trial = Trial::new(avenue());
    let usual = trial.shot.camera;
    let long = Camera {
        lens: lens(2.0, 1.0, 2000.0),
        ..camera(vec3(30.0, 200.0, 300.0), Vec3::NEG_Z * 9.0)
    };
    let parallel =
        Camera { lens: Lens::Orthographic { half_height: 4.0, near: 0.0, far: 1000.0 }, ..long };
    for (name, camera) in [("usual", usual), ("long", long), ("parallel", parallel)] {
        trial.shot.camera = camera;
        let truth = trial.truth().only(|object| object == 0);
        for (index, filter) in FILTERS.into_iter().enumerate() {
            (trial.shot.scene_bounds, trial.shot.use_depth) = (index != 1, index % 2 == 1);
            (trial.case, trial.settings.filter) = (name.into(), filter);
            let limits =
                [Limit::Error(0.03), Limit::Leaks(0.0), Limit::Blotches(0.0), Limit::Strays(1)];
            trial.expect_within(Auto, &truth, &limits);
        }
    }
}

#[test]
fn a_small_pool_is_coarser_but_has_no_hole_and_does_not_flicker() {
    let pillar =
        |i: u8| (vec3(f32::from(i % 2) * 7.0 - 5.0, 2.0, f32::from(i) * -3.0), vec3(2.0, 4.0, 2.0));
    let pillars = boxes(&(1..40).map(pillar).collect::<Vec<_>>());
    let mut trial = Trial::new(avenue().mesh_at(pillars, Mat4::IDENTITY));
    trial.settings.texels_per_pixel = 6.0;
    let (start, usual) = (trial.shot.camera, Settings::default().pool_size);
    // An eighth of the memory, then an eighth of the side.
    for (pool_size, least, radius) in [(usual * 100 / 283, 1.5, 1), (usual / 8, 4.0, 4)] {
        trial.settings.pool_size = pool_size;
        let mut coarsenings = Vec::new();
        for step in 0..24_u8 {
            // It sways, which is what would make a choice at its threshold flip.
            let sway = f32::from(step % 4) - 1.5;
            trial.shot.camera.position =
                start.position + vec3(0.05 * sway, 0.0, -0.1 * f32::from(step)).as_dvec3();
            trial.shot.camera.rotation = Quat::from_rotation_y(0.01 * sway) * start.rotation;
            trial.case = format!("{pool_size} step {step}");
            let truth = trial.truth().only(|object| object == 0);
            trial.expect_within(Auto, &truth, &[Limit::Strays(radius), Limit::Lost]);
            coarsenings.push(trial.stats().page_coarsening);
        }
        assert!(coarsenings.iter().all(|&coarsening| coarsening > least), "{coarsenings:?}");
        let changes: Vec<_> =
            coarsenings.windows(2).map(|pair| pair[1] / pair[0]).filter(|&by| by != 1.0).collect();
        let reversals =
            changes.windows(2).filter(|pair| (pair[0] > 1.0) != (pair[1] > 1.0)).count();
        assert!(
            reversals <= 1 && changes.iter().all(|by| (0.8..1.25).contains(by)),
            "{coarsenings:?}"
        );
    }
}

#[test]
fn edges_stay_put_while_the_camera_slides_and_turns_25_km_from_the_origin_too() {
    for offset in [Vec3::ZERO, vec3(20_000.0, 100.0, -15_000.0)] {
        let mut scene = ground(60.0).sphere_at(Vec3::Y, 0.5);
        transform(&mut scene, Mat4::from_translation(offset));
        let mut trial = Trial::new(scene);
        let at = |eye: Vec3, target: Vec3| Camera {
            position: offset.as_dvec3() + eye.as_dvec3(),
            ..camera(eye, target)
        };
        trial.shot.camera = at(vec3(1.2, 1.3, -0.3), vec3(1.2, 0.0, -0.5));
        trial.settings.filter = Filter::Hard;
        let (truth, mut masks) = (trial.truth().only(|object| object == 0), Vec::new());
        for frame in (0..10_u8).map(f32::from) {
            let moving = at(vec3(0.0, 3.0, 7.5) + vec3(0.037, 0.011, -0.023) * frame, Vec3::ZERO);
            let rotation = Quat::from_rotation_y(0.021 * frame) * moving.rotation;
            trial.shot.shadow_camera = Some(Camera { rotation, ..moving });
            // A page that is drawn again must come out as the kept one did.
            trial.shot.redraw = frame % 2.0 == 1.0;
            trial.case = format!("{} frame {frame}", offset.x);
            masks.push(trial.expect_within(Auto, &truth, &[Limit::Lost, Limit::Extra]));
        }
        let crawl = masks.windows(2).map(|pair| differing(&pair[0], &pair[1], 64)).max().unwrap();
        // Rounding moves a few pixels that lie on a texel's side.
        trial.expect("the count of pixels that move", crawl as f64, ..20.0);
    }
}

#[test]
fn a_railing_keeps_its_shade_from_afar() {
    let bar = |i: u16| (vec3(f32::from(i) * 0.03 - 6.0, 1.0, 0.0), vec3(0.012, 2.0, 0.012));
    let scene = ground(60.0).mesh_at(boxes(&(0..400).map(bar).collect::<Vec<_>>()), Mat4::IDENTITY);
    let mut trial =
        Trial::new(scene.sun(vec3(0.2, -0.7, 1.0)).seen_from(vec3(0.0, 7.0, 9.0), Vec3::ZERO));
    let truth = trial.truth().only(|object| object == 0);
    for distance in [1.0, 3.0, 9.0] {
        trial.case = format!("{distance}");
        trial.shot.shadow_camera = Some(camera(vec3(0.0, 7.0, 9.0) * distance, Vec3::ZERO));
        let mask = trial.compare(Auto, &truth);
        let on_ground = mask.iter().zip(&truth.objects).filter(|pixel| *pixel.1 == Some(0));
        let shade: f64 = on_ground.map(|(&value, _)| 1.0 - f64::from(value) / 255.0).sum();
        trial.expect(
            "the share of the true shade",
            shade / truth.shadowed_pixels() as f64,
            0.8..1.2,
        );
    }
}

#[test]
fn heavy_scenery_is_coarser_only_while_the_sun_keeps_turning() {
    let mut scene = ground(100.0).sphere_at(Vec3::Y, 1.0).seen_from(vec3(0.0, 4.0, 5.0), Vec3::X);
    let (mesh, triangles) = (scene.objects[1].parts[0].mesh, scene.meshes[1].triangle_count());
    let unseen = Object::new("unseen", [Part::rigid(mesh)], Mat4::from_translation(Vec3::Z * 40.0));
    scene.objects.extend(vec![unseen; 500_000 / triangles]);
    let mut trial = Trial::new(scene);
    let turns = [0, 1, 0, 0, 0, 0, 1, 1, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0];
    let texels = turns.map(|turn: u8| {
        trial.shot.sun = Quat::from_rotation_y(0.05 * f32::from(turn)) * trial.shot.sun;
        let truth = trial.truth();
        trial.expect_no_strays(Auto, &truth, 2);
        trial.report(1).texel_size
    });
    let hasty: Vec<_> = (0..turns.len()).filter(|&frame| texels[frame] > 1.5 * texels[0]).collect();
    assert_eq!(hasty, (7..17).collect::<Vec<_>>());
    assert_eq!(trial.stats().pages_drawn, 0);
}
