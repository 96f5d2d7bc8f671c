//! Kept pages under every kind of change at once, with frames in flight.

use antumbra::{CasterDesc, CasterId, Filter, HostMatrices, MatrixLayout, Method};
use antumbra_stage::{Buffer, Commands, Location, Submission};
use ash::vk;
use glam::camera::rh::view::look_at_mat4;
use glam::{Mat4, Quat, Vec3, vec3};

use super::kept::automatic;
use super::support::{
    Host, Lighting, Points, Random, World, camera, matrix, perspective, plain_truth, queries,
};

const HOST_SLOTS: usize = 8;
/// The frames that have lights besides the sun.
const WITH_LIGHTS: std::ops::Range<u64> = 450..550;

struct Thing {
    caster: CasterId,
    place: Mat4,
    hidden: bool,
    /// In the host's buffer of transforms.
    slot: Option<usize>,
}

struct Level {
    random: Random,
    things: Vec<Thing>,
    sun: Vec3,
    /// The point of the ground that the camera looks at, and the way from there to the camera.
    target: Vec3,
    back: Vec3,
}

impl Level {
    /// Small or large, and floating, so that all of its shadow is on the ground.
    fn place(&mut self) -> Mat4 {
        let random = &mut self.random;
        let length =
            if random.one_in(3) { random.between(3.5, 6.0) } else { random.between(1.0, 2.5) };
        let turn = Quat::from_rotation_y(random.between(0.0, 3.0));
        let centre = random.point(9.0).with_y(random.between(1.0, 3.0));
        Mat4::from_scale_rotation_translation(vec3(length, 0.5, 1.2), turn, centre)
    }

    fn change_a_thing(&mut self, host: &mut Host) {
        let (place, chosen) = (self.place(), self.random.0.usize(..self.things.len().max(1)));
        match self.random.0.usize(..6) {
            _ if self.things.len() < 8 => self.add(host, place),
            0 if self.things.len() < 20 => self.add(host, place),
            1 => host.remove(&[self.things.swap_remove(chosen).caster]),
            2 => {
                let thing = &mut self.things[chosen];
                thing.hidden ^= true;
                let shown = self.random.pick(&[Method::FromView, Method::Pages]);
                let method = if thing.hidden { Method::Off } else { shown };
                host.shadows.set_method(thing.caster, method).unwrap();
            }
            _ => {
                let thing = &mut self.things[chosen];
                thing.place = place;
                if thing.slot.is_none() {
                    host.shadows.set_transform(thing.caster, &matrix(place)).unwrap();
                }
            }
        }
    }

    fn add(&mut self, host: &mut Host, place: Mat4) {
        let is_free = |slot: &usize| self.things.iter().all(|thing| thing.slot != Some(*slot));
        let slot = Some(self.random.0.usize(..2 * HOST_SLOTS))
            .filter(|slot| *slot < HOST_SLOTS && is_free(slot));
        let desc = slot.map_or(host.desc(place), |slot| {
            CasterDesc::new(host.cube).host_transform(slot as u32)
        });
        let caster = host.shadows.add_caster(&desc).unwrap();
        self.things.push(Thing { caster, place, hidden: false, slot });
    }

    fn change(&mut self, host: &mut Host) {
        while self.things.len() < 8 || self.random.one_in(3) {
            self.change_a_thing(host);
        }
        let random = &mut self.random;
        self.target = (self.target + random.point(0.2).with_y(0.0)).clamp_length_max(5.0);
        self.back = Quat::from_rotation_y(0.02) * self.back;
        if random.one_in(25) {
            self.target = random.point(4.0).with_y(0.0);
            self.back = Quat::from_rotation_y(random.between(0.0, 6.0))
                * vec3(0.0, 1.0, 1.0)
                * random.between(7.0, 11.0);
        }
        if random.one_in(40) {
            self.sun = random.point(0.7).with_y(-1.0);
        }
        if random.one_in(60) {
            host.configure(|settings| settings.pool_size = random.0.u32(600..1600));
        }
        if random.one_in(90) {
            host.configure(|settings| {
                settings.filter = random.pick(&[Filter::Bilinear, Filter::Tent3])
            });
        }
    }

    fn world(&self) -> World {
        let shown = self.things.iter().filter(|thing| !thing.hidden);
        let mut world = World::of(&shown.map(|thing| thing.place).collect::<Vec<_>>());
        world.sun = self.sun;
        world
    }

    /// Points of the ground that are in view.
    fn points(&self) -> Vec<Vec3> {
        let along = |step: u32| (step as f32 - 15.5) / 4.0;
        (0..32 * 32).map(|at| self.target + vec3(along(at % 32), 0.0, along(at / 32))).collect()
    }
}

/// Points that a frame reads, and what it must find there.
struct Probed {
    points: Points,
    truth: Vec<Option<bool>>,
}

/// Every light at each point, and then one that has been removed.
fn under_lights(host: &Host, lighting: &Lighting, world: &World, points: &[Vec3]) -> Probed {
    let mut asked = queries(&lighting.lights, points);
    asked.extend(points.iter().map(|&point| (lighting.stale, point)));
    let truths = lighting.lights.iter().flat_map(|lit| lit.1.plain_truth(world, points));
    let truth = truths.chain(points.iter().map(|_| Some(true))).collect();
    Probed { points: Points::of_queries(&host.gpu, &asked), truth }
}

#[test]
fn no_shadow_is_stale_or_late_in_six_hundred_frames_of_changes() {
    let mut host = automatic();
    host.configure(|settings| settings.pool_size = 1024);
    let (sun, back) = (vec3(0.4, -1.0, 0.2), vec3(0.0, 9.0, 9.0));
    let mut level =
        Level { random: Random::new(13), things: Vec::new(), sun, target: Vec3::ZERO, back };
    let mut in_flight = [(); 3].map(|()| {
        let (size, usage) = (64 * HOST_SLOTS as u64, vk::BufferUsageFlags::STORAGE_BUFFER);
        let transforms =
            Buffer::new(&host.gpu, "transforms", size, usage, Location::CpuToGpu).unwrap();
        (Commands::new(&host.gpu, "in flight").unwrap(), transforms, Vec::<Probed>::new())
    });
    let (mut checked, mut pages, mut drawn) = ([[0; 2]; 2], 0, 0);
    let mut lighting = Lighting::new(14);
    for number in 1..=600_u64 {
        let (commands, transforms, probed) = &mut in_flight[number as usize % 3];
        let cmd = commands.begin().unwrap();
        for (source, Probed { points, truth }) in probed.drain(..).enumerate() {
            let (frame, name) = (number - 3, ["the sun", "a light"][source]);
            for (seen, lit) in points.firsts().into_iter().zip(truth) {
                assert!(
                    lit != Some(seen < 0.5),
                    "frame {frame} has {seen} for {lit:?} from {name}"
                );
                lit.inspect(|&lit| checked[source][usize::from(lit)] += 1);
            }
        }
        // SAFETY: `begin` has waited for the frame before the last two.
        unsafe { host.shadows.begin_frame(number, number.checked_sub(3)) }.unwrap();
        if let Some(stats) = host.shadows.stats(host.view).unwrap().filter(|it| it.lights == 0) {
            (pages, drawn) = (pages + stats.pages, drawn + stats.pages_drawn);
        }

        level.change(&mut host);
        if WITH_LIGHTS.contains(&number) {
            lighting.change(&mut host.shadows);
        } else {
            lighting.put_out(&mut host.shadows);
        }
        let placed = |slot| level.things.iter().find(|thing| thing.slot == Some(slot));
        let all: [_; HOST_SLOTS] =
            std::array::from_fn(|slot| placed(slot).map_or(Mat4::ZERO, |it| it.place));
        transforms.write(&all);
        let named =
            HostMatrices::new(transforms.handle(), 0, HOST_SLOTS as u32, MatrixLayout::Columns4x4);
        let (world, view) =
            (level.world(), look_at_mat4(level.target + level.back, level.target, Vec3::Y));
        let (frame, points) = (world.seen_by(camera(view, perspective())), level.points());
        let truth = plain_truth(&points, |point| Some(world.is_lit(point)));
        let mut probes = vec![Probed { points: Points::new(&host.gpu, &points), truth }];
        if WITH_LIGHTS.contains(&number) {
            probes.push(under_lights(&host, &lighting, &world, &points));
        }
        // SAFETY: the buffer is recording, the library is told if it is not submitted, and the points
        // and the transforms stay until it is done.
        unsafe {
            host.shadows.set_host_transforms(Some(named)).unwrap();
            let set = host.shadows.record(cmd, host.view, &frame).unwrap();
            if level.random.one_in(12) {
                host.shadows.discard_frame();
            } else {
                for (kernel, probe) in [&host.probe, host.light_probe()].iter().zip(&probes) {
                    kernel.record(cmd, &probe.points, Some(set), Vec3::Y);
                }
                commands.submit(Submission::default()).unwrap();
                *probed = probes;
            }
        }
    }
    host.gpu.wait_idle().unwrap();
    assert!(checked[0].iter().all(|&count| count > 20_000), "{checked:?}");
    assert!(checked[1].iter().all(|&count| count > 5_000), "{checked:?}");
    assert!(drawn * 3 < pages, "{drawn} of {pages} pages were drawn, so little was kept");
}
