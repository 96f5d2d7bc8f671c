//! The atlas: where tiles go, and what gives way when it is too small.

use antumbra::{CasterId, Filter, Frame, Light, Stats, Verdict};
use glam::camera::rh::{proj::vulkan, view::look_at_mat4};
use glam::{Mat4, Vec3, vec3};

use super::support::{Host, Random, World, block, camera, error_of, ground, perspective, view};

/// People on a jittered square grid around the origin.
pub fn crowd(across: u32, spacing: f32, random: &mut Random) -> Vec<Mat4> {
    let person = |at: u32| {
        let [x, z] = [at % across, at / across]
            .map(|step| (step as f32 - across as f32 / 2.0 + random.between(0.2, 0.8)) * spacing);
        block(x, z, vec3(0.5, random.between(1.6, 1.9), 0.4))
    };
    (0..across * across).map(person).collect()
}

/// Paints every tile onto an empty atlas, and holds the statistics to what it finds.
#[track_caller]
fn check_tiles(host: &Host, casters: &[CasterId], stats: &Stats) {
    let side = host.settings().atlas_size as usize;
    let mut taken = vec![false; side * side];
    let (mut tiles, mut dropped, mut area) = (0, 0, 0);
    for report in casters.iter().map(|&caster| host.report(caster)) {
        let is_drawn = matches!(report.verdict, Verdict::Drawn | Verdict::Coarsened);
        assert_eq!(report.tile.is_some(), is_drawn);
        dropped += u32::from(report.verdict == Verdict::Dropped);
        let Some(tile) = report.tile else { continue };
        let [x, y] = [tile.offset.x, tile.offset.y].map(|at| at as usize);
        let [width, height] = [tile.extent.width, tile.extent.height].map(|at| at as usize);
        assert!(width.min(height) >= 3 && (x + width).max(y + height) <= side, "{tile:?}");
        for row in y..y + height {
            let texels = &mut taken[row * side + x..][..width];
            assert!(!texels.contains(&true), "{tile:?} overlaps another in {side}²");
            texels.fill(true);
        }
        (tiles, area) = (tiles + 1, area + (width * height) as u64);
    }
    assert_eq!((stats.tiles, stats.dropped, stats.tile_texels), (tiles, dropped, area));
    assert_eq!(stats.tiles + stats.dropped + stats.culled, casters.len() as u32);
    assert!((area..=(side * side) as u64).contains(&stats.used_texels));
}

#[test]
fn tiles_never_overlap_or_leave_the_atlas_and_a_crowd_fills_what_it_uses() {
    let (mut host, mut random) = (Host::new(), Random::new(3));
    for case in 0..160 {
        let count = random.scale(1.0, 1500.0) as usize;
        let smallest = random.scale(0.01, 2.0);
        let largest = smallest * random.scale(1.0, 100.0);
        let boxes: Vec<_> = (0..count)
            .map(|_| {
                let size = [(); 3].map(|()| random.scale(smallest, largest)).into();
                block(random.between(-8.0, 8.0), random.between(-8.0, 8.0), size)
            })
            .collect();
        host.configure(|settings| {
            settings.atlas_size = [16, 17, 50, 128, 333, 512, 1000, 2048][case / 20];
            settings.filter = random.pick(&[Filter::Hard, Filter::Tent3, Filter::Tent7]);
            settings.texels_per_pixel = random.scale(0.1, 30.0);
        });
        let casters = host.add(&boxes);
        let sun = random.pick(&[-Vec3::Y, vec3(0.7, -1.0, 0.4), vec3(1.0, -0.1, 0.0)]);
        let stats = host.compute(&Frame::new(camera(view(), perspective()), Light::sun(sun)));
        check_tiles(&host, &casters, &stats);
        assert!(stats.tiles > 0 || stats.dropped == 0, "case {case} dropped every tile");
        // The smallest tile is at most 10 texels a side, unless it wants to be smaller.
        let side = u64::from(host.settings().atlas_size);
        assert!(stats.dropped == 0 || 300 * count as u64 > side * side, "case {case}: {stats:?}");
        host.remove(&casters);
    }

    for (across, atlas_size, eye) in [
        (10, 2048, vec3(0.0, 6.0, 14.0)),
        (32, 2048, vec3(0.0, 8.0, 30.0)),
        (32, 512, vec3(3.0, 2.5, 26.0)),
        (70, 2048, vec3(0.0, 40.0, 70.0)),
    ] {
        host.configure(|settings| {
            (settings.atlas_size, settings.texels_per_pixel) = (atlas_size, 4.0);
        });
        let casters = host.add(&crowd(across, 1.5, &mut random));
        let from_eye = look_at_mat4(eye, Vec3::ZERO, Vec3::Y);
        let camera = camera(from_eye, vulkan::perspective(0.9, 1.5, 0.1, 500.0));
        let stats = host.compute(&Frame::new(camera, Light::sun([0.7, -1.0, 0.4])));
        check_tiles(&host, &casters, &stats);
        let fill = stats.tile_texels as f64 / stats.used_texels as f64;
        assert!(fill >= 0.7 && stats.dropped == 0, "{across}² in {atlas_size}² fill {fill}");
        host.remove(&casters);
    }
}

#[test]
fn a_small_atlas_coarsens_every_tile_before_it_drops_the_least_important() {
    let mut host = Host::new();
    let world = World::of(&crowd(10, 1.0, &mut Random::new(4)));
    let casters = host.add(&world.boxes);
    let truth = world.truth(&ground());
    let (mut texels, mut coarsening) = (vec![0.0; casters.len()], 0.0);
    for atlas_size in [1024, 256, 128] {
        host.configure(|settings| settings.atlas_size = atlas_size);
        let seen = host.look(&world.frame(), &ground());
        let stats = host.stats();
        assert_eq!((stats.tiles, stats.dropped), (100, 0));
        assert!(stats.coarsening > coarsening && (atlas_size < 1024 || stats.coarsening == 1.0));
        coarsening = stats.coarsening;
        for (&caster, texel) in casters.iter().zip(&mut texels) {
            let report = host.report(caster);
            assert!(report.texel_size > std::mem::replace(texel, report.texel_size));
            assert_eq!(report.verdict == Verdict::Coarsened, atlas_size < 1024);
        }
        assert!(error_of(&truth, &seen) < 0.2);
        assert_eq!(seen, host.look(&world.frame(), &ground()), "the same input, another mask");
    }

    let is_important = |index: usize| index % 10 == 3;
    for index in (0..100).filter(|&index| is_important(index)) {
        let desc = host.desc(world.boxes[index]).priority(8.0);
        host.shadows.set_caster(casters[index], &desc).unwrap();
    }
    host.configure(|settings| settings.atlas_size = 48);
    let seen = host.look(&world.frame(), &ground());
    let stats = host.stats();
    check_tiles(&host, &casters, &stats);
    assert!(stats.dropped > 20 && stats.tiles > 20, "{stats:?}");
    for (index, &caster) in casters.iter().enumerate() {
        assert!(!is_important(index) || host.report(caster).tile.is_some());
    }
    assert_eq!(seen, host.look(&world.frame(), &ground()), "the same input, another mask");
}
