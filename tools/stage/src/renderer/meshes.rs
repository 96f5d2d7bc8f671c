//! The scene's meshes on the device.

use std::sync::Arc;

use antumbra_scene::{Mesh, Scene};
use ash::vk;
use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3, Vec4};

use super::holes::Holes;
use crate::{Buffer, Error, Gpu, Result};

/// The inputs of `surface.vert` that belong to a vertex.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Vertex {
    pub(super) position: Vec3,
    /// Zero for a mesh that is shaded flat.
    pub(super) normal: Vec3,
    pub(super) uv: Vec2,
    pub(super) color: [f32; 4],
    pub(super) joints: [u16; 4],
    pub(super) weights: [f32; 4],
}

/// What `surface.glsl` knows of a mesh.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct MeshConstants {
    base_color: Vec3,
    cutoff: f32,
    first_vertex: u32,
    first_extra: u32,
    extra_influence_groups: u32,
    morph_targets: u32,
}

/// Where a mesh is in the shared buffers, and how it is drawn.
pub(super) struct MeshDraw {
    pub(super) constants: MeshConstants,
    pub(super) first_vertex: i32,
    pub(super) first_index: u32,
    /// Zero for a mesh that is all holes.
    pub(super) index_count: u32,
    pub(super) texture: Option<usize>,
    pub(super) skinned: bool,
    pub(super) has_extras: bool,
    pub(super) cutout: bool,
}

pub(super) struct Meshes {
    pub(super) draws: Vec<MeshDraw>,
    pub(super) vertices: Buffer,
    pub(super) indices: Buffer,
    /// What few meshes have. For each vertex: joints and weights past the first four, then morph offsets.
    pub(super) extras: Buffer,
}

impl Meshes {
    pub(super) fn new(gpu: &Arc<Gpu>, scene: &Scene) -> Result<Self> {
        let (mut draws, mut vertices, mut indices, mut extras) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for mesh in &scene.meshes {
            check_ranges(mesh)?;
            let (material, holes) = (&scene.materials[mesh.material], Holes::of(mesh, scene));
            let constants = MeshConstants {
                base_color: material.base_color.truncate(),
                cutoff: if let Holes::Below { cutoff, .. } = holes { cutoff } else { 0.0 },
                first_vertex: vertices.len() as u32,
                first_extra: extras.len() as u32,
                extra_influence_groups: mesh
                    .skin
                    .as_ref()
                    .map_or(0, |skin| skin.influences as u32 / 4 - 1),
                morph_targets: mesh.morphs.len() as u32,
            };
            draws.push(MeshDraw {
                constants,
                first_vertex: vertices.len() as i32,
                first_index: indices.len() as u32,
                index_count: if holes == Holes::Everywhere { 0 } else { mesh.indices.len() as u32 },
                texture: material.texture,
                skinned: mesh.skin.is_some(),
                has_extras: constants.extra_influence_groups + constants.morph_targets > 0,
                cutout: matches!(holes, Holes::Below { .. }),
            });
            indices.extend_from_slice(&mesh.indices);
            for index in 0..mesh.positions.len() {
                vertices.push(vertex(mesh, index, &mut extras));
            }
        }
        check_storage(gpu, "morph targets and further joints", size_of_val(&extras[..]))?;
        use vk::BufferUsageFlags as Usage;
        Ok(Self {
            draws,
            vertices: Buffer::with_data(gpu, "stage vertices", &vertices, Usage::VERTEX_BUFFER)?,
            indices: Buffer::with_data(gpu, "stage indices", &indices, Usage::INDEX_BUFFER)?,
            extras: Buffer::with_data(gpu, "stage vertex extras", &extras, Usage::STORAGE_BUFFER)?,
        })
    }
}

fn vertex(mesh: &Mesh, index: usize, extras: &mut Vec<Vec4>) -> Vertex {
    let mut vertex = Vertex {
        position: mesh.positions[index],
        normal: mesh.normals.get(index).copied().unwrap_or_default(),
        uv: mesh.uvs.get(index).copied().unwrap_or_default(),
        color: mesh.colors.get(index).map_or([1.0; 4], Vec4::to_array),
        ..Vertex::zeroed()
    };
    if let Some(skin) = &mesh.skin {
        let range = index * skin.influences..(index + 1) * skin.influences;
        let (joints, weights) =
            (skin.joints[range.clone()].as_chunks().0, skin.weights[range].as_chunks().0);
        (vertex.joints, vertex.weights) = (joints[0], weights[0]);
        for (joints, &weights) in joints.iter().zip(weights).skip(1) {
            extras.extend([joints.map(f32::from), weights].map(Vec4::from));
        }
    }
    extras.extend(mesh.morphs.iter().map(|offsets| offsets[index].extend(0.0)));
    vertex
}

/// The library checks the meshes that cast. This keeps the others from reading out of bounds too.
fn check_ranges(mesh: &Mesh) -> Result<()> {
    let out_of_range = |what: &str, found: Option<u32>, count: usize| match found {
        Some(found) if found as usize >= count => Err(Error::InvalidInput(format!(
            "mesh \"{}\" uses {what} {found}, but has only {count}",
            mesh.name
        ))),
        _ => Ok(()),
    };
    out_of_range("vertex", mesh.indices.iter().copied().max(), mesh.positions.len())?;
    mesh.skin.as_ref().map_or(Ok(()), |skin| {
        out_of_range(
            "joint",
            skin.joints.iter().copied().max().map(u32::from),
            skin.joint_count as usize,
        )
    })
}

pub(super) fn check_storage(gpu: &Gpu, what: &str, bytes: usize) -> Result<()> {
    let most = gpu.limits().max_storage_buffer_range as usize;
    if bytes > most {
        return Err(Error::InvalidInput(format!(
            "the scene's {what} take {bytes} bytes, and this device's storage buffers hold {most}"
        )));
    }
    Ok(())
}
