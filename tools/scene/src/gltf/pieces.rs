//! What each node draws: its meshes, its skin and its instances.

use std::collections::HashMap;
use std::ops::Range;

use glam::{Mat4, Quat, Vec3};

use super::accessor::check_coordinates;
use super::document::Document;
use super::json::{self, Int};
use super::material::Materials;
use super::primitive::Reader;
use crate::error::{Parsed, Within, at_most};
use crate::rig::{Joint, Rig, Trs};
use crate::{Part, Scene, limits};

/// A node's mesh, or one instance of it.
pub struct Piece {
    /// The node, and the instance's place in it.
    pub carrier: Joint,
    /// The scene's meshes for its primitives. Never empty.
    pub meshes: Range<usize>,
    /// The file's skin, if any of the meshes has joints.
    pub skin: Option<usize>,
}

/// Everything that is drawn.
#[derive(Default)]
pub struct Pieces {
    pub list: Vec<Piece>,
    /// The joints of the skins in use, by their index in the file.
    pub skins: HashMap<usize, Vec<Joint>>,
    /// By the file's mesh, and whether its joints are read.
    meshes: HashMap<(usize, bool), Range<usize>>,
    materials: Materials,
    /// The rig's [`switches`](Rig::switches).
    switches: Vec<Option<usize>>,
}

impl Pieces {
    /// Adds the meshes, materials and textures that these nodes use to the scene.
    pub fn read(
        document: &Document,
        rig: &Rig,
        nodes: &[usize],
        scene: &mut Scene,
    ) -> Parsed<Self> {
        let (root, mut pieces) =
            (&document.root, Self { switches: rig.switches(), ..Self::default() });
        for &node in nodes {
            let Some(Int(mesh)) = root.nodes[node].mesh else { continue };
            let skin = root.nodes[node].skin.map(|skin| skin.0);
            let meshes = pieces.meshes(document, mesh, skin.is_some(), scene)?;
            if !meshes.is_empty() {
                pieces.add(document, node, meshes, skin, scene).within(|| root.node_label(node))?;
            }
        }
        Ok(pieces)
    }

    fn meshes(
        &mut self,
        document: &Document,
        index: usize,
        skinned: bool,
        scene: &mut Scene,
    ) -> Parsed<Range<usize>> {
        if let Some(meshes) = self.meshes.get(&(index, skinned)) {
            return Ok(meshes.clone());
        }
        let json = &document.root.meshes[index];
        let (label, first) = (json.name.label("mesh", index), scene.meshes.len());
        for primitive in json.primitives.iter() {
            let surface =
                self.materials.surface(document, primitive.material.map(|index| index.0), scene);
            let mesh = Reader::new(document, primitive, &label).read(&surface, skinned);
            if let Some(mut mesh) = mesh.within(|| label.clone())? {
                mesh.name =
                    if json.name.0.is_empty() { label.clone() } else { json.name.0.clone() };
                scene.meshes.push(mesh);
            }
        }
        self.meshes.insert((index, skinned), first..scene.meshes.len());
        Ok(first..scene.meshes.len())
    }

    fn add(
        &mut self,
        document: &Document,
        node: usize,
        meshes: Range<usize>,
        skin: Option<usize>,
        scene: &Scene,
    ) -> Parsed<()> {
        let mut skinned = None;
        if let Some(skin) = skin {
            let used = scene.meshes[meshes.clone()]
                .iter()
                .filter_map(|mesh| Some((mesh.skin.as_ref()?.joint_count, mesh)));
            if let Some((needed, mesh)) = used.max_by_key(|&(needed, _)| needed) {
                let count = self.skin(document, skin)?;
                if needed as usize > count {
                    let (name, joint) = (&mesh.name, needed - 1);
                    return Err(format!(
                        "mesh {name:?} uses joint {joint}, but its skin has {count} joints"
                    ));
                }
                skinned = Some(skin);
            }
        }
        let instances = instances(document, node).within(|| "its instances".into())?;
        at_most(
            self.list.len() + instances.len(),
            limits::OBJECTS,
            "meshes and instances in the scene",
        )?;
        document.budget.take::<Part>(instances.len() * meshes.len())?;
        self.list.extend(instances.into_iter().map(|node_from_bind| Piece {
            carrier: Joint { node, node_from_bind, switch: self.switches[node] },
            meshes: meshes.clone(),
            skin: skinned,
        }));
        Ok(())
    }

    /// Reads a skin, and returns the number of its joints.
    fn skin(&mut self, document: &Document, index: usize) -> Parsed<usize> {
        if let Some(joints) = self.skins.get(&index) {
            return Ok(joints.len());
        }
        let json = document.root.skins.at(index, "skin")?;
        let joints = read_joints(document, json).within(|| format!("skin {index}"))?;
        Ok(self.skins.entry(index).or_insert(joints).len())
    }
}

fn read_joints(document: &Document, skin: &json::Skin) -> Parsed<Vec<Joint>> {
    let count = skin.joints.len();
    at_most(count, limits::JOINTS, "joints")?;
    document.budget.take::<Joint>(count)?;
    let read = |Int(accessor)| document.accessor(accessor, 16..=16, limits::VERTICES);
    let matrices = skin.inverse_bind_matrices.map(read).transpose()?;
    if let Some(matrices) = matrices.as_ref().filter(|matrices| matrices.count < count) {
        return Err(format!("it has {} inverse bind matrices for {count} joints", matrices.count));
    }
    let joints = skin.joints.iter().enumerate().map(|(joint, &Int(node))| {
        document.root.nodes.at(node, "node")?;
        let columns =
            matrices.as_ref().map_or(Mat4::IDENTITY.to_cols_array(), |list| list.floats(joint));
        check_coordinates(columns).within(|| format!("inverse bind matrix {joint}"))?;
        // Exporters leave rounding errors in the last row.
        Ok(Joint {
            node,
            node_from_bind: glam::Affine3A::from_mat4(Mat4::from_cols_array(&columns)).into(),
            switch: None,
        })
    });
    joints.collect()
}

/// `EXT_mesh_gpu_instancing`. A node without it is its own one instance.
fn instances(document: &Document, node: usize) -> Parsed<Vec<Mat4>> {
    let attributes = &document.root.nodes[node].extensions["EXT_mesh_gpu_instancing"]["attributes"];
    let mut count = None;
    let mut read = |name: &str, width: usize| -> Parsed<Vec<f32>> {
        let Some(json) = attributes.get(name) else { return Ok(Vec::new()) };
        let accessor = Int::of(json).ok_or_else(|| format!("{name} is not an accessor's index"))?;
        let values =
            document.floats(accessor, width..=width, limits::OBJECTS).within(|| name.into())?;
        if *count.get_or_insert(values.len() / width) != values.len() / width {
            return Err("their attributes differ in length".into());
        }
        Ok(values)
    };
    let (translations, rotations, scales) =
        (read("TRANSLATION", 3)?, read("ROTATION", 4)?, read("SCALE", 3)?);
    let matrices = (0..count.unwrap_or(1)).map(|instance| {
        let vector = |list: &[f32]| list.as_chunks().0.get(instance).copied().map(Vec3::from_array);
        let rotation = rotations
            .as_chunks()
            .0
            .get(instance)
            .map(|xyzw| Trs::unit(xyzw.map(f64::from)).as_quat());
        Mat4::from_scale_rotation_translation(
            vector(&scales).unwrap_or(Vec3::ONE),
            rotation.unwrap_or(Quat::IDENTITY),
            vector(&translations).unwrap_or(Vec3::ZERO),
        )
    });
    Ok(matrices.collect())
}
