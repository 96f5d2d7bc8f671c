//! Where a mesh has holes. The camera and the shadows must agree on it.

use antumbra_scene::{Mesh, Scene};
use glam::Vec2;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Holes {
    Nowhere,
    /// Nothing is left to draw.
    Everywhere,
    /// Where the alpha of this one of the scene's textures is under the cutoff.
    Below {
        texture: usize,
        cutoff: f32,
    },
}

impl Holes {
    pub(super) fn of(mesh: &Mesh, scene: &Scene) -> Self {
        let material = &scene.materials[mesh.material];
        let opacity = material.base_color.w;
        let cutoff = material.alpha.cutoff().filter(|&cutoff| cutoff > 0.0);
        match (cutoff, material.texture) {
            _ if mesh.indices.is_empty() => Self::Everywhere,
            (Some(cutoff), _) if opacity < cutoff => Self::Everywhere,
            (Some(cutoff), Some(texture)) if !mesh.uvs.is_empty() => {
                Self::Below { texture, cutoff: cutoff / opacity }
            }
            (Some(cutoff), Some(texture))
                if opacity * scene.textures[texture].alpha_at(Vec2::ZERO) < cutoff =>
            {
                Self::Everywhere
            }
            _ => Self::Nowhere,
        }
    }
}
