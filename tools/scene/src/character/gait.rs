//! How a character walks on the spot.

use glam::{DMat4, DVec3, Vec3};

use crate::error::Parsed;
use crate::rig::{Binding, Joint, Rig};
use crate::{Aabb, Mesh, Part, Pose, figure};

const HEIGHT_METRES: f64 = 1.75;

#[derive(Debug)]
pub(crate) enum Gait {
    Figure,
    File(Box<Walk>),
}

/// A file's clip, looped and brought to the origin.
#[derive(Debug)]
pub(crate) struct Walk {
    rig: Rig,
    binding: Binding,
    /// Where the character stands as the clip starts.
    start: DVec3,
    /// How far the clip carries it.
    travel: DVec3,
    scale: f64,
}

impl Gait {
    /// The pose at a time, for a walker that is `head_start` of a cycle ahead.
    pub fn pose(&self, seconds: f64, head_start: f64, pose: &mut Pose) {
        let phase = |cycle_seconds: f64| {
            let cycles = Some(seconds / cycle_seconds).filter(|cycles| cycles.is_finite());
            (cycles.unwrap_or(0.0) + head_start).rem_euclid(1.0)
        };
        match self {
            Self::Figure => figure::pose(phase(figure::CYCLE_SECONDS) as f32, pose),
            Self::File(walk) => {
                let [first, last] = walk.rig.clip.span();
                walk.pose(phase(last - first), pose);
            }
        }
    }
}

impl Walk {
    pub fn new(rig: Rig, binding: Binding, meshes: &[Mesh], parts: &[Part]) -> Parsed<Self> {
        // It is measured with nothing hidden, since a hidden part is no longer where it belongs.
        let joints = binding.joints.iter().map(|&joint| Joint { switch: None, ..joint }).collect();
        let shown = Binding { joints, ..binding.clone() };
        let mut walk =
            Self { rig, binding: shown, start: DVec3::ZERO, travel: DVec3::ZERO, scale: 1.0 };
        walk.fit(meshes, parts)?;
        Ok(Self { binding, ..walk })
    }

    fn pose(&self, phase: f64, pose: &mut Pose) {
        let [first, last] = self.rig.clip.span();
        let model_from_file = DMat4::from_scale(DVec3::splat(self.scale))
            * DMat4::from_translation(-self.start - self.travel * phase);
        self.binding.pose(
            &self.rig.frame(Some(first + (last - first) * phase)),
            &model_from_file,
            pose,
        );
    }

    /// Measures the character through its cycle, to find where it stands and how tall it is.
    fn fit(&mut self, meshes: &[Mesh], parts: &[Part]) -> Parsed<()> {
        const SAMPLES: usize = 16;
        // A sword may hang below the feet, so only the skinned body stands, if there is one.
        let has_skin = parts.iter().any(|part| meshes[part.mesh].skin.is_some());
        let samples: [_; SAMPLES + 1] = std::array::from_fn(|sample| {
            let (mut pose, mut body, mut whole) = (Pose::default(), Aabb::EMPTY, Aabb::EMPTY);
            self.pose(sample as f64 / SAMPLES as f64, &mut pose);
            for part in parts {
                let bounds = Aabb::around(meshes[part.mesh].posed_positions(part, Some(&pose)));
                whole = whole.union(bounds);
                if meshes[part.mesh].skin.is_some() == has_skin {
                    body = body.union(bounds);
                }
            }
            (body.center().with_y(0.0), body.min.y, whole.max.y)
        });
        let centers = samples.map(|(center, ..)| center);
        let travel = centers[SAMPLES] - centers[0];
        let middle = centers.iter().sum::<Vec3>() / centers.len() as f32;
        let mut soles = samples.map(|(_, sole, _)| sole);
        soles.sort_by(f32::total_cmp);
        // Not the very lowest: one toe that dips would leave the rest of the walk in the air.
        let ground = soles[SAMPLES / 4];
        let height =
            samples.iter().map(|(.., top)| top - ground).sum::<f32>() / samples.len() as f32;
        if !(height.is_normal() && height > 1e-9 && middle.is_finite()) {
            return Err("it has no height, so it cannot be scaled to a person's".into());
        }
        self.start = (middle - travel * 0.5).with_y(ground).as_dvec3();
        (self.travel, self.scale) = (travel.as_dvec3(), HEIGHT_METRES / f64::from(height));
        Ok(())
    }
}
