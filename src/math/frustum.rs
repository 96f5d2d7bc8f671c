//! Any camera, reduced to corners, planes and a pixel size.

use glam::{DMat4, DVec3, DVec4, Vec4Swizzles};

use crate::error::{Result, require};
use crate::frame::{Camera, DepthDirection};
use crate::geometry::{OUT_OF_RANGE, affine_fault, in_range, widen};
use crate::limits;

/// The corners of the screen, in order around it.
const SCREEN_CORNERS: [(f64, f64); 4] = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)];

/// What a camera sees, in *relative* space: world axes and units, with zero at [`Self::origin`].
///
/// Subtracting the origin before any rotation keeps `f32` precise far from the world's.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Frustum {
    /// The eye in world space, rounded so that an `f32` holds it exactly.
    pub origin: DVec3,
    /// The host's own projection, from relative space.
    pub clip_from_relative: DMat4,
    pub perspective: bool,
    /// The near plane's corners, in order around it.
    pub near_corners: [DVec3; 4],
    /// The edge that leaves each near corner, scaled to advance one unit of depth.
    pub edges: [DVec3; 4],
    /// View depth, in world units, is the dot product of this and `(position, 1)`. Its `xyz` is the
    /// unit forward direction. Depths may be negative under an orthographic camera.
    pub depth_plane: DVec4,
    /// The least depth in view.
    pub near: f64,
    /// The greatest depth in view. It is finite even if the projection is not.
    pub far: f64,
    /// A pixel's width in world units is `pixel[0] + pixel[1] * depth`.
    pub pixel: [f64; 2],
    /// The four sides and the near plane, with unit normals that point inward.
    open_planes: [DVec4; 5],
}

impl Frustum {
    pub fn new(camera: &Camera) -> Result<Self> {
        check(camera)?;
        let view_from_host = widen(&camera.view_from_world);
        let clip_from_host = widen(&camera.clip_from_view) * view_from_host;
        let perspective = clip_from_host.row(3).xyz() != DVec3::ZERO;
        let eye = if perspective {
            // The centre of projection is the one point whose clip x, y and w are all zero.
            let eye = clip_from_host.inverse().z_axis;
            eye.xyz() / eye.w
        } else {
            view_from_host.inverse().w_axis.xyz()
        };
        let host_origin = DVec3::from(camera.origin);
        let origin = (host_origin + eye).as_vec3();
        require!(
            in_range(&origin.to_array()),
            InvalidInput,
            "the camera's position {OUT_OF_RANGE}"
        );
        let origin = origin.as_dvec3();
        let eye = eye + host_origin - origin;
        let clip_from_relative = clip_from_host * DMat4::from_translation(origin - host_origin);
        let relative_from_clip = clip_from_relative.inverse();
        let unproject = |x, y, z| relative_from_clip.project_point3(DVec3::new(x, y, z));

        let [x, y, z, w] = [0, 1, 2, 3].map(|row| clip_from_relative.row(row));
        let (near_z, near_plane) = match camera.depth {
            DepthDirection::Forward => (0.0, z),
            DepthDirection::Reversed => (1.0, w - z),
        };
        let centre = unproject(0.0, 0.0, near_z);
        let onward = unproject(0.0, 0.0, 0.5) - centre;
        let forward = if perspective { w.xyz() } else { onward }.normalize();
        let depth_plane = forward.extend(-forward.dot(eye));
        let depth = |point: DVec3| depth_plane.dot(point.extend(1.0));
        require!(
            !perspective || (depth(centre) > 0.0 && onward.dot(forward) > 0.0),
            InvalidInput,
            "the camera's depth direction is {:?}, but its projection's is not",
            camera.depth
        );

        let near_corners = SCREEN_CORNERS.map(|(x, y)| unproject(x, y, near_z));
        let edges = near_corners
            .map(|corner| if perspective { (corner - eye) / depth(corner) } else { forward });
        let near = near_corners.map(depth).into_iter().fold(f64::INFINITY, f64::min);
        let far = SCREEN_CORNERS.into_iter().fold(near, |far, (x, y)| {
            // Rounding puts an infinite far plane anywhere from far ahead to far behind.
            let corner = depth(unproject(x, y, 1.0 - near_z));
            far.max(if corner > near { corner } else { f64::INFINITY })
        });

        let [width, height] = camera.size.map(f64::from);
        let next_pixel =
            [unproject(2.0 / width, 0.0, near_z), unproject(0.0, 2.0 / height, near_z)];
        let pixel = centre.distance(next_pixel[0]).min(centre.distance(next_pixel[1]));
        let frustum = Self {
            origin,
            clip_from_relative,
            perspective,
            near_corners,
            edges,
            depth_plane,
            near,
            far: far.min(f64::from(limits::COORDINATE)),
            pixel: if perspective { [0.0, pixel / depth(centre)] } else { [pixel, 0.0] },
            open_planes: [w + x, w - x, w + y, w - y, near_plane].map(|p| p / p.xyz().length()),
        };
        require!(
            pixel > 0.0 && near < frustum.far && edges.iter().all(|edge| edge.is_finite()),
            InvalidInput,
            "the camera is singular: its matrices enclose no volume"
        );
        Ok(frustum)
    }

    pub fn forward(&self) -> DVec3 {
        self.depth_plane.xyz()
    }

    pub fn depth_of(&self, point: DVec3) -> f64 {
        self.depth_plane.dot(point.extend(1.0))
    }

    /// Where the four edges reach a depth, in the order of [`Self::near_corners`].
    pub fn corners_at(&self, depth: f64) -> [DVec3; 4] {
        [0, 1, 2, 3].map(|i| {
            let corner = self.near_corners[i];
            corner + self.edges[i] * (depth - self.depth_of(corner))
        })
    }

    /// The six planes of the frustum as it ends at depth `far`, with unit normals pointing inward.
    pub fn planes(&self, far: f64) -> [DVec4; 6] {
        let [a, b, c, d, near] = self.open_planes;
        [a, b, c, d, near, DVec4::W * far - self.depth_plane]
    }
}

fn check(camera: &Camera) -> Result<()> {
    if let Some(fault) = affine_fault(&camera.view_from_world) {
        return Err(crate::Error::InvalidInput(format!("the camera's view matrix {fault}")));
    }
    require!(
        in_range(camera.clip_from_view.as_flattened()),
        InvalidInput,
        "the camera's projection {OUT_OF_RANGE}"
    );
    for (name, matrix) in
        [("view matrix", &camera.view_from_world), ("projection", &camera.clip_from_view)]
    {
        require!(
            widen(matrix).determinant().is_normal(),
            InvalidInput,
            "the camera's {name} is singular"
        );
    }
    let [width, height] = camera.size;
    require!(
        camera.size.iter().all(|side| (1..=65_536).contains(side)),
        InvalidInput,
        "the camera's size is {width}×{height} pixels; each side must be from 1 to 65536"
    );
    if let Some([x, y, width, height]) = camera.viewport {
        require!(
            [x, y, x + width, y + height].iter().all(|edge| (0.0..=65_536.0).contains(edge))
                && width >= 1.0
                && height.abs() >= 1.0,
            InvalidInput,
            "the camera's viewport, {width}×{height} at ({x}, {y}), is empty or outside its image"
        );
    }
    Ok(())
}
