//! Scenes for Antumbra's tools and tests: plain data, with no Vulkan in it.

mod bounds;
mod builder;
mod camera;
mod material;
mod mesh;
mod scene;
mod shapes;

pub use bounds::Aabb;
pub use camera::{Camera, Lens, Ray};
pub use material::{Alpha, Material, Texture, Wrap};
pub use mesh::{Mesh, Skin};
pub use scene::{Object, Part, Pose, Scene};
