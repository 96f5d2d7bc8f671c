//! What the host asks of its lights.

use antumbra::{CasterId, CasterReport, Frame, LightId, LightReport};
use glam::{Mat4, Vec3};

use super::{Host, Kernel, Lamp, Points, World, error_of, ground};

/// A lamp that the library has.
pub type Lit = (LightId, Lamp);
/// A shader id, and a level point at which to read that light.
pub type Query = (u32, Vec3);

/// Each of the points under each of the lights in turn.
pub fn queries(lights: &[Lit], points: &[Vec3]) -> Vec<Query> {
    lights.iter().flat_map(|lit| points.iter().map(|&point| (lit.0.shader_id(), point))).collect()
}

impl Host {
    pub fn add_lamp(&mut self, lamp: Lamp) -> Lit {
        (self.shadows.add_light(&lamp.desc()).unwrap(), lamp)
    }

    pub fn set_lamp(&mut self, lit: &mut Lit, lamp: Lamp) {
        self.shadows.set_light(lit.0, &lamp.desc()).unwrap();
        lit.1 = lamp;
    }

    /// The kernel that answers [`Points::of_queries`].
    pub fn light_probe(&self) -> &Kernel {
        self.light_probe.get_or_init(|| Kernel::new(&self.gpu, &self.shadows, Kernel::LIGHTS))
    }

    /// Runs a frame, and returns the visibility for each query.
    pub fn ask(&mut self, frame: &Frame, queries: &[Query]) -> Vec<f32> {
        let points = Points::of_queries(&self.gpu, queries);
        // SAFETY: the buffer is recording, and is done before the points go.
        self.submit(|host, cmd| unsafe {
            let set = host.shadows.record(cmd, host.view, &frame.clone().inspect(true)).unwrap();
            host.light_probe().record(cmd, &points, Some(set), host.config.up.into());
        });
        self.next_frame();
        points.firsts()
    }

    /// Runs a frame, and asserts that the ground has the shadows of these boxes from each light.
    #[track_caller]
    pub fn assert_shadows_under(&mut self, frame: &Frame, lights: &[Lit], boxes: &[Mat4]) {
        let (world, points) = (World::of(boxes), ground());
        let seen = self.ask(frame, &queries(lights, &points));
        for ((_, lamp), seen) in lights.iter().zip(seen.chunks(points.len())) {
            let truth = lamp.truth(&world, &points);
            assert!(error_of(&truth, &vec![0.0; seen.len()]) > 0.5, "black would pass");
            let error = error_of(&truth, seen);
            assert!(error < 0.05, "the error is {error} in frame {} for {lamp:?}", self.frame - 1);
        }
    }

    pub fn light_report(&self, light: LightId) -> LightReport {
        self.shadows.light_report(self.view, light).unwrap().unwrap()
    }

    pub fn report_under(&self, caster: CasterId, light: LightId) -> CasterReport {
        self.shadows.report_under(self.view, caster, light).unwrap().unwrap()
    }
}
