//! Keyframes, and the values between them.

use std::sync::Arc;

use glam::{DQuat, DVec3};

use super::Trs;

/// One animation.
#[derive(Clone, Debug, Default)]
pub(crate) struct Clip {
    /// Sorted by node.
    pub channels: Vec<Channel>,
}

#[derive(Clone, Debug)]
pub(crate) struct Channel {
    pub node: usize,
    pub property: Property,
    pub keys: Arc<Keys>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Property {
    Translation,
    Rotation,
    Scale,
    Weights,
    /// One of the weights.
    Weight(usize),
    Visible,
}

impl Property {
    pub fn is_transform(self) -> bool {
        matches!(self, Self::Translation | Self::Rotation | Self::Scale)
    }
}

#[derive(Debug)]
pub(crate) struct Keys {
    /// At least one, never decreasing.
    pub seconds: Vec<f32>,
    /// A value for each key. A cubic spline has the incoming tangent, the value and the outgoing tangent.
    pub values: Vec<f32>,
    pub interpolation: Interpolation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interpolation {
    Step,
    Linear,
    CubicSpline,
}

impl Clip {
    /// The times of its first and last keys.
    pub fn span(&self) -> [f64; 2] {
        let ends = self.channels.iter().map(|channel| {
            let seconds = &channel.keys.seconds;
            [seconds[0], seconds[seconds.len() - 1]].map(f64::from)
        });
        ends.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default()
    }
}

impl Channel {
    pub(super) fn apply(
        &self,
        seconds: f64,
        trs: &mut Trs,
        weights: &mut [f32],
        visible: &mut bool,
    ) {
        let at = self.keys.locate(seconds);
        let vector = || DVec3::from_array(std::array::from_fn(|lane| at.blend(3, lane)));
        match self.property {
            Property::Translation => trs.translation = vector(),
            Property::Scale => trs.scale = vector(),
            Property::Rotation => trs.rotation = at.rotation(),
            Property::Visible => *visible = Between { fraction: 0.0, ..at }.blend(1, 0) != 0.0,
            Property::Weight(index) => weights[index] = at.blend(1, 0) as f32,
            Property::Weights => {
                let width = weights.len();
                for (lane, weight) in weights.iter_mut().enumerate() {
                    *weight = at.blend(width, lane) as f32;
                }
            }
        }
    }
}

/// A moment between two keys.
struct Between<'a> {
    keys: &'a Keys,
    pair: [usize; 2],
    fraction: f64,
    gap_seconds: f64,
}

impl Keys {
    /// Before the first key and after the last, the nearest one holds.
    fn locate(&self, seconds: f64) -> Between<'_> {
        // Compared as the file stores them, so that a step at 0.1 s has happened when 0.1 s is asked for.
        let next = self.seconds.partition_point(|&key| key <= seconds as f32);
        let pair = [next.saturating_sub(1), next.min(self.seconds.len() - 1)];
        let [from, to] = pair.map(|key| f64::from(self.seconds[key]));
        let fraction = if to > from { ((seconds - from) / (to - from)).max(0.0) } else { 0.0 };
        Between { keys: self, pair, fraction, gap_seconds: to - from }
    }
}

impl Between<'_> {
    fn value(&self, entry: usize, width: usize, lane: usize) -> f64 {
        f64::from(self.keys.values[entry * width + lane])
    }

    fn blend(&self, width: usize, lane: usize) -> f64 {
        let ([from, to], t) = (self.pair, self.fraction);
        let value = |entry| self.value(entry, width, lane);
        match self.keys.interpolation {
            Interpolation::Step => value(from),
            Interpolation::Linear => value(from) + (value(to) - value(from)) * t,
            Interpolation::CubicSpline => {
                let (start, end) = (value(3 * from + 1), value(3 * to + 1));
                let (leaving, arriving) = (value(3 * from + 2), value(3 * to));
                let bend = t * (1.0 - t) * (leaving * (1.0 - t) - arriving * t);
                start + (end - start) * t * t * (3.0 - 2.0 * t) + bend * self.gap_seconds
            }
        }
    }

    fn rotation(&self) -> DQuat {
        if self.keys.interpolation == Interpolation::Linear {
            let key = |key| Trs::unit(std::array::from_fn(|lane| self.value(key, 4, lane)));
            key(self.pair[0]).slerp(key(self.pair[1]), self.fraction)
        } else {
            Trs::unit(std::array::from_fn(|lane| self.blend(4, lane)))
        }
    }
}
