//! Scenes for Antumbra's tools and tests: plain data, with no Vulkan in it.
//!
//! A [`Scene`] comes from a glTF file or from the builders, and a [`Reference`] is its true shadow mask. A
//! [`SoftReference`] is that of a light with a radius.
//!
//! This crate is internal to the `antumbra` command. Any release may change it.

mod aabb;
mod bounds;
mod builder;
mod camera;
mod character;
mod crowd;
mod error;
mod figure;
mod floors;
mod framing;
mod gltf;
mod light;
mod lighting;
pub mod limits;
mod material;
mod mesh;
mod motion;
mod object;
mod playback;
mod random;
mod receive_only;
mod reference;
mod rig;
mod scene;
mod shapes;
mod torch;

pub use aabb::Aabb;
pub use camera::{Camera, Lens, Ray};
pub use character::Character;
pub use error::Error;
pub use light::{Light, LightKind};
pub use material::{Alpha, Material, Texture, Wrap};
pub use mesh::{Mesh, Skin};
pub use motion::Motion;
pub use object::{Object, Part, Pose};
pub use reference::{Reference, Sight, SoftReference, Tally};
pub use scene::Scene;
