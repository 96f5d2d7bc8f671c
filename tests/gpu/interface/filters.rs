//! The filters and the lookup, through the include, against sums on the CPU.

use antumbra::{CasterId, Config, Filter, Frame, Light, Technique};
use antumbra_stage::Gpu;
use ash::vk;
use glam::camera::rh::{proj::vulkan, view::look_at_mat4};
use glam::{Mat4, Vec2, Vec3, vec2, vec3};

use super::packing::crowd;
use super::support::{Host, Kernel, Points, Random, World, block, camera, ground};

const ATLAS: u32 = 64;
/// Samplers may place a fetch to 1/256 of a texel.
const TOLERANCE: f32 = 0.006;
const FILTERS: [Filter; 5] =
    [Filter::Hard, Filter::Bilinear, Filter::Tent3, Filter::Tent5, Filter::Tent7];

/// A tent's filter, the sample's offset from a texel's corner, and the area over each texel.
const AREAS: [(Filter, f32, &[f32]); 7] = [
    (Filter::Tent3, -0.5, &[0.5, 1.25, 0.5, 0.0]),
    (Filter::Tent3, 0.0, &[0.125, 1.0, 1.0, 0.125]),
    (Filter::Tent3, 0.25, &[0.03125, 0.75, 1.1875, 0.28125]),
    (Filter::Tent5, 0.0, &[0.125, 1.0, 2.0, 2.0, 1.0, 0.125]),
    (Filter::Tent5, 0.25, &[0.03125, 0.75, 1.75, 2.1875, 1.25, 0.28125]),
    (Filter::Tent7, 0.0, &[0.125, 1.0, 2.0, 3.0, 3.0, 2.0, 1.0, 0.125]),
    (Filter::Tent7, 0.25, &[0.03125, 0.75, 1.75, 2.75, 3.1875, 2.25, 1.25, 0.28125]),
];

/// Along one axis, the weight of the texel whose centre is this far from the sample.
fn weight(filter: Filter, distance: f32) -> f32 {
    let half = match filter {
        Filter::Hard => return f32::from(distance.abs() < 0.5),
        Filter::Bilinear => return (1.0 - distance.abs()).max(0.0),
        Filter::Tent3 => 1.5,
        Filter::Tent5 => 2.5,
        _ => 3.5,
    };
    let slice = |at: u8| (half - (distance + (f32::from(at) - 15.5) / 32.0).abs()).max(0.0) / 32.0;
    (0..32).map(slice).sum::<f32>() / (half * half)
}

/// A frame's atlas under a sun straight overhead, and each caster's place in it.
struct Atlas {
    covered: Vec<bool>,
    tiles: Vec<(vk::Rect2D, Mat4)>,
}

impl Atlas {
    fn read(host: &mut Host, reader: &Kernel, world: &World, casters: &[CasterId]) -> Self {
        let uv =
            |at: u32| (vec3((at % ATLAS) as f32, (at / ATLAS) as f32, 0.0) + 0.5) / ATLAS as f32;
        let texels = Points::new(&host.gpu, &(0..ATLAS * ATLAS).map(uv).collect::<Vec<_>>());
        let set = host.record(&world.frame().inspect(true)).unwrap();
        // SAFETY: the buffer is recording, in the frame of the set.
        host.submit(|_, cmd| unsafe { reader.record(cmd, &texels, Some(set), Vec3::ZERO) });
        let matrices = host.clip_from_model(casters);
        host.next_frame();
        let tile = |at: usize| {
            let world_from_clip = world.boxes[at] * matrices[at].inverse();
            (host.report(casters[at]).tile.unwrap(), world_from_clip)
        };
        let covered = texels.firsts().iter().map(|&depth| depth < 1.0).collect();
        Self { covered, tiles: (0..casters.len()).map(tile).collect() }
    }

    /// The point of the floor under a place in a tile.
    fn under(&self, tile: usize, texel: Vec2) -> Vec3 {
        let clip = texel / ATLAS as f32 * 2.0 - 1.0;
        self.tiles[tile].1.transform_point3(clip.extend(0.0)).with_y(0.0)
    }

    /// A tile's texels that hold its caster, by their centres.
    fn silhouette(&self, tile: usize) -> Vec<Vec2> {
        let vk::Rect2D { offset, extent } = self.tiles[tile].0;
        let texel = |at| [offset.x as u32 + at % extent.width, offset.y as u32 + at / extent.width];
        let texels = (0..extent.width * extent.height).map(texel);
        let covered = texels.filter(|[x, y]| self.covered[(y * ATLAS + x) as usize]);
        covered.map(|[x, y]| vec2(x as f32, y as f32) + 0.5).collect()
    }
}

/// Nine slabs in the air, far apart in the world and side by side in the atlas. The first is square
/// to its texels.
fn slabs() -> World {
    let slab = |at: u8| {
        let centre = vec3(f32::from(at % 3) - 1.0, 0.25, f32::from(at / 3) - 1.0) * 4.0;
        let turn = glam::Quat::from_rotation_y(0.7 * f32::from(at / 2));
        Mat4::from_scale_rotation_translation(vec3(1.0, 0.1, 1.0), turn, centre)
    };
    let mut world = World::of(&(0..9).map(slab).collect::<Vec<_>>());
    world.sun = -Vec3::Y;
    world
}

fn check_the_table(host: &mut Host, world: &World, atlas: &Atlas, filter: Filter) {
    // Across the right edge of the square slab, halfway down it.
    let silhouette = atlas.silhouette(0);
    let low = silhouette.iter().copied().reduce(Vec2::min).unwrap();
    let high = silhouette.iter().copied().reduce(Vec2::max).unwrap();
    assert!((high - low).min_element() >= 8.0, "the slab must be wider than the filter");
    for (_, offset, areas) in AREAS.iter().filter(|row| row.0 == filter) {
        let past_edge = |texels_in: usize| (areas.len() / 2) as f32 - texels_in as f32 + offset;
        let sample = |texels_in| vec2(high.x + 0.5 + past_edge(texels_in), (low.y + high.y) / 2.0);
        let points: Vec<_> = (0..=areas.len()).map(|at| atlas.under(0, sample(at))).collect();
        let seen = host.look(&world.frame(), &points);
        for (step, area) in seen.windows(2).zip(*areas) {
            let share = area / areas.iter().sum::<f32>();
            assert!((step[0] - step[1] - share).abs() < TOLERANCE, "{filter:?} {offset}: {seen:?}");
        }
    }
}

/// Samples in and around every tile, where a fetch that left it would find a neighbour's caster.
fn check_the_sums(host: &mut Host, world: &World, atlas: &Atlas, filter: Filter) {
    let mut random = Random::new(5);
    let (mut points, mut sums) = (Vec::new(), Vec::new());
    for (tile, (rect, _)) in atlas.tiles.iter().enumerate() {
        let silhouette = atlas.silhouette(tile);
        for _ in 0..150 {
            // Off the texels' edges, where the hard filter may round either way.
            let mut along = |start: i32, length: u32| {
                random.0.i32(start - 4..start + length as i32 + 4) as f32
                    + random.between(0.02, 0.98)
            };
            let x = along(rect.offset.x, rect.extent.width);
            let sample = vec2(x, along(rect.offset.y, rect.extent.height));
            let near = silhouette.iter().map(|&at| at - sample).filter(|to| to.length() < 6.0);
            sums.push(near.map(|to| weight(filter, to.x) * weight(filter, to.y)).sum::<f32>());
            points.push(atlas.under(tile, sample));
        }
    }
    assert!(sums.iter().filter(|&&sum| sum > 0.5).count() > 100);
    for (seen, sum) in host.look(&world.frame(), &points).into_iter().zip(sums) {
        assert!((1.0 - seen - sum).abs() < TOLERANCE, "{filter:?}: {seen} lit, {sum} shadowed");
    }
}

#[test]
fn filters_match_the_table_of_areas_and_a_sum_over_their_own_tile_in_sampler_and_shader() {
    let (gpu, world) = (Gpu::for_tests(), slabs());
    let [in_sampler, in_shader] = [false, true].map(|filter_in_shader| {
        let mut config = Config::default();
        config.filter_in_shader = filter_in_shader;
        let mut host = Host::on(&gpu, config);
        host.configure(|settings| settings.atlas_size = ATLAS);
        let reader = Kernel::new(&gpu, &host.shadows, Kernel::ATLAS);
        let casters = host.add(&world.boxes);
        let mut in_maps = Vec::new();
        for filter in FILTERS {
            host.configure(|all| (all.technique, all.filter) = (Technique::PerObject, filter));
            let atlas = Atlas::read(&mut host, &reader, &world, &casters);
            check_the_table(&mut host, &world, &atlas, filter);
            check_the_sums(&mut host, &world, &atlas, filter);
            for technique in [Technique::Cascades, Technique::Lispsm] {
                host.configure(|settings| settings.technique = technique);
                in_maps.extend(host.look(&world.frame(), &ground()));
            }
        }
        in_maps
    });
    assert!(in_sampler.iter().filter(|seen| (0.1..0.9).contains(*seen)).count() > 500);
    // The hard filter may round to either texel at an edge.
    let apart = in_sampler.iter().zip(in_shader).filter(|(a, b)| (*a - b).abs() > 2.0 * TOLERANCE);
    assert!(apart.count() <= 5);
}

#[test]
fn a_lookup_visits_the_shadows_over_its_point_however_many_casters_there_are() {
    let mut host = Host::new();
    host.configure(|settings| (settings.atlas_size, settings.texels_per_pixel) = (2048, 8.0));
    let view = look_at_mat4(Vec3::Y * 50.0, Vec3::ZERO, Vec3::Z);
    let above = camera(view, vulkan::orthographic(-180.0, 180.0, -120.0, 120.0, 1.0, 60.0));
    let everyone = crowd(80, 2.5, &mut Random::new(6));
    let (near, far): (Vec<_>, Vec<_>) =
        everyone.iter().partition(|each| each.w_axis.abs().max_element() < 30.0);
    assert!(far.len() > 10 * near.len());
    // A few large casters must not make every cell large.
    host.add(&[block(80.0, 80.0, Vec3::splat(20.0)), block(-70.0, 90.0, Vec3::splat(8.0))]);
    host.add(&near);

    for degrees in [50f32, 5.0] {
        let (up, along) = degrees.to_radians().sin_cos();
        let sun = vec3(0.8 * along, -up, 0.6 * along);
        let mean_candidates = |host: &mut Host| {
            let found = host.debug(&Frame::new(above, Light::sun(sun)), &ground());
            assert_eq!((host.stats().culled, host.stats().dropped), (0, 0));
            found.iter().map(|found| found.y).sum::<f32>() / found.len() as f32
        };
        let few = mean_candidates(&mut host);
        let others = host.add(&far);
        let many = mean_candidates(&mut host);
        host.remove(&others);
        // A person's shadow on the floor, over the floor that each person has.
        let shadows_over_a_point = 0.62 * (1.75 * along / up + 0.6) / (2.5 * 2.5);
        println!("{degrees}°: {few} and {many} candidates for {shadows_over_a_point} shadows");
        assert!(many < 1.3 * few + 0.5, "{degrees}°: {few}, then {many}");
        // Each of the grid's three levels in use adds under one stranger from its hashed bucket.
        assert!(many < 3.0 + 4.0 * shadows_over_a_point, "{degrees}°: {many}");
    }
}
