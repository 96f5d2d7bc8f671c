//! The camera's levels of detail, for the meshes of crowds. The library keeps its own for shadows.

use std::sync::Arc;

use antumbra_scene::{Aabb, Mesh, Scene};
use ash::vk;
use glam::Vec3;
use meshopt::{SimplifyOptions, VertexDataAdapter};

use super::holes::Holes;
use crate::{Buffer, Gpu, Result};

/// Simplifying a mesh takes about as long as drawing it this many times on a software driver.
const LEAST_USES: usize = 16;
/// The error that a level may show.
const TOLERANCE_PIXELS: f32 = 0.5;
/// A level is made in the bind pose, where a straight limb needs no knee. Bent, the surface may be
/// off by this share of an edge's length, so that is the least error.
const EDGE_SHARE: f32 = 0.25;
/// A level that keeps less of the surface has lost limbs or leaves, and would thin a far crowd out.
const LEAST_AREA: f32 = 0.5;
/// Of a normal, texture coordinates and a colour, against positions in a mesh of size 1.
const ATTRIBUTE_WEIGHTS: [f32; 9] = [0.05, 0.05, 0.05, 1.0, 1.0, 0.5, 0.5, 0.5, 0.5];

/// A range of an index buffer.
#[derive(Clone, Copy)]
pub(super) struct Indices {
    pub(super) buffer: vk::Buffer,
    pub(super) first: u32,
    pub(super) count: u32,
}

struct Level {
    first: u32,
    count: u32,
    /// As a share of the mesh's diagonal. Never less than a finer level's.
    error: f32,
}

/// Fewer triangles over the same vertices, so skins and morph targets move them as they are.
pub(super) struct Levels {
    /// For each mesh, its levels from 1 on. Level 0 is the full mesh.
    of_mesh: Vec<Vec<Level>>,
    indices: Buffer,
}

impl Levels {
    /// The meshes' indices have been checked against their vertices.
    pub(super) fn new(gpu: &Arc<Gpu>, scene: &Scene) -> Result<Self> {
        let mut uses = vec![0; scene.meshes.len()];
        for part in scene.objects.iter().flat_map(|object| object.parts.iter()) {
            uses[part.mesh] += 1;
        }
        let mut indices = Vec::new();
        let levels = |(mesh, uses)| match Holes::of(mesh, scene) {
            _ if uses < LEAST_USES => Vec::new(),
            Holes::Everywhere => Vec::new(),
            Holes::Nowhere => simplify(mesh, SimplifyOptions::None, &mut indices),
            // A card's outline is where its texture was fitted to.
            Holes::Below { .. } => simplify(mesh, SimplifyOptions::LockBorder, &mut indices),
        };
        let of_mesh = scene.meshes.iter().zip(uses).map(levels).collect();
        let usage = vk::BufferUsageFlags::INDEX_BUFFER;
        Ok(Self { of_mesh, indices: Buffer::with_data(gpu, "stage levels", &indices, usage)? })
    }

    /// The coarsest level that will do for a mesh whose diagonal covers at most `pixels`.
    pub(super) fn choose(&self, mesh: usize, pixels: f32) -> usize {
        self.of_mesh[mesh].partition_point(|level| level.error * pixels < TOLERANCE_PIXELS)
    }

    /// The triangles of a level other than the full mesh.
    pub(super) fn indices(&self, mesh: usize, level: usize) -> Option<Indices> {
        let Level { first, count, .. } = self.of_mesh[mesh][level.checked_sub(1)?];
        Some(Indices { buffer: self.indices.handle(), first, count })
    }
}

/// Halves a mesh again and again, and adds each level's triangles to `all`.
fn simplify(mesh: &Mesh, options: SimplifyOptions, all: &mut Vec<u32>) -> Vec<Level> {
    let mut levels = Vec::new();
    let size = Aabb::around(mesh.positions.iter().copied()).size().length();
    let positions = bytemuck::cast_slice(&mesh.positions);
    let adapter = VertexDataAdapter::new(positions, size_of::<Vec3>(), 0);
    let (Ok(adapter), true) = (adapter, size.is_normal()) else { return levels };
    let attributes: Vec<_> =
        (0..mesh.positions.len()).flat_map(|at| attributes(mesh, at)).collect();
    let unlocked = vec![false; mesh.positions.len()];
    // Even triangles bend best, and the seams of a mesh that is shaded flat would lock all of it.
    let options = options
        | SimplifyOptions::Regularize
        | SimplifyOptions::Permissive
        | SimplifyOptions::ErrorAbsolute;

    let mut last = mesh.indices.as_chunks::<3>().0.as_flattened().to_vec();
    let (full_area, mut drift, mut error) = (area(mesh, &last, size), 0.0, 0f32);
    loop {
        let mut step = 0.0;
        let indices = meshopt::simplify_with_attributes_and_locks(
            &last,
            &adapter,
            &attributes,
            &ATTRIBUTE_WEIGHTS,
            size_of_val(&ATTRIBUTE_WEIGHTS),
            &unlocked,
            last.len() / 2,
            size,
            options,
            Some(&mut step),
        );
        let area = area(mesh, &indices, size);
        if indices.len() * 10 >= last.len() * 9 || area <= LEAST_AREA * full_area {
            return levels;
        }
        drift += step / size;
        let mean_edge = (2.0 * area / (indices.len() / 3) as f32).sqrt();
        error = error.max(drift).max(EDGE_SHARE * mean_edge);
        levels.push(Level { first: all.len() as u32, count: indices.len() as u32, error });
        all.extend_from_slice(&indices);
        last = indices;
    }
}

fn attributes(mesh: &Mesh, vertex: usize) -> [f32; ATTRIBUTE_WEIGHTS.len()] {
    let normal = mesh.normals.get(vertex).copied().unwrap_or_default();
    let uv = mesh.uvs.get(vertex).copied().unwrap_or_default();
    let color = mesh.colors.get(vertex).copied().unwrap_or_default();
    [normal.x, normal.y, normal.z, uv.x, uv.y, color.x, color.y, color.z, color.w]
}

/// The area of these triangles, in units of `size`.
fn area(mesh: &Mesh, indices: &[u32], size: f32) -> f32 {
    let corners = |ends: &[u32; 3]| ends.map(|end| mesh.positions[end as usize] / size);
    let triangles = indices.as_chunks().0.iter().map(corners);
    triangles.map(|[a, b, c]| 0.5 * (b - a).cross(c - a).length()).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_level_of_a_sphere_lies_further_inside_it_than_its_error() {
        for radius in [0.01, 100.0] {
            let (sphere, mut all) = (Mesh::sphere(radius), Vec::new());
            let levels = simplify(&sphere, SimplifyOptions::None, &mut all);
            assert!(levels.last().unwrap().count as usize * 20 < sphere.indices.len());
            for level in levels {
                let indices = &all[level.first as usize..][..level.count as usize];
                for ends in indices.chunks(3) {
                    let sum: Vec3 = ends.iter().map(|&end| sphere.positions[end as usize]).sum();
                    let inside = radius - (sum / 3.0).length();
                    assert!(inside <= level.error * radius * 12f32.sqrt(), "{}", level.count);
                }
            }
        }
    }
}
