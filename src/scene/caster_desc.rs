//! What the host says of a caster.

use std::borrow::Cow;

use glam::Vec3;

use super::layout;
use crate::error::{Result, require};
use crate::geometry::{Aabb, IDENTITY, Matrix, OUT_OF_RANGE, in_range};
use crate::handles::{MeshId, PoseId};

/// How one caster's shadow is made. Casters of different methods mix in a frame.
///
/// [Lights](crate::Shadows::add_light) have only tiles and pages. They obey [`Tile`](Self::Tile),
/// [`Pages`](Self::Pages) and [`Off`](Self::Off), and choose for any other caster as
/// [`Technique::Auto`](crate::Technique) would.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Method {
    /// As each view's [`Technique`](crate::Technique) says.
    #[default]
    FromView,
    /// A tile of its own in the atlas.
    Tile,
    /// The view's scene map. That is cascades, unless the technique is another scene map.
    SceneMap,
    /// The view's projector texture.
    Projector,
    /// Flattened onto its plane by [`record_planar`](crate::Shadows::record_planar).
    Planar,
    /// No shadow on the world. It may still have a self-shadow.
    Off,
    /// The view's pages, however small it is and however often it moves. With a pose, or with a mesh
    /// that is not [still](crate::HostMeshDesc::still), the pages under it are drawn in every frame.
    Pages,
}

impl Method {
    /// In the order of their codes. Shaders know the first two, and take any other for a source's number.
    const CODED: [Self; 7] = [
        Self::Off,
        Self::FromView,
        Self::Tile,
        Self::SceneMap,
        Self::Projector,
        Self::Planar,
        Self::Pages,
    ];

    pub(crate) const fn code(self) -> u32 {
        let mut index = 0;
        while Self::CODED[index] as u32 != self as u32 {
            index += 1;
        }
        layout::METHOD_OFF + index as u32
    }

    pub(crate) fn from_code(code: u32) -> Option<Self> {
        Self::CODED.into_iter().find(|method| method.code() == code)
    }
}

const _: () = assert!(Method::FromView.code() == layout::METHOD_FROM_VIEW);
const _: () = assert!(layout::METHOD_OFF as usize + Method::CODED.len() <= layout::KINDS);

/// The world-space plane that a planar shadow lies on.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Plane {
    /// Any point of it. One near the caster is the most precise.
    pub point: [f32; 3],
    /// Toward the side that the caster is on, of any length but zero.
    pub normal: [f32; 3],
}

impl Plane {
    /// The plane through `point` that faces along `normal`.
    pub fn new(point: impl Into<[f32; 3]>, normal: impl Into<[f32; 3]>) -> Self {
        Self { point: point.into(), normal: normal.into() }
    }

    pub(super) fn store(self, caster: &mut layout::Caster) -> Result<()> {
        let Self { point, normal } = self;
        require!(in_range(&point) && in_range(&normal), InvalidInput, "{self:?} {OUT_OF_RANGE}");
        require!(normal != [0.0; 3], InvalidInput, "the plane's normal is zero");
        caster.plane_point = point;
        caster.plane_normal = Vec3::from(normal).as_dvec3().normalize().as_vec3().into();
        Ok(())
    }
}

/// One mesh of a caster, and the range of the caster's pose that moves it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Part {
    pub(super) mesh: MeshId,
    pub(super) first_joint: Option<u32>,
    pub(super) first_weight: Option<u32>,
}

impl Part {
    /// A mesh whose skin and morph targets, if it has any, use the start of the pose.
    pub fn new(mesh: MeshId) -> Self {
        Self { mesh, first_joint: None, first_weight: None }
    }

    /// The joint of the pose that a skinned mesh's joint 0 stands for. A mesh without a skin, such
    /// as a sword, follows that one joint.
    #[must_use]
    pub fn first_joint(mut self, joint: u32) -> Self {
        self.first_joint = Some(joint);
        self
    }

    /// The pose's morph weight that belongs to the mesh's first morph target.
    #[must_use]
    pub fn first_weight(mut self, weight: u32) -> Self {
        self.first_weight = Some(weight);
        self
    }
}

/// A caster for [`Shadows::add_caster`](crate::Shadows::add_caster): meshes that share a transform,
/// a pose and a tile.
#[derive(Debug, Clone)]
pub struct CasterDesc<'a> {
    pub(super) parts: Cow<'a, [Part]>,
    pub(super) pose: Option<PoseId>,
    pub(super) transform: Matrix,
    pub(super) host_transform: Option<u32>,
    pub(super) method: Method,
    pub(super) self_shadow: bool,
    pub(super) priority: f32,
    pub(super) reach: Option<f32>,
    pub(super) bounds: Option<Aabb>,
    pub(super) plane: Option<Plane>,
    pub(super) layers: u32,
}

impl<'a> CasterDesc<'a> {
    /// A caster of one mesh, at the origin.
    pub fn new(mesh: MeshId) -> Self {
        Self { parts: vec![Part::new(mesh)].into(), ..Self::from_parts(&[]) }
    }

    /// A caster of several meshes, at the origin.
    pub fn from_parts(parts: &'a [Part]) -> Self {
        Self {
            parts: parts.into(),
            pose: None,
            transform: IDENTITY,
            host_transform: None,
            method: Method::FromView,
            self_shadow: false,
            priority: 1.0,
            reach: None,
            bounds: None,
            plane: None,
            layers: 1,
        }
    }

    /// The joints and morph weights that move its parts. Without them, it stays in its bind pose.
    #[must_use]
    pub fn pose(mut self, pose: PoseId) -> Self {
        self.pose = Some(pose);
        self
    }

    /// From model space to the world. It may mirror, shear or flatten.
    #[must_use]
    pub fn transform(mut self, world_from_model: Matrix) -> Self {
        self.transform = world_from_model;
        self
    }

    /// Reads the transform in every frame from this matrix of the buffer that
    /// [`set_host_transforms`](crate::Shadows::set_host_transforms) names.
    #[must_use]
    pub fn host_transform(mut self, index: u32) -> Self {
        self.host_transform = Some(index);
        self
    }

    /// Overrides the views' technique.
    #[must_use]
    pub fn method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// Gives it a second tile, lit from near the camera, which only its own surface reads.
    #[must_use]
    pub fn self_shadow(mut self, enabled: bool) -> Self {
        self.self_shadow = enabled;
        self
    }

    /// Multiplies the texels across its tile, from 0.001 to 1000. Casters of high priority are also
    /// the last to be dropped. 1 by default. Pages take no notice of it.
    #[must_use]
    pub fn priority(mut self, priority: f32) -> Self {
        self.priority = priority;
        self
    }

    /// How far its tile's shadow extends along the frame's sunlight from its top, in world units. The last
    /// tenth fades. By default it runs to the end of the scene's bounds or, without them, for 100 m
    /// or 12 times the caster's size, whichever is more. Under [`Technique::Auto`](crate::Technique), a
    /// small caster that states a reach keeps its tile while it stands still.
    #[must_use]
    pub fn reach(mut self, reach: f32) -> Self {
        self.reach = Some(reach);
        self
    }

    /// A model-space box that holds it in every pose. That saves joining its joints' boxes in each
    /// frame, at the price of a larger tile. What sticks out of it may not cast.
    #[must_use]
    pub fn bounds(mut self, bounds: Aabb) -> Self {
        self.bounds = Some(bounds);
        self
    }

    /// The layers that it is in, as bits: only the first by default. It casts where it shares one with
    /// the [view](crate::Settings::layers), and one with the [light](crate::LightDesc::layers).
    #[must_use]
    pub fn layers(mut self, layers: u32) -> Self {
        self.layers = layers;
        self
    }

    /// Where its planar shadow lies. By default, the level plane through the world's origin.
    #[must_use]
    pub fn plane(mut self, plane: Plane) -> Self {
        self.plane = Some(plane);
        self
    }
}
