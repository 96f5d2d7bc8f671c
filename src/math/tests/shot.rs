//! A camera, a sun and a scene, described by their geometry.

use std::f64::consts::PI;

use glam::{DMat2, DMat4, DQuat, DVec2, DVec3, DVec4, EulerRot, Mat4, Vec4Swizzles, dvec2, dvec3};
use proptest::prelude::*;

use crate::math::{MapLayer, SceneMaps, fit_scene_maps};
use crate::{Aabb, Camera, Config, DepthDirection, Light, Settings, Technique};

pub const TECHNIQUES: [Technique; 4] =
    [Technique::Uniform, Technique::Lispsm, Technique::Psm, Technique::Cascades];
pub const SIZE: [u32; 2] = [1280, 720];

/// Lengths are in metres.
#[derive(Debug, Clone, Copy)]
pub struct Shot {
    pub eye: DVec3,
    /// Yaw, pitch and roll in radians, from looking down −Z.
    pub turn: DVec3,
    pub perspective: bool,
    /// Half the screen's height at a depth of one metre.
    pub half_height: f64,
    /// How far the screen's centre is from the view's axis, in half screens.
    pub shift: DVec2,
    pub near: f64,
    pub far: f64,
    /// How much the near plane's depth falls for each metre to the right and up.
    pub oblique: DVec2,
    pub left_handed: bool,
    pub flip_y: bool,
    pub reversed: bool,
    /// Whether the host draws relative to the eye.
    pub host_origin: bool,
    pub units_per_metre: f64,
    /// The direction of the light's travel.
    pub sun: DVec3,
    pub bounds: Option<[DVec3; 2]>,
    pub settings: Settings,
}

impl Shot {
    /// A 50° lens at a height and a pitch in degrees, near the edge of a square of people.
    pub fn over_ground(half_side: f64, height: f64, pitch: f64) -> Self {
        Self {
            eye: dvec3(0.0, height, 0.7 * half_side),
            turn: dvec3(0.0, pitch.to_radians(), 0.0),
            perspective: true,
            half_height: 25_f64.to_radians().tan(),
            shift: DVec2::ZERO,
            near: 0.1,
            far: 1000.0,
            oblique: DVec2::ZERO,
            left_handed: false,
            flip_y: false,
            reversed: false,
            host_origin: false,
            units_per_metre: 1.0,
            sun: dvec3(0.5, -0.7, -0.5),
            bounds: Some([dvec3(-half_side, 0.0, -half_side), dvec3(half_side, 1.8, half_side)]),
            settings: Settings::default(),
        }
    }

    pub fn with(mut self, technique: Technique) -> Self {
        self.settings.technique = technique;
        self
    }

    pub fn rotation(&self) -> DQuat {
        DQuat::from_euler(EulerRot::YXZ, self.turn.x, self.turn.y, self.turn.z)
    }

    /// Puts the sun `angle` radians from the view, to the side that is `around` from the right.
    pub fn sun_at(mut self, angle: f64, around: f64) -> Self {
        self.sun = self.rotation() * (DVec2::from_angle(around) * angle.sin()).extend(-angle.cos());
        self
    }

    pub fn half_screen(&self) -> DVec2 {
        dvec2(f64::from(SIZE[0]) / f64::from(SIZE[1]), 1.0) * self.half_height
    }

    /// The point at a depth under a place on the screen, which runs from −1 to 1.
    pub fn point(&self, screen: DVec2, depth: f64) -> DVec3 {
        let across = (screen + self.shift) * self.half_screen();
        let across = if self.perspective { across * depth } else { across };
        self.eye + self.rotation() * across.extend(-depth)
    }

    /// The place on the screen and the depth of a point.
    pub fn locate(&self, point: DVec3) -> (DVec2, f64) {
        let view = self.rotation().inverse() * (point - self.eye);
        let across = if self.perspective { view.truncate() / -view.z } else { view.truncate() };
        (across / self.half_screen() - self.shift, -view.z)
    }

    /// The depth at which the ray under a place on the screen meets a level plane.
    pub fn depth_at_height(&self, screen: DVec2, height: f64) -> f64 {
        let [start, next] = [0.0, 1.0].map(|depth| self.point(screen, depth).y);
        (height - start) / (next - start)
    }

    pub fn camera(&self) -> Camera {
        let units = self.units_per_metre;
        let [near, far] = [self.near * units, self.far * units];
        let depth = DVec4::NEG_Z;
        let past_near = DVec4::new(self.oblique.x, self.oblique.y, -1.0, -near);
        let (w, z, half) = if self.perspective {
            (depth, past_near / (1.0 - near / far), self.half_screen())
        } else {
            (DVec4::W, past_near / (far - near), self.half_screen() * units)
        };
        let x = DVec4::X / half.x - w * self.shift.x;
        let y = DVec4::Y / half.y - w * self.shift.y;
        let y = if self.flip_y { -y } else { y };
        let (z, direction) = match self.reversed {
            true => (w - z, DepthDirection::Reversed),
            false => (z, DepthDirection::Forward),
        };
        let hand = DMat4::from_scale(dvec3(1.0, 1.0, if self.left_handed { -1.0 } else { 1.0 }));
        let origin = if self.host_origin { self.eye * units } else { DVec3::ZERO };
        let pose = DMat4::from_rotation_translation(self.rotation(), self.eye * units - origin);
        let [view, projection] =
            [hand * pose.inverse(), DMat4::from_cols(x, y, z, w).transpose() * hand]
                .map(|matrix| matrix.as_mat4().to_cols_array_2d());
        Camera::new(view, projection, SIZE, direction).origin(origin)
    }

    pub fn maps(&self) -> SceneMaps {
        let units = self.units_per_metre;
        let bounds = self.bounds.map(|corners| corners.map(|corner| (corner * units).as_vec3()));
        let bounds = bounds.map(|[min, max]| Aabb::new(min, max));
        let config = Config { units_per_metre: units as f32, ..Config::default() };
        let sun = Light::sun(self.sun.as_vec3());
        fit_scene_maps(
            &crate::Frame { bounds, ..crate::Frame::new(self.camera(), sun) },
            &self.settings,
            &config,
        )
        .unwrap()
    }

    pub fn relative(&self, maps: &SceneMaps, point: DVec3) -> DVec3 {
        point * self.units_per_metre - DVec3::from(maps.origin.map(f64::from))
    }

    /// Where a point falls in a layer, in texels from its corner.
    pub fn texel_of(&self, maps: &SceneMaps, layer: &MapLayer, point: DVec3) -> DVec2 {
        let clip = matrix(layer).as_dmat4() * self.relative(maps, point).extend(1.0);
        (clip.xy() / clip.w + 1.0) * f64::from(self.settings.map_size) / 2.0
    }

    /// The diagonal in metres, across the light, of a layer's texel at a point.
    pub fn texel_size(&self, maps: &SceneMaps, layer: &MapLayer, point: DVec3) -> f64 {
        const STEP: f64 = 1e-3;
        let (a, b) = self.sun.normalize().any_orthonormal_pair();
        let [here, a, b] =
            [DVec3::ZERO, a, b].map(|side| self.texel_of(maps, layer, point + side * STEP));
        let sides = DMat2::from_cols(a - here, b - here).inverse() * STEP;
        sides.x_axis.length().hypot(sides.y_axis.length())
    }

    /// The mean texel size over the pixels that show the floor, which is the bounds' or else at
    /// zero. A shadow's error is proportional to it.
    pub fn floor_texel(&self) -> f64 {
        let (maps, [min, max]) =
            (self.maps(), self.bounds.unwrap_or([dvec3(-1e9, 0.0, -1e9), DVec3::MAX]));
        let sizes = Vec::from_iter(grid(24).filter_map(|screen| {
            let depth = self.depth_at_height(screen, min.y);
            let point = self.point(screen, depth).with_y(min.y);
            let layer = maps.layers.iter().find(|layer| depth <= layer.depths[1].into())?;
            (depth > self.near && point.clamp(min, max) == point)
                .then(|| self.texel_size(&maps, layer, point))
        }));
        assert!(sizes.len() > 20, "the floor is out of view");
        sizes.iter().sum::<f64>() / sizes.len() as f64
    }
}

pub fn matrix(layer: &MapLayer) -> Mat4 {
    Mat4::from_cols_array_2d(&layer.clip_from_relative)
}

/// Places on the screen, its edges included.
pub fn grid(steps: u32) -> impl Iterator<Item = DVec2> {
    let along = move || (0..=steps).map(move |i| f64::from(i) / f64::from(steps) * 2.0 - 1.0);
    along().flat_map(move |x| along().map(move |y| dvec2(x, y)))
}

pub fn vector(reach: f64) -> impl Strategy<Value = DVec3> {
    prop::array::uniform3(-reach..reach).prop_map(DVec3::from)
}

fn one_of<T: Clone + std::fmt::Debug + 'static>(values: &[T]) -> impl Strategy<Value = T> + use<T> {
    prop::sample::select(values.to_vec())
}

prop_compose! {
    /// Any camera over a scene near the origin.
    pub fn any_camera()(
        eye in vector(30.0),
        turn in prop_oneof![3 => vector(PI), 1 => one_of(&[DVec3::ZERO, DVec3::Y * -PI / 2.0])],
        perspective in prop::bool::weighted(0.75),
        degrees in one_of(&[3.0_f64, 50.0, 90.0, 130.0]),
        shift in one_of(&[DVec2::ZERO, dvec2(4e-4, -7e-4), dvec2(0.3, -0.2), dvec2(-2.0, 1.0)]),
        near in one_of(&[0.01, 0.1, 2.0]),
        far in one_of(&[40.0, 1000.0, 1e6, f64::INFINITY]),
        [left_handed, flip_y, reversed, host_origin] in any::<[bool; 4]>(),
        units_per_metre in one_of(&[1.0, 100.0, 1e-3]),
    ) -> Shot {
        let (half_height, near, far) = match perspective {
            true => ((degrees / 2.0).to_radians().tan(), near, far),
            false => (degrees / 4.0, if near > 1.0 { -30.0 } else { near }, far.min(1e6)),
        };
        Shot {
            eye, turn, perspective, half_height, shift, near, far,
            left_handed, flip_y, reversed, host_origin, units_per_metre,
            ..Shot::over_ground(50.0, 2.0, 0.0)
        }
    }
}

prop_compose! {
    /// Any camera, sun, bounds and settings.
    pub fn any_shot()(
        mut shot in any_camera(),
        angle in prop_oneof![3 => 0.0..PI, 1 => one_of(&[0.0, 1e-4, PI / 2.0, PI])],
        around in -PI..PI,
        overhead in prop::bool::weighted(0.1),
        half in prop::option::weighted(0.8, one_of(&[
            dvec3(60.0, 0.0, 60.0), dvec3(60.0, 1.0, 40.0), DVec3::splat(40.0), DVec3::splat(2.0),
            dvec3(5e5, 100.0, 5e5), dvec3(60.0, 0.0, 0.0), DVec3::ZERO,
        ])),
        ahead in one_of(&[5.0, 25.0, 600.0]),
        technique in one_of(&TECHNIQUES),
        (cascades, warp_cascades) in (1..=4_u32, any::<bool>()),
        distance in one_of(&[None, None, Some(30.0), Some(1e6)]),
        map_size in one_of(&[16, 333, 2048, 2048, 16_384]),
        near_hint in one_of(&[1e-3, 1.0, 1.0, 500.0]),
    ) -> Shot {
        let centre = shot.point(DVec2::ZERO, ahead);
        shot.bounds = half.map(|half| [centre - half, centre + half]);
        shot.settings = Settings {
            technique, cascades, warp_cascades, distance, map_size, near_hint, ..shot.settings
        };
        if overhead { Shot { sun: DVec3::NEG_Y, ..shot } } else { shot.sun_at(angle, around) }
    }
}
