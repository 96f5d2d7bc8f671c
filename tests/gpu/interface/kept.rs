//! What the pages keep, what makes them draw again, and what they leave to tiles.

use antumbra::{
    Aabb, CasterDesc, Frame, MeshDesc, Method, Part, Reason, Settings, Technique, limits,
};
use glam::camera::rh::proj::vulkan::perspective_infinite;
use glam::camera::rh::view::look_at_mat4;
use glam::{Mat4, Vec3, vec3};

use super::support::{
    Host, World, assert_fails, block, camera, cube, error_of, ground, matrix, perspective, view,
};

pub fn automatic() -> Host {
    let mut host = Host::new();
    host.configure(|settings| settings.technique = Technique::Auto);
    host
}

/// Runs a frame that must show these boxes, and returns the pages that it drew.
#[track_caller]
pub fn drawn_for(host: &mut Host, boxes: &[Mat4]) -> u32 {
    host.assert_shadows(boxes);
    host.stats().pages_drawn
}

#[test]
fn nothing_is_drawn_while_only_characters_move_and_the_rest_is_told_again_where_it_is() {
    let (mut host, mut world) = (automatic(), World::usual());
    let casters = host.add(&world.boxes);
    let (positions, indices) = cube();
    let skinned = MeshDesc::new(&positions, &indices).skin(&[0; 8], &[1.0; 8]);
    let (mesh, pose) =
        (host.shadows.add_mesh(&skinned).unwrap(), host.shadows.add_pose(1, 0).unwrap());
    let character = host.shadows.add_caster(&CasterDesc::new(mesh).pose(pose)).unwrap();
    world.boxes.push(Mat4::IDENTITY);

    for step in 0..4_u8 {
        world.boxes[3] = block(f32::from(step) - 3.0, -2.5, Vec3::ONE);
        host.shadows.set_pose(pose, &[matrix(world.boxes[3])]).unwrap();
        host.shadows.set_transform(casters[0], &matrix(world.boxes[0])).unwrap();
        host.shadows.set_caster(casters[1], &host.desc(world.boxes[1])).unwrap();
        let drawn = drawn_for(&mut host, &world.boxes);
        let stats = host.stats();
        assert!(stats.pages > 0 && stats.tiles == 1);
        assert_eq!(drawn, if step == 0 { stats.pages } else { 0 });
    }
    let why = [casters[0], character].map(|it| (host.report(it).method, host.report(it).reason));
    assert_eq!(why, [(Method::Pages, Reason::Still), (Method::Tile, Reason::Character)]);

    host.look(&world.frame().redraw(true), &ground());
    assert_eq!(host.stats().pages_drawn, host.stats().pages);
}

#[test]
fn a_small_caster_that_moves_has_a_tile_until_it_rests_and_a_large_one_redraws_only_its_pages() {
    let (mut host, mut boxes) = (automatic(), World::usual().boxes);
    boxes.push(block(4.0, -4.0, vec3(0.3, 1.0, 3.5)));
    let casters = host.add(&boxes);
    host.add(&[block(0.0, 0.0, vec3(30.0, 1.0, 30.0)) * Mat4::from_translation(Vec3::NEG_Y)]);
    let all = drawn_for(&mut host, &boxes);
    let mut shift = |host: &mut Host, index: usize| {
        boxes[index] = Mat4::from_translation(Vec3::X * -0.8) * boxes[index];
        host.shadows.set_transform(casters[index], &matrix(boxes[index])).unwrap();
        (drawn_for(host, &boxes), host.report(casters[index]))
    };
    let (drawn, large) = shift(&mut host, 3);
    assert!((1..all / 3).contains(&drawn), "{drawn} of {all}");
    assert_eq!((large.method, large.reason), (Method::Pages, Reason::Large));

    // Leaving the pages redraws them once.
    let [(first, small), (second, _)] = [(); 2].map(|()| shift(&mut host, 0));
    assert!((1..all / 3).contains(&first) && second == 0, "{first}, then {second}");
    assert_eq!((small.method, small.reason), (Method::Tile, Reason::Moving));
    let rest: Vec<_> = (0..32).map(|_| drawn_for(&mut host, &boxes) != 0).collect();
    assert_eq!(rest, (1..=32).map(|frame| frame == 30).collect::<Vec<_>>());
    assert_eq!((host.report(casters[0]).reason, host.stats().tiles), (Reason::Still, 0));
}

#[test]
fn a_view_catches_up_on_frames_that_it_missed_and_keeps_nothing_that_was_never_drawn() {
    let (mut host, mut boxes) = (automatic(), World::usual().boxes);
    let casters = host.add(&boxes);
    let views = [host.view, host.shadows.add_view(&host.settings()).unwrap()];
    drawn_for(&mut host, &boxes);

    // The last slot is emptied, and the first is given to another caster.
    host.view = views[1];
    for removed in [2, 0] {
        host.remove(&[casters[removed]]);
        boxes.remove(removed);
        drawn_for(&mut host, &boxes);
    }
    boxes.push(block(3.0, -4.0, Vec3::ONE));
    host.add(&boxes[1..]);
    drawn_for(&mut host, &boxes);
    host.view = views[0];
    drawn_for(&mut host, &boxes);

    boxes.push(block(-4.0, 3.0, Vec3::ONE));
    host.add(&boxes[2..]);
    host.compute(&World::usual().frame());
    assert_eq!(drawn_for(&mut host, &boxes), host.stats().pages);
}

#[test]
fn shadows_behind_the_camera_and_far_beyond_its_far_plane_are_coarse_but_there() {
    let mut host = automatic();
    let roof = |z: f32| {
        Mat4::from_translation(Vec3::Y * z.abs() / 2.0) * block(0.0, z, vec3(z, 0.1, z).abs() / 2.0)
    };
    let distances = [4.0, 15.0, 200.0, 9000.0, -3000.0];
    let mut world = World::of(&distances.map(roof));
    world.sun = Vec3::NEG_Y;
    host.add(&world.boxes);
    let ahead = camera(look_at_mat4(Vec3::Y, vec3(0.0, 1.0, -1.0), Vec3::Y), perspective());
    for (side, expected) in [(0.0, 0.0), (1.0, 1.0)] {
        let points = distances.map(|z| vec3(side * z, 0.0, z));
        assert_eq!(host.look(&world.seen_by(ahead), &points), [expected; 5]);
    }
}

#[test]
fn pages_that_do_not_fit_a_frames_instances_read_coarser_ones_and_follow_in_later_frames() {
    let mut host = automatic();
    // Each of these lies over most of the pages. All but the first are under the floor.
    let roof = Mat4::from_translation(Vec3::Y * 2.0) * block(-7.0, 0.0, vec3(12.0, 0.1, 30.0));
    let buried = Mat4::from_translation(Vec3::Y * -0.3) * block(0.0, 0.0, vec3(30.0, 1e-3, 30.0));
    let corners = [
        [-0.5, 0.0, -0.5],
        [0.5, 0.0, 0.5],
        [0.5, 0.0, 0.4999],
        [-0.5, 0.0, 0.5],
        [0.5, 0.0, -0.5],
        [0.4999, 0.0, -0.5],
    ];
    let slivers = host.shadows.add_mesh(&MeshDesc::new(&corners, &[0, 1, 2, 3, 4, 5])).unwrap();
    for _ in 0..1500 {
        host.shadows.add_caster(&CasterDesc::new(slivers).transform(matrix(buried))).unwrap();
    }
    host.add(&[roof]);
    let world = World::of(&[roof]);
    let mut frames = Vec::new();
    while frames.last().is_none_or(|&(_, drawn, _)| drawn != 0) {
        let error = error_of(&world.truth(&ground()), &host.look(&world.frame(), &ground()));
        let stats = host.stats();
        assert!(error < 0.1 && stats.dropped == 0 && frames.len() < 10, "{error}, {stats:?}");
        frames.push((stats.pages, stats.pages_drawn, error));
    }
    let (first, last) = (frames[0], frames[frames.len() - 1]);
    assert!(frames.len() > 2 && first.0 < last.0 && last.2 < 0.01, "{frames:?}");
    assert_eq!(frames.iter().map(|frame| frame.1).sum::<u32>(), last.0, "a page was drawn twice");
}

#[test]
fn a_giant_that_each_page_would_draw_whole_goes_to_the_cascades() {
    let mut host = automatic();
    let (positions, indices) = cube();
    let pose = host.shadows.add_pose(1, 0).unwrap();
    let mut add = |copies: usize, skinned: bool| {
        let indices = indices.repeat(copies);
        let plain = MeshDesc::new(&positions, &indices);
        let desc = if skinned { plain.skin(&[0; 8], &[1.0; 8]) } else { plain };
        let parts = [Part::new(host.shadows.add_mesh(&desc).unwrap()).first_joint(0)];
        host.shadows.add_caster(&CasterDesc::from_parts(&parts).pose(pose)).unwrap()
    };
    let casters = [add(1, true), add(200, true), add(200, false)];
    for (size, expected) in
        [(2.0, [Method::Tile; 3]), (20.0, [Method::Pages, Method::SceneMap, Method::SceneMap])]
    {
        let place = matrix(block(0.0, 0.0, vec3(size, 1.0, 1.0)));
        host.shadows.set_transforms(&casters, &[place; 3]).unwrap();
        host.compute(&World::usual().frame());
        assert_eq!(casters.map(|caster| host.report(caster).method), expected);
    }
}

#[test]
fn a_ground_that_is_too_wide_for_the_pool_even_in_the_last_level_is_counted_as_dropped() {
    let mut host = automatic();
    host.configure(|settings| settings.pool_size = limits::MIN_POOL_SIZE);
    host.add(&[block(0.0, 0.0, vec3(2e9, 1.0, 2e9))]);
    let lens = perspective_infinite(1.0, 1.5, 0.1);
    let stats = host.compute(&World::usual().seen_by(camera(view(), lens)));
    assert!(stats.pages <= 16 && stats.dropped == 1, "{stats:?}");
}

#[test]
fn the_default_images_take_at_most_96_mib_even_with_cascades() {
    let (mut host, mut boxes) = (automatic(), World::usual().boxes);
    host.configure(|settings| *settings = Settings::default());
    host.add(&boxes);
    for method in [Method::Tile, Method::SceneMap] {
        boxes.push(block(boxes.len() as f32, -4.0, Vec3::ONE));
        host.shadows.add_caster(&host.desc(boxes[boxes.len() - 1]).method(method)).unwrap();
        host.assert_shadows(&boxes);
        assert!((90 << 20..=96 << 20).contains(&host.stats().map_bytes), "{method:?}");
    }
    let mut settings = host.settings();
    settings.pool_size = limits::MIN_POOL_SIZE - 1;
    assert_fails!(
        host.shadows.set_settings(host.view, &settings),
        LimitExceeded,
        "pool_size is 127"
    );
}

#[test]
fn a_million_still_props_all_cast() {
    let mut host = automatic();
    host.configure(|settings| *settings = Settings::default());
    let along = |step: usize| (step as f32 - 500.0) * 2.0;
    let prop = |index: usize| block(along(index % 1000), along(index / 1000), Vec3::ONE);
    let props: Vec<_> = (0..limits::CASTERS).map(prop).collect();
    host.add(&props);
    // One row, from beside the camera to the far side of the field: under each prop, and between two.
    let under: Vec<_> = (0..450_u16).map(|step| vec3(0.0, 0.0, -2.0 * f32::from(step))).collect();
    let between: Vec<_> = under.iter().map(|&point| point + Vec3::X).collect();
    let view = look_at_mat4(vec3(0.0, 6.0, 8.0), vec3(0.0, 0.0, -10.0), Vec3::Y);
    let lens = perspective_infinite(1.0, 1.5, 0.1);
    let camera = antumbra::Camera::new(
        matrix(view),
        matrix(lens),
        [1920, 1280],
        antumbra::DepthDirection::Forward,
    );
    let frame = Frame::new(camera, antumbra::Light::sun(Vec3::NEG_Y));
    let frame = frame.scene_bounds(Aabb::new([-1001.0, 0.0, -1001.0], [1001.0, 1.0, 1001.0]));
    let seen = host.look(&frame, &[under, between].concat());
    let stats = host.stats();
    assert_eq!((stats.dropped, stats.tiles, stats.pages_drawn), (0, 0, stats.pages));
    let (under, between) = seen.split_at(450);
    // At the far end a texel is as wide as a prop.
    assert!(
        under.iter().zip(between).all(|(under, between)| *under < 0.8 && under <= between),
        "{under:?}"
    );
    assert!(
        under[..80].iter().all(|&seen| seen < 0.05)
            && between[..80].iter().all(|&seen| seen > 0.95)
    );
}
