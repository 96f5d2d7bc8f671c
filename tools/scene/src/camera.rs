//! Cameras, their matrices and their rays.

use glam::camera::rh::proj::vulkan;
use glam::{DMat4, DVec3, Mat3, Mat4, Quat, Vec2, Vec3};

use crate::Aabb;

/// A point of view. It looks down its own -Z, with +Y up and +X to the right.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// In the world.
    pub position: DVec3,
    /// Turns view-space directions into world-space ones.
    pub rotation: Quat,
    /// Its projection. The picture's shape sets the width.
    pub lens: Lens,
}

/// A projection, without its aspect ratio.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lens {
    /// Rays meet at the camera.
    Perspective {
        /// The vertical field of view, in radians.
        fov_y: f32,
        /// The distance to the near plane.
        near: f32,
        /// The distance to the far plane, if there is one.
        far: Option<f32>,
    },
    /// Rays are parallel.
    Orthographic {
        /// Half of the height that is seen.
        half_height: f32,
        /// The distance to the near plane.
        near: f32,
        /// The distance to the far plane.
        far: f32,
    },
}

/// The line of sight through a point of the picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ray {
    /// Where it starts, along the world's axes but relative to the camera's position.
    pub offset: Vec3,
    /// At unit length.
    pub direction: Vec3,
    /// How far along it the near plane is.
    pub near: f32,
    /// How far along it the far plane is. May be infinite.
    pub far: f32,
}

impl Camera {
    /// A perspective camera with +Y up that sees from 10 cm to 1 km, or to ten times the target's distance if that is
    /// more. `fov_y` is in radians. Looking straight down, the top of the picture is towards -Z.
    pub fn look_at(eye: impl Into<DVec3>, target: impl Into<DVec3>, fov_y: f32) -> Self {
        let (eye, target) = (eye.into(), target.into());
        let back = (eye - target).normalize_or(DVec3::Z).as_vec3();
        let right = Vec3::Y.cross(back).normalize_or(Vec3::X);
        let far = (eye.distance(target) as f32 * 10.0).max(1000.0);
        Self {
            position: eye,
            rotation: Quat::from_mat3(&Mat3::from_cols(right, back.cross(right), back)).normalize(),
            lens: Lens::Perspective { fov_y, near: 0.1, far: Some(far) },
        }
    }

    /// A camera that sees all of a box from the front, the right and above. `aspect` is width over height.
    pub fn framing(bounds: Aabb, aspect: f32) -> Self {
        let fov_y = 50f32.to_radians();
        let back = Vec3::new(0.45, 0.55, 1.0).normalize();
        let rotation = Self::look_at(back, Vec3::ZERO, fov_y).rotation;
        let slope = Vec2::new(aspect, 1.0) * (fov_y * 0.5).tan();
        let radius =
            Some(bounds.size().length() * 0.5).filter(|radius| radius.is_normal()).unwrap_or(1.0);
        let needed = bounds.corners().map(|corner| {
            let in_view = rotation.inverse() * (corner - bounds.center());
            in_view.z + (in_view.truncate().abs() / slope).max_element()
        });
        let distance = needed.into_iter().fold(radius, f32::max) * 1.05;
        Self {
            position: bounds.center().as_dvec3() + (back * distance).as_dvec3(),
            rotation,
            lens: Lens::Perspective {
                fov_y,
                near: radius * 0.02,
                far: Some(distance + radius * 4.0),
            },
        }
    }

    /// The direction in which it looks.
    pub fn forward(&self) -> Vec3 {
        self.rotation * Vec3::NEG_Z
    }

    /// The view matrix.
    pub fn view_from_world(&self) -> Mat4 {
        self.view_from_world_at(DVec3::ZERO)
    }

    /// The view matrix for positions that are given relative to `origin`. Near the camera, that keeps it precise.
    pub fn view_from_world_at(&self, origin: DVec3) -> Mat4 {
        let rotation = DMat4::from_quat(self.rotation.as_dquat().normalize().inverse());
        (rotation * DMat4::from_translation(origin - self.position)).as_mat4()
    }

    /// The Vulkan projection for a picture of `aspect`, width over height: Y down, depth 0 near and 1 far.
    pub fn clip_from_view(&self, aspect: f32) -> Mat4 {
        match self.lens {
            Lens::Perspective { fov_y, near, far: Some(far) } => {
                vulkan::perspective(fov_y, aspect, near, far)
            }
            Lens::Perspective { fov_y, near, far: None } => {
                vulkan::perspective_infinite(fov_y, aspect, near)
            }
            Lens::Orthographic { half_height, near, far } => {
                orthographic(half_height, aspect, near, far)
            }
        }
    }

    /// As [`clip_from_view`](Self::clip_from_view), with depth 1 near and 0 far.
    pub fn reversed_clip_from_view(&self, aspect: f32) -> Mat4 {
        match self.lens {
            Lens::Perspective { fov_y, near, far } => {
                let mut projection = vulkan::perspective_infinite_reverse(fov_y, aspect, near);
                if let Some(far) = far {
                    projection.z_axis.z = near / (far - near);
                    projection.w_axis.z = far * projection.z_axis.z;
                }
                projection
            }
            Lens::Orthographic { half_height, near, far } => {
                orthographic(half_height, aspect, far, near)
            }
        }
    }

    /// The ray through the centre of a pixel, counted from the top left of a picture of `size`.
    pub fn ray(&self, pixel: [u32; 2], size: [u32; 2]) -> Ray {
        let [x, y] = pixel.map(|at| at as f32 + 0.5);
        let [width, height] = size.map(|side| side as f32);
        let in_half_heights = Vec2::new(2.0 * x - width, height - 2.0 * y) / height;
        match self.lens {
            Lens::Perspective { fov_y, near, far } => {
                let through = (in_half_heights * (fov_y * 0.5).tan()).extend(-1.0);
                let stretch = through.length();
                Ray {
                    offset: Vec3::ZERO,
                    direction: self.rotation * (through / stretch),
                    near: near * stretch,
                    far: far.map_or(f32::INFINITY, |far| far * stretch),
                }
            }
            Lens::Orthographic { half_height, near, far } => {
                let offset = self.rotation * (in_half_heights * half_height).extend(0.0);
                Ray { offset, direction: self.forward(), near, far }
            }
        }
    }
}

fn orthographic(half_height: f32, aspect: f32, at_zero: f32, at_one: f32) -> Mat4 {
    let half_width = half_height * aspect;
    vulkan::orthographic(-half_width, half_width, -half_height, half_height, at_zero, at_one)
}
